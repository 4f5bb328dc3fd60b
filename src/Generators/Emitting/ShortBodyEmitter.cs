using FastSampling.Generators.Ir;
using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Offers a body that costs less than a call to the gradient-free samplers, which inline it into their loops.</summary>
internal static class ShortBodyEmitter
{
    // A slice update inlines it three times, and must stay within the JIT's limit on locals.
    private const int MaxCost = 60;
    private const string Inline = "[MethodImpl(MethodImplOptions.AggressiveInlining)]";

    /// <summary>The members to add to the compiled class, or none.</summary>
    public static IEnumerable<string> Emit(Signature signature, Routine value, ClassMembers members)
    {
        var live = new Liveness(value);
        List<Node> nodes = [.. value.Top.Descendants().Where(live.IsLive)];
        if (
            signature.Quantities.Any(parameter => parameter.Size is not null)
            || nodes.Exists(node => node is Loop)
            || nodes.Sum(node => node.Op.Cost()) > MaxCost
        )
        {
            yield break;
        }

        string text = BodyEmitter.Emit(value, BodyKind.Value, members),
            body = text.Substring(text.IndexOf('{'));
        if (body.Contains("workspace"))
            yield break;

        var code = new CodeWriter();
        code.Open("private struct ShortBody : IShortBody");
        code.Line($"public static int Length => {Literal(signature.Quantities.Count())};");
        foreach (string bits in (string[])["512", "256", "128"])
        {
            string vector = Vector.Replace(Width, bits);
            yield return $"{Inline}\nprivate {vector} Inlined{bits}(ref {vector} firstQuantity)\n{body.Replace(Width, bits)}";
            code.Line();
            code.Line(Inline);
            code.Line(
                $"public static {vector} Value{bits}(CompiledModel model, "
                    + $"ref {vector} quantities) => Unsafe.As<Compiled>(model).Inlined{bits}(ref quantities);"
            );
        }

        code.Close();
        yield return code.ToString();
        yield return "public override void OfferShortBody(IShortBodyUser user) => user.Use<ShortBody>();\n";
    }
}
