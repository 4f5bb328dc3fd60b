using FastSampling.Generators.Differentiation;
using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>The routines of one model. Those that would have nothing to do are null.</summary>
internal sealed record Bodies(
    Routine Prepare,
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
        routine => new Rewriter(routine).Run(),
        CarryLogs.Apply,
        routine => new CarrySquares(routine).Run(),
        GatherSums.Apply,
        routine => new CollapseQuadratics(routine).Run(),
        routine => new Rewriter(routine).Run(),
        SplitSums.Apply,
        routine => new GroupLogConstants(routine).Run(),
        routine => new DropRootGuards(routine).Run(),
        routine => new TabulateInnerValues(routine).Run(),
        routine => new Rewriter(routine).Run(),
    ];

    private static readonly Func<Routine, Routine>[] BeforeEmitting =
    [
        routine => new Lowering(routine).Run(),
        routine => new LogProducts(routine).Run(),
        routine => new FuseMultiplyAdd(routine).Run(),
        routine => new ShortenLifetimes(routine).Run(),
    ];

    /// <param name="read">Yields the log density, and whether the point is rejected whatever that density is.</param>
    public static Bodies Compile(Routine read)
    {
        (Routine prepare, Routine body) = Staging.Split(Run(BeforeStaging, read));
        Routine density = new InterleaveRows(Slice.Keep(body, node => node.Op != Op.Output)).Run();
        Routine? derive = body.Top.Descendants().Exists(node => node.Op == Op.Output) ? Slice.Keep(body, _ => true, result: false) : null;
        var differentiator = new Differentiator(density, areDataFinite: true);
        return new Bodies(
            prepare,
            Run(BeforeEmitting, density),
            BoundLog.ReadBy(density).Count > 0 ? WithOwnLogs(density) : null,
            Run(BeforeEmitting, differentiator.Run()),
            derive is null ? null : Run(BeforeEmitting, derive),
            new Lowering(Fork.ToExplain(read)).Run(),
            FindLandmarks.Apply(read)
        )
        {
            GuardedGradient = differentiator.ReliesOnFiniteData
                ? Run(BeforeEmitting, new Differentiator(density, areDataFinite: false).Run())
                : null,
        };
    }

    /// <summary>The value routine in a form that needs nothing but the quantities.</summary>
    private static Routine WithOwnLogs(Routine density) => Run(BeforeEmitting, new RestoreLogs(density).Run());

    private static Routine Run(Func<Routine, Routine>[] passes, Routine routine) =>
        passes.Aggregate(routine, (current, pass) => pass(current));
}
