using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Takes out of a loop's sum each term that is a function of the data times something that does not change:
/// <c>-log(sigma)</c> becomes <c>-n log(sigma)</c>, and the data's share is left for the constructor to add up.
/// </summary>
internal sealed class SplitSums(Routine source) : Rewriter(source)
{
    private const int MaxRounds = 4;

    private bool maySplitMore;

    /// <summary>What leaves an inner loop may leave the outer one in the next round.</summary>
    public static Routine Apply(Routine routine)
    {
        for (int round = 0; round < MaxRounds; round++)
        {
            var pass = new SplitSums(routine);
            routine = pass.Run();
            if (!pass.maySplitMore)
                break;
        }

        return routine;
    }

    /// <summary>A term that only some rows have, as with missing data, is that term weighed by 0 or 1.</summary>
    protected override void Visit(Node old)
    {
        if (
            old is { Op: Op.Select, IsActive: true, Args: [{ Level: Level.Fixed } condition, var x, var y] }
            && B.IsInLoop
            && (
                x.Is(0) ? y
                : y.Is(0) ? x
                : null
            )
                is { } term
            && term.Depth < old.Depth
        )
        {
            Bind(old, B.Apply(Op.Weigh, B.Select(Map(condition), B.Real(x.Is(0) ? 0 : 1), B.Real(x.Is(0) ? 1 : 0)), Map(term)));
            maySplitMore = true;
        }
        else
        {
            base.Visit(old);
        }
    }

    protected override void CopyLoop(Loop old)
    {
        if (!old.IsCountedByData)
        {
            base.CopyLoop(old);
            return;
        }

        List<Node> results = CarriedResults(old);
        Loop loop = BeginCopy(old, results);
        VisitAll(old.Body);
        var shares = new List<Share>();
        List<Node> next = results.ConvertAll(result =>
            Terms.OfSum(Live, old, result) is { } terms
                ? B.Add(Map(old.Carried[result.Slot]), Terms.Sum(B, terms.FindAll(term => !TrySplit(old, result, term, shares)), Map))
                : Yield(old.Body, result)
        );
        foreach (Share share in shares.Where(share => share.OfData.Count > 0))
            next.Add(B.Add(B.Carry(loop, B.Real(0)), Terms.Product(B, 1, share.OfData, Map)));

        List<Node> totals = EndCopy(old, loop, results, next);
        Node trips = B.Convert(loop.Count!, Sort.Real);
        int slot = results.Count;
        foreach (Share share in shares)
        {
            // An empty loop adds nothing, even if its term would have been NaN.
            Node unchanging = Terms.Product(B, share.Coefficient, share.Unchanging, Map);
            Node total =
                share.OfData.Count == 0
                    ? B.Apply(Op.Weigh, trips, unchanging)
                    : B.Apply(
                        Op.Weigh,
                        B.Apply(Op.Min, trips, B.Real(1)),
                        B.Apply(share.OfData.Exists(factor => factor.Weighs) ? Op.Weigh : Op.Multiply, totals[slot++], unchanging)
                    );
            Bind(share.Result, B.Add(Map(share.Result), total));
            maySplitMore |= B.IsInLoop;
        }
    }

    private static bool TrySplit(Loop loop, Node result, Term term, List<Share> shares)
    {
        double coefficient = term.Coefficient;
        List<Factor> factors = Terms.Factors(term.Value, loop.Body, ref coefficient);
        List<Factor> inside = factors.FindAll(factor => factor.Value.IsInside(loop.Body));
        if (inside.Exists(factor => factor.Value.Level > Level.Fixed))
            return false;

        shares.Add(new Share(result, coefficient, inside, factors.FindAll(factor => !factor.Value.IsInside(loop.Body))));
        return true;
    }

    private sealed record Share(Node Result, double Coefficient, List<Factor> OfData, List<Factor> Unchanging);
}
