using System.ComponentModel;
using System.Runtime.Intrinsics;
using FastSampling.Models;

namespace FastSampling.CompilerServices;

/// <summary>A log density bound to its data, as the generator emits it. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class CompiledModel : IModel
{
    private PointEvaluator? idleEvaluator;

    /// <summary>Describes the compiled method.</summary>
    /// <param name="name">The method's name.</param>
    /// <param name="codeHash">A hash of the method's source.</param>
    /// <param name="hasGradient">False if it calls code without source.</param>
    protected CompiledModel(string name, ulong codeHash, bool hasGradient) => (Name, CodeHash, HasGradient) = (name, codeHash, hasGradient);

    /// <summary>The snapshot of the data, and what was computed from them alone.</summary>
    public DataHeap Heap { get; } = new();

    /// <summary>The number of unconstrained coordinates.</summary>
    public int Dimension => Layout.Dimension;

    CompiledModel IModel.Compiled => this;

    internal string Name { get; }

    internal ulong CodeHash { get; }

    internal bool HasGradient { get; }

    internal ModelLayout Layout { get; set; } = null!;

    /// <summary>The logs that the bodies read from the workspace. A model compiled by release 0.1.0 reads none.</summary>
    internal CarriedLog[] CarriedLogs { get; private set; } = [];

    /// <summary>A hash of the data as they were given.</summary>
    internal ulong DataHash => Heap.DataHash;

    /// <summary>The number of unknown and derived quantities.</summary>
    protected int QuantityCount => Layout.QuantityCount;

    /// <summary>Sets the unknown and derived parameters, in the order declared.</summary>
    public void SetLayout(params Parameter[] parameters) => Layout = new ModelLayout(parameters);

    /// <summary>Does the work that depends on the data alone, bounds checks included.</summary>
    public virtual void Prepare() { }

    /// <summary>The log density of one position.</summary>
    public double LogDensity(ReadOnlySpan<double> unconstrained) => Evaluate(unconstrained, default, withGradient: false);

    /// <summary>The log density of one position, and its gradient.</summary>
    public double Gradient(ReadOnlySpan<double> unconstrained, Span<double> gradient) =>
        Evaluate(unconstrained, gradient, withGradient: true);

    /// <summary>Says which term is not finite at the given quantities, or returns null if it cannot tell.</summary>
    internal string? Explain(ReadOnlySpan<double> quantities)
    {
        var point = new Vector128<double>[QuantityCount + 1];
        for (int i = 0; i < QuantityCount; i++)
            point[i] = Vector128.Create(quantities[i]);

        var workspace = new Workspace(Vector128<double>.Count, QuantityCount);
        do Explain(ref point[0], workspace);
        while (workspace.GrewForRetry());
        return workspace.FirstFault;
    }

    internal void ListLandmarks(Span<Vector128<double>> quantities, Workspace workspace) => ListLandmarks(ref quantities[0], workspace);

    /// <summary>Shows <see cref="Workspace.Landmark"/> each known value that the method measures an unknown against.</summary>
    protected virtual void ListLandmarks(ref Vector128<double> quantities, Workspace workspace) { }

    /// <summary>Runs the method as written, showing each term to <see cref="Workspace.Probe"/>.</summary>
    protected virtual void Explain(ref Vector128<double> quantities, Workspace workspace) { }

    /// <summary>Says that the bodies read the log of a parameter's distance from a bound, from <see cref="Workspace.Logs"/>.</summary>
    /// <param name="parameter">The parameter's place in the layout.</param>
    /// <param name="ofUpper">Whether the bound is the upper one.</param>
    /// <param name="isLog1p">Whether the distance is 1 + x or 1 - x, and its log must be accurate for a small x.</param>
    protected void CarryLog(int parameter, bool ofUpper, bool isLog1p) => CarriedLogs = [.. CarriedLogs, new(parameter, ofUpper, isLog1p)];

    private double Evaluate(ReadOnlySpan<double> unconstrained, Span<double> gradient, bool withGradient)
    {
        // One evaluator is kept for the next call. A thread that finds it taken makes its own.
        PointEvaluator evaluator = Interlocked.Exchange(ref idleEvaluator, null) is { IsCurrent: true } idle
            ? idle
            : PointEvaluator.Create(this);
        double logDensity = evaluator.Evaluate(unconstrained, gradient, withGradient);
        Volatile.Write(ref idleEvaluator, evaluator);
        return logDensity;
    }

    private NotSupportedException NoGradient() =>
        new($"{Name} calls code without source, so it has no gradient. The build's warning FSM012 names the call.");
}
