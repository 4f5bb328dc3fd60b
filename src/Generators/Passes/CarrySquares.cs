using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Where a loop hands a square root to its next iteration, as a volatility model does, carries what is under the root
/// instead. The root then meets its uses, and vanishes where they are a square or a logarithm. The first iteration is
/// peeled off, since its value need not be a root.
/// </summary>
internal sealed class CarrySquares(Routine source) : Rewriter(source)
{
    private const int MaxBodySize = 150;

    protected override void CopyLoop(Loop old)
    {
        List<Node> results = LiveResults(old);
        bool IsRoot(Node result) => old.Body.Yields[result.Slot] is { Op: Op.Sqrt, IsSmooth: true } root && root.Block == old.Body;
        if (
            !old.IsCountedByData
            || !results.Exists(IsRoot)
            || old.Descendants() is { Count: > MaxBodySize }
            || old.Descendants().Exists(node => node is Loop)
        )
        {
            base.CopyLoop(old);
            return;
        }

        Node[] Iterate(Node index, Node[] state)
        {
            Bind(old.Index, index);
            for (int i = 0; i < state.Length; i++)
                Bind(old.Carried[results[i].Slot], state[i]);
            VisitAll(old.Body);
            return [.. results.Select(result => Map(IsRoot(result) ? old.Body.Yields[result.Slot].Args[0] : old.Body.Yields[result.Slot]))];
        }

        Node[] WithRoots(IEnumerable<Node> state) => [.. state.Select((value, i) => IsRoot(results[i]) ? B.Apply(Op.Sqrt, value) : value)];

        Node count = Map(old.Count!);
        Node[] initial = Map(results.Select(result => old.Initial[result.Slot]));
        Node[] final = B.If(
            B.Less(B.Int(0), count),
            () =>
            {
                Node[] first = Iterate(B.Int(0), initial);
                Loop rest = B.BeginLoop(B.Add(count, B.Int(-1)), old.StoredMemories(), old.Site);
                Node[] carried = [.. first.Select((value, i) => B.Carry(rest, value, results[i].Level))];
                return WithRoots(B.EndLoop(rest, Iterate(B.Add(rest.Index, B.Int(1)), WithRoots(carried))));
            },
            () => initial
        );

        Bind(old.Trips, count);
        for (int i = 0; i < final.Length; i++)
            Bind(results[i], final[i]);
    }
}
