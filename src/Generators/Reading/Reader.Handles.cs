using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <content>Patterns, conversions and enumeration on values that only C# can look into.</content>
internal sealed partial class Reader
{
    /// <summary>Matches a value against a pattern or a constant that only C# can judge.</summary>
    private Node ComputeMatch(Datum value, ITypeSymbol? type, IOperation pattern)
    {
        ProblemException refusal = Unsupported(
            $"The pattern `{Excerpt(pattern.Syntax)}` on a '{type}'",
            "Apply it only to [Data], or use constant, relational, tuple or property patterns on numbers"
        );
        if (isInLibrary || context.NotComputable.ContainsKey(pattern))
            throw refusal;
        context.Layout.AllowHandles();
        return NodeOf(ReadOr(refusal, () => RunMatch(value, type!, pattern)));
    }

    private Datum RunMatch(Datum value, ITypeSymbol type, IOperation pattern)
    {
        var text = new ExpressionText(context, scope, pattern);
        var call = new DataCall(pattern);

        // A pattern on a type parameter tests the boxed value, whatever the type argument is.
        string declared = type is ITypeParameterSymbol ? "object" : Reach.Name(scope.Resolve(type)!);
        call.Statements.Add($"{declared} __value = {Pass(call, value, type)};");
        Declare(call, text);

        // Its variables are assigned only where it matches, so the results are copies of them.
        List<string> copies = [.. text.Outputs.Select((_, i) => FormattableString.Invariant($"__bound{i}"))];
        call.Statements.AddRange(text.Outputs.Select((output, i) => $"{Reach.Name(output.Type)} {copies[i]} = default;"));
        string assignments = string.Concat(text.Outputs.Select((output, i) => $" {copies[i]} = {output.Name};"));
        call.Statements.Add("bool __matches = false;");
        call.Statements.Add($"if (__value is {text.Code}) {{ __matches = true;{assignments} }}");
        call.Results.Add(("__matches", context.Compilation.GetSpecialType(SpecialType.System_Boolean)));
        call.Results.AddRange(text.Outputs.Select((output, i) => (copies[i], output.Type)));
        List<Datum> results = Run(call);
        for (int i = 0; i < copies.Count; i++)
            variables[text.Outputs[i].Variable!] = results[i + 1];
        return results[0];
    }

    /// <summary>Applies C# that the reader writes itself, such as a cast, to one value.</summary>
    private Datum ComputeFrom(Datum value, ITypeSymbol? type, string format, ITypeSymbol result, bool isList = false)
    {
        ProblemException refusal = Unmodelled(
            $"This use of a '{type}' that an unknown decides",
            "choose between numbers, or between arrays of them"
        );
        if (type is null || context.NotComputable.ContainsKey(here))
            throw refusal;
        context.Layout.AllowHandles();
        return ReadOr(refusal, () =>
        {
            var call = new DataCall(here);
            string argument = Pass(call, value, type);
            call.Raise(MayChange(type) && !IsFromData(value) ? ComputeEffect.Reads : ComputeEffect.None);
            call.Statements.Add($"var __result = {string.Format(null, format, argument)};");
            call.Results.Add(("__result", scope.Resolve(result)!));
            return Run(call, isList)[0];
        });
    }

    /// <summary>The elements of a sequence that only C# can enumerate.</summary>
    private View ComputeElements(Datum sequence, ITypeSymbol? type)
    {
        type = scope.Resolve(type);
        INamedTypeSymbol enumerable = context.Compilation.GetSpecialType(SpecialType.System_Collections_Generic_IEnumerable_T);
        INamedTypeSymbol list = enumerable.Construct(Shape.ElementType(type) ?? throw UnsupportedType(type));
        ITypeSymbol own = (sequence as Aggregate)?.BoxedType ?? type!;
        return (View)NotNull(ComputeFrom(sequence, own, "{0}", list, isList: true), list);
    }

    private Datum ConvertHandle(Handle value, ITypeSymbol from, ITypeSymbol to, bool isChecked)
    {
        bool isSame = Same(from, Shape.Underlying(to) ?? to) || Same(from, to);
        if (isSame || context.Compilation.ClassifyCommonConversion(from, to) is { IsImplicit: true, IsReference: true })
            return value;
        return ComputeFrom(value, from, $"{(isChecked ? "checked" : "unchecked")}(({Reach.Name(to)}){{0}})", to);
    }
}
