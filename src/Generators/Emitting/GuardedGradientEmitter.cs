using FastSampling.Generators.Ir;
using FastSampling.Generators.Passes;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>
/// Writes the second gradient of a model whose first relies on finite data, and the choice between the two. The constructor
/// makes that choice, so finite data pay for no guard and the JIT never sees the body that is not used.
/// </summary>
internal static class GuardedGradientEmitter
{
    private const string Usual = "UsualGradient";
    private const string Guarded = "GuardedGradient";

    /// <summary>The name of the usual gradient's private method, or null if that gradient is the only one.</summary>
    public static string? GradientName(Bodies bodies) => bodies.GuardedGradient is null ? null : Usual;

    /// <summary>The methods that take the place of the usual gradient, for one width.</summary>
    public static string Gradients(string usual, Routine guarded, ClassMembers members) =>
        $$"""
            public override {{Vector}} Gradient{{Width}}(ref {{Vector}} quantities, ref {{Vector}} gradient, Workspace workspace) =>
                this.hasInfinity
                    ? {{Guarded}}{{Width}}(ref quantities, ref gradient, workspace)
                    : {{Usual}}{{Width}}(ref quantities, ref gradient, workspace);

            {{usual}}
            {{BodyEmitter.Emit(guarded, BodyKind.Gradient, members, Guarded)}}
            """;

    /// <summary>The last step of the constructor's work: a search of what the others leave for the bodies.</summary>
    public static string Search(string name, Bodies bodies, ClassMembers members)
    {
        IEnumerable<string> fieldTests = bodies
            .Prepare.SelectMany(step => step.Top.Descendants())
            .Where(node => node is { Op: Op.SetField, Args: [{ Sort: Sort.Real }] })
            .Select(node => $" || double.IsInfinity(this.{members.Field((FieldTag)node.Tag!, Sort.Real)})");
        return $$"""
            private bool hasInfinity;

            private void {{name}}() => this.hasInfinity = Heap.HasInfinity(){{string.Concat(fieldTests)}};
            """;
    }
}
