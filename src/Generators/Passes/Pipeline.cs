using FastSampling.Generators.Differentiation;
using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>The routines of one model. Those that would have nothing to do are null.</summary>
internal sealed record Bodies(
    List<Routine> Prepare,
    Routine Value,
    Routine? ValueWithOwnLogs,
    Routine Gradient,
    Routine? Derive,
    Routine Explain,
    Routine? Landmarks
)
{
    /// <summary>The gradient for data that hold an infinity, or null if <see cref="Gradient"/> serves them too.</summary>
    public Routine? GuardedGradient { get; init; }
}

/// <summary>The order of the passes.</summary>
internal static class Pipeline
{
    private static readonly Func<Routine, Routine>[] BeforeStaging =
    [
        Fork.ToCompile,
        routine => new InductionVariables(routine).Run(),
        CarryLogs.Apply,
        routine => new CarrySquares(routine).Run(),
        GatherSums.Apply,
        routine => new CollapseQuadratics(routine).Run(),
        routine => new Rewriter(routine).Run(),
        SeparateLogOffsets.Apply,
        SplitSums.Apply,
        routine => new GroupLogConstants(routine).Run(),
        routine => new DropRootGuards(routine).Run(),
        routine => new TabulateInnerValues(routine).Run(),
        routine => new Rewriter(routine).Run(),
    ];

    private static readonly Func<Routine, Routine>[] AfterStaging =
    [
        SumElementsLocally.Apply,
        CountRows.Apply,
        ExtractProducts.Apply,
        routine => new InterleaveRows(routine).Run(),
    ];

    private static readonly Func<Routine, Routine>[] BeforeEmitting =
    [
        routine => new Lowering(routine).Run(),
        routine => new LogProducts(routine).Run(),
        routine => new FuseMultiplyAdd(routine).Run(),
        LoopFission.Apply,
        routine => new ShortenLifetimes(routine).Run(),
    ];

    /// <param name="read">Yields the log density, and whether the point is rejected whatever that density is.</param>
    public static Bodies Compile(Routine read)
    {
        (Routine? expressions, read) = RunDataExpressions.Split(read);
        (Routine prepare, Routine body) = Staging.Split(Run(BeforeStaging, read));
        List<Routine> steps = expressions is null ? [prepare] : [expressions, prepare];
        Routine plain = Slice.Keep(body, node => node.Op != Op.Output),
            density = plain;
        foreach (Func<Routine, Routine> pass in AfterStaging)
            density = Staging.SplitOffTables(pass(density), steps);

        Routine? derive = body.Top.Descendants().Exists(node => node.Op == Op.Output) ? Slice.Keep(body, _ => true, result: false) : null;
        Routine value = Run(BeforeEmitting, density);
        (Routine gradient, Routine? guarded) = Gradients.Of(density, plain);
        return new Bodies(
            steps,
            value,
            MayBeInlined(value) && BoundLog.ReadBy(value).Count > 0 ? WithOwnLogs(density) : null,
            Run(BeforeEmitting, gradient),
            derive is null ? null : Run(BeforeEmitting, derive),
            OneLane.Apply(Fork.ToExplain(read)),
            FindLandmarks.Apply(read)
        )
        {
            GuardedGradient = guarded is null ? null : Run(BeforeEmitting, guarded),
        };
    }

    private static bool MayBeInlined(Routine value) => !value.Top.Descendants().OfType<Loop>().Any(new Liveness(value).IsLive);

    /// <summary>The value routine in a form that needs nothing but the quantities.</summary>
    private static Routine WithOwnLogs(Routine density) => Run(BeforeEmitting, new RestoreLogs(density).Run());

    private static Routine Run(Func<Routine, Routine>[] passes, Routine routine) =>
        passes.Aggregate(routine, (current, pass) => pass(current));
}
