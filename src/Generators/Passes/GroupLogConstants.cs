using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Adds together, before a loop, the normalising terms that a sum inside it would add one by one: a mixture's log weight,
/// log scale and constant. Only logarithms and small constants are moved, since regrouping large values could undo a
/// user's careful centring.
/// </summary>
internal sealed class GroupLogConstants(Routine source) : Rewriter(source)
{
    protected override void Visit(Node old)
    {
        if (
            old is { Op: Op.Add or Op.Subtract, IsSmooth: true, Block: { Owner: Loop } body }
            && !IsPartOfLargerSum(old)
            && !(old.Args[0].Op == Op.Carried && body.Yields.Contains(old))
        )
        {
            List<Term> terms = [.. Terms.Of(Live, old.Args[0], 1, body), .. Terms.Of(Live, old.Args[1], old.Op == Op.Add ? 1 : -1, body)];
            List<Term> constants = terms.FindAll(term => term.Value.Depth < body.Depth && IsLogSized(term.Value));
            if (constants.Count > 1)
            {
                // What a recurrence waits for is added last, which keeps its chain of dependent operations short.
                Bind(
                    old,
                    Terms.Sum(
                        B,
                        [
                            .. constants,
                            .. terms.Where(term => !constants.Contains(term)).OrderBy(term => term.Value.Op is Op.Carried or Op.LogSumExp),
                        ],
                        Map
                    )
                );
                return;
            }
        }

        base.Visit(old);
    }

    private static bool IsLogSized(Node node) =>
        node.IsConstant ? Math.Abs(node.Number) < 100 : node.Op is Op.Log or Op.Log1p || BoundLog.LoadedBy(node) is not null;

    private bool IsPartOfLargerSum(Node node) => Live.Users(node) is [{ Op: Op.Add or Op.Subtract } user] && user.Block == node.Block;
}
