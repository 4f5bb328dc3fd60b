using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Computes from a loop's index each whole number that grows by a constant in every iteration, such as the length of a list. The loop
/// then need not carry it, nor the reverse sweep save it.
/// </summary>
internal sealed class InductionVariables(Routine source) : Rewriter(source)
{
    protected override void CopyLoop(Loop old)
    {
        if (old is not { Count.IsVarying: false, Running: null })
        {
            base.CopyLoop(old);
            return;
        }

        List<Node> results = CarriedResults(old),
            counters = results.FindAll(result => StepOf(old, result) is not null);
        results.RemoveAll(counters.Contains);
        Node After(Node counter, Node iterations) =>
            B.Add(B.Multiply(iterations, Map(StepOf(old, counter)!)), Map(old.Initial[counter.Slot]));

        Loop loop = BeginCopy(old, results);
        counters.ForEach(counter => Bind(old.Carried[counter.Slot], After(counter, loop.Index)));
        EndCopy(old, loop, results, CopySide(old.Body, results));
        counters.ForEach(counter => Bind(counter, After(counter, loop.Count!)));
    }

    private static Node? StepOf(Loop loop, Node result) =>
        loop.Body.Yields[result.Slot] is { Op: Op.Add, Sort: Sort.Int, Args: [var before, { IsConstant: true } step] }
        && before == loop.Carried[result.Slot]
            ? step
            : null;
}
