using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Turns a loop's sum of logarithms into the logarithm of a product. The product is kept as a mantissa and an exponent,
/// so it cannot overflow or underflow however long the loop is.
/// </summary>
internal sealed class LogProducts(Routine source) : Rewriter(source)
{
    private const double LogTwo = 0.6931471805599453;
    private const int FactorsPerRescale = 16;

    protected override void CopyLoop(Loop old)
    {
        List<Node> results = CarriedResults(old);
        Loop loop = BeginCopy(old, results);
        VisitAll(old.Body);

        var next = new List<Node>();
        var products = new List<(Node Result, IGrouping<double, Term> Logs)>();
        foreach (Node result in results)
        {
            List<Term> terms = Terms.OfSum(Live, old, result) ?? [];
            List<Term> logs = terms.FindAll(term =>
                term.Value.Op is Op.Log or Op.Log1pUnit
                && term.Value.Block == old.Body
                && term.Value.IsVarying
                && Live.IsUsedOnce(term.Value)
            );
            products.AddRange(logs.GroupBy(term => term.Coefficient).Select(group => (result, group)));
            next.Add(
                logs.Count == 0
                    ? Yield(old.Body, result)
                    : B.Add(Map(old.Carried[result.Slot]), Terms.Sum(B, terms.Where(term => !logs.Contains(term)), Map))
            );
        }

        foreach ((_, IGrouping<double, Term> logs) in products)
            next.AddRange(Accumulate(loop, logs));

        List<Node> totals = EndCopy(old, loop, results, next);
        int slot = results.Count;
        foreach ((Node result, IGrouping<double, Term> logs) in products)
        {
            Node log = B.Add(B.Apply(Op.Log, totals[slot++]), B.Multiply(totals[slot++], LogTwo));
            Bind(result, B.Add(Map(result), B.Multiply(log, logs.Key)));
        }
    }

    private Node[] Accumulate(Loop loop, IEnumerable<Term> logs)
    {
        Node mantissa = B.Carry(loop, B.Real(1), Level.Varying),
            exponent = B.Carry(loop, B.Real(0), Level.Varying);
        (mantissa.Name, exponent.Name) = ("mantissa", "exponent");

        // Factors in [1, 2] can be multiplied together first. Any other may be as large as a double can be.
        List<Node> factors = [.. logs.Where(log => log.Value.Op == Op.Log).Select(log => Map(log.Value.Args[0]))];
        factors.AddRange(
            logs.Where(log => log.Value.Op == Op.Log1pUnit)
                .Select((log, i) => (Batch: i / FactorsPerRescale, Factor: B.Add(Map(log.Value.Args[0]), B.Real(1))))
                .GroupBy(item => item.Batch, item => item.Factor)
                .Select(batch => batch.Aggregate(B.Multiply))
        );
        foreach (Node factor in factors)
        {
            Node product = B.Multiply(mantissa, factor);
            (mantissa, exponent) = (B.Apply(Op.Mantissa, product), B.Add(exponent, B.Apply(Op.Exponent, product)));
        }

        return [mantissa, exponent];
    }
}
