using System.ComponentModel;
using FastSampling.Models;

namespace FastSampling.CompilerServices;

/// <summary>A log density bound to its data, as the generator emits it. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class CompiledModel : IModel
{
    private ModelLayout? layout;

    /// <summary>Describes the compiled method.</summary>
    /// <param name="name">The method's name.</param>
    /// <param name="codeHash">A hash of what the method computes.</param>
    /// <param name="hasGradient">False if it calls code without source.</param>
    protected CompiledModel(string name, ulong codeHash, bool hasGradient) => (Name, CodeHash, HasGradient) = (name, codeHash, hasGradient);

    CompiledModel IModel.Compiled => this;

    internal string Name { get; }

    internal ulong CodeHash { get; }

    internal bool HasGradient { get; }

    internal ModelLayout Layout => layout!;

    /// <summary>A hash of the data as they were given.</summary>
    internal ulong DataHash => Heap.HashData();

    /// <summary>The snapshot of the data, and what was computed from them alone.</summary>
    protected internal DataHeap Heap { get; } = new();

    /// <summary>Says which term is not finite at the given quantities, or returns null if it cannot tell.</summary>
    protected internal virtual string? Explain(ReadOnlySpan<double> quantities) => null;

    /// <summary>Sets the unknown and derived parameters, in the order declared.</summary>
    protected void SetLayout(params Parameter[] parameters) => layout = new ModelLayout(parameters);

    private NotSupportedException NoGradient() =>
        new($"{Name} calls code without source, so it has no gradient. The build's warning names the call.");
}
