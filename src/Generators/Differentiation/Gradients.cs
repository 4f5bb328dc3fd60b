using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <summary>Decides whether infinite data get a gradient of their own.</summary>
internal static class Gradients
{
    // A second gradient makes a model half as slow again to build, which guards that cost less than this share do not justify.
    private const double AffordableShare = 0.015;

    // How often a loop is taken to run, in weighing what is inside it against what is outside.
    private const double NominalTrips = 16;

    // A guard compares and selects, and keeps its product from being fused into a sum.
    private const int GuardCost = 5;

    /// <summary>The gradient, and the one for data that hold an infinity unless the first serves them too.</summary>
    /// <param name="density">The density at its fastest.</param>
    /// <param name="plain">The same before its loops were multiplied for speed, which keeps a second gradient small.</param>
    public static (Routine Usual, Routine? Guarded) Of(Routine density, Routine plain)
    {
        var differentiator = new Differentiator(density, areDataFinite: true);
        Routine usual = differentiator.Run();
        if (!differentiator.ReliesOnFiniteData)
            return (usual, null);

        Routine guarded = new Differentiator(density, areDataFinite: false).Run();
        if (Cost(guarded) <= (1 + AffordableShare) * Cost(usual))
            return (guarded, null);
        return (usual, new Differentiator(plain, areDataFinite: false).Run());
    }

    private static double Cost(Routine routine) => Cost(routine.Top, new Liveness(routine));

    private static double Cost(Block block, Liveness live) =>
        block.Nodes.Where(node => node.IsVarying && live.IsLive(node)).Sum(node => Cost(node, live));

    private static double Cost(Node node, Liveness live) =>
        node switch
        {
            Loop loop => NominalTrips * Cost(loop.Body, live),
            Branch branch => Cost(branch.Then, live) + Cost(branch.Else, live),
            { Op: Op.Weigh } => GuardCost,
            _ => node.Op.Cost(),
        };
}
