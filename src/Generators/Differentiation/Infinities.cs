using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Differentiation;

/// <summary>
/// Finds the values that a sound model may let be infinite over a whole region of its unknowns, such as <c>ed50 / dose</c> for a
/// placebo. Whatever moves with a continuous unknown is exactly zero almost nowhere, so dividing by it makes no infinity.
/// </summary>
internal sealed class Infinities
{
    private readonly Finiteness finiteness;
    private readonly bool areDataFinite;

    // Each holds nodes, and the scratch memories that such a node is stored in.
    private readonly HashSet<object> infinite = [];
    private readonly HashSet<object> flat = [];

    /// <param name="routine">The routine.</param>
    /// <param name="finiteness">What is finite because the density is.</param>
    /// <param name="areDataFinite">Whether the data, and all that the constructor computes from them, are taken to be finite.</param>
    public Infinities(Routine routine, Finiteness finiteness, bool areDataFinite)
    {
        (this.finiteness, this.areDataFinite) = (finiteness, areDataFinite);
        List<Node> nodes = routine.Top.Descendants();
        int known;
        do
        {
            known = infinite.Count + flat.Count;
            nodes.ForEach(Visit);
        } while (infinite.Count + flat.Count > known);
    }

    public bool MayBeInfinite(Node node) => node.IsConstant ? double.IsInfinity(node.Number) : infinite.Contains(node);

    /// <summary>Whether the value may stay the same while the continuous unknowns move.</summary>
    private bool MayBeFlat(Node node) => !node.IsActive || flat.Contains(node);

    private bool MayBeZero(Node node) => node.IsConstant ? node.Is(0) : MayBeFlat(node) && node.Op != Op.Exp;

    private void Visit(Node node)
    {
        if (node is Region region)
            VisitResults(region);
        else if (node.Op == Op.Store && MayBeInfinite(node.Args[1]))
            infinite.Add(node.Memory);
        else if (node.Op == Op.Product && (!areDataFinite || infinite.Contains(node.Reads!)))
            infinite.Add(node.Memory);
        else if (node.Sort == Sort.Real)
            Note(node, MakesInfinity(node), MakesFlat(node));
    }

    private void VisitResults(Region region)
    {
        foreach (Node result in region.Results)
        {
            List<Node> sources = region.Blocks.ConvertAll(block => block.Yields[result.Slot]);
            if (region is Loop loop)
            {
                sources.Add(loop.Initial[result.Slot]);
                Note(loop.Carried[result.Slot], sources.Exists(MayBeInfinite), sources.Exists(MayBeFlat));
            }

            Note(result, sources.Exists(MayBeInfinite), sources.Exists(MayBeFlat));
        }
    }

    private void Note(Node node, bool mayBeInfinite, bool mayBeFlat)
    {
        if (mayBeInfinite && !finiteness.IsFinite(node))
            infinite.Add(node);
        if (mayBeFlat || infinite.Contains(node))
            flat.Add(node);
    }

    private bool MakesInfinity(Node node) =>
        node.Op switch
        {
            Op.Field => !areDataFinite,
            Op.Load when node.Memory.Level == Level.Fixed => !areDataFinite && !node.Memory.HoldsWholeNumbers,
            Op.Load => infinite.Contains(node.Memory),
            Op.Logistic or Op.Tanh or Op.Erfc or Op.Sin or Op.Cos => false,

            // These may overflow at moderate arguments, and cost far more than a guard.
            Op.Exp or Op.Expm1 or Op.Pow or Op.Call => true,
            Op.Divide => MayBeInfinite(node.Args[0]) || MayBeZero(node.Args[1]),
            Op.Log => MayBeInfinite(node.Args[0]) || MayBeZero(node.Args[0]),

            // These have a pole, which only a flat argument stays on.
            Op.Log1p or Op.LogGamma or Op.Digamma => node.Args.Any(MayBeFlat),
            _ => node.Args.Any(MayBeInfinite),
        };

    private bool MakesFlat(Node node) =>
        node.Op switch
        {
            Op.Load => node.Memory.Kind != MemoryKind.Input,
            Op.Floor => true,
            Op.Add or Op.Subtract => node.Args.All(MayBeFlat),
            Op.Multiply => node.Args.All(MayBeFlat) || node.Args.Any(MayBeZero),
            Op.Divide => node.Args.All(MayBeFlat) || MayBeZero(node.Args[0]) || MayBeInfinite(node.Args[1]),
            Op.Select => node.Args.Skip(1).Any(MayBeFlat),
            _ => node.Args.Any(MayBeFlat),
        };
}
