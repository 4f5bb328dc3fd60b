using System.Runtime.CompilerServices;
using FastSampling.Results;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>
/// Summarises draws as they come. Each chain keeps exact moments, and a fixed number of batches with the sum and the first draw of
/// each. When the batches are full, neighbours merge and later ones are twice as long.
/// </summary>
internal sealed class SummaryCollector : DrawSink
{
    private const int MostCells = 1 << 22;

    private readonly Ensemble ensemble;
    private readonly int[] kept;
    private readonly string[] names;
    private readonly int batches;
    private readonly Series[] series;
    private readonly List<Finding> findings = [];
    private readonly long earlierDivergences;
    private int batchShift;
    private long made;

    public SummaryCollector(Ensemble ensemble, int[] kept, string[] names)
    {
        (this.ensemble, this.kept, this.names, earlierDivergences) = (ensemble, kept, names, ensemble.Divergences);
        batches = 1 << int.Log2((int)Math.Clamp(MostCells / Math.Max(1, (long)kept.Length * ensemble.Chains), 32, 2048));
        series = new Series[checked(kept.Length * ensemble.Chains)];
        for (int i = 0; i < series.Length; i++)
            series[i] = new Series(batches);
    }

    /// <summary>Makes the draws, and returns how many each chain made.</summary>
    public long Collect(long draws)
    {
        ensemble.Progress.Begin(SamplePhase.Sampling);
        double? target = ensemble.Options.TargetEss;
        var goal = new EssGoal(target ?? 0);
        for (long end = Math.Min(draws, batches); ; end = Math.Min(draws, (long)batches << batchShift))
        {
            made = ensemble.Draw(this, made, end, draws);
            if (made < end)
            {
                findings.AddRange(RunWarnings.Stopped(ensemble, made));
                break;
            }

            (double ess, double rHat) = target is null ? (0, 1) : WorstDiagnostics();
            bool givesUp = made == draws || (target is not null && goal.HasStalled(made, ess));
            if (ess < target && givesUp)
                findings.Add(goal.Missed(made, ess, made == draws));
            if (givesUp || (target is not null && goal.IsMet(ess, rHat)))
                break;

            foreach (Series one in series)
                one.MergeBatches();
            batchShift++;
        }

        if (!ensemble.Options.CancellationToken.IsCancellationRequested)
            ensemble.Progress.Finish();
        return made;
    }

    public StreamSummary Finish(IEnumerable<Finding> doubts)
    {
        if (!ensemble.IsWarm)
            findings.AddRange(RunWarnings.Stopped(ensemble, 0));
        findings.AddRange(RunWarnings.Of(ensemble));
        findings.AddRange(doubts);

        StreamedQuantity[] quantities = [.. Enumerable.Range(0, names.Length).Select(Summarise)];
        long divergences = ensemble.Divergences - earlierDivergences;
        if (divergences > 0)
            findings.Add(
                Finding.Of(
                    FindingCodes.Divergences,
                    Invariant($"{divergences:N0} draws followed a divergent transition, so the summaries may be biased. ")
                        + "Raise TargetAcceptance or reparameterise the model."
                )
            );
        if (made > 0)
            findings.AddRange(StreamChecks.Run(quantities, made, ensemble.Target.Layout));
        return new StreamSummary(quantities, ensemble.Chains, made, divergences, findings);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Write(in DrawBlock block)
    {
        for (int column = 0; column < kept.Length; column++)
        {
            for (int lane = 0; lane < block.Group.Count; lane++)
            {
                series[column * ensemble.Chains + block.Group.FirstChain + lane]
                    .Add(block.Cells[(kept[column] * block.Group.Lanes + lane)..], block.Stride, block.Count, block.FirstDraw, batchShift);
            }
        }
    }

    private (double Ess, double RHat) WorstDiagnostics()
    {
        StreamedQuantity[] all = [.. Enumerable.Range(0, names.Length).Select(Summarise)];
        double smallest = all.Select(one => one.MeanEss).Aggregate(double.NaN, double.MinNumber);
        return (double.IsNaN(smallest) ? 1 : smallest, all.Select(one => one.RHat).Aggregate(1.0, double.MaxNumber));
    }

    private StreamedQuantity Summarise(int column)
    {
        ArraySegment<Series> chains = new(series, column * ensemble.Chains, ensemble.Chains);
        int whole = (int)(made >> batchShift);
        double length = 1L << batchShift,
            mean = chains.Average(chain => chain.Origin + chain.Sum / made);
        double squares = chains.Sum(chain =>
            Math.Max(0, chain.Squares - chain.Sum * chain.Sum / made) + made * Math.Pow(chain.Origin + chain.Sum / made - mean, 2)
        );

        // The batch means are themselves a chain with the same mean, so their MCSE allows for correlation longer than a batch.
        double[] means = [.. chains.SelectMany(chain => chain.BatchSums.Take(whole).Select(sum => chain.Origin + sum / length))];
        double[] firsts = [.. chains.SelectMany(chain => chain.BatchFirsts.Take(whole))];
        double mcse = new QuantitySummary(names[column], means, ensemble.Chains).MeanMcse * Math.Sqrt(whole * length / made);
        double deviation = Math.Sqrt(squares / ((double)made * ensemble.Chains - 1));
        return new StreamedQuantity(
            new QuantitySummary(names[column], firsts, ensemble.Chains),
            mean,
            made > 0 ? deviation : double.NaN,
            mcse
        );
    }

    /// <summary>One quantity in one chain. Sums are taken about its first draw, so that a large mean does not swamp the variance.</summary>
    private sealed class Series(int batches)
    {
        public double Origin { get; private set; }

        public double Sum { get; private set; }

        public double Squares { get; private set; }

        public double[] BatchSums { get; } = new double[batches];

        public double[] BatchFirsts { get; } = new double[batches];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> values, int stride, int count, long firstDraw, int batchShift)
        {
            Origin = firstDraw == 0 ? values[0] : Origin;
            (double origin, double sum, double squares) = (Origin, Sum, Squares);
            int done = 0;
            while (done < count)
            {
                long batch = (firstDraw + done) >> batchShift;
                if (batch << batchShift == firstDraw + done)
                    (BatchFirsts[batch], BatchSums[batch]) = (values[done * stride], 0);

                double batchSum = BatchSums[batch];
                for (long end = Math.Min(count, ((batch + 1) << batchShift) - firstDraw); done < end; done++)
                {
                    double offset = values[done * stride] - origin;
                    (sum, squares, batchSum) = (sum + offset, squares + offset * offset, batchSum + offset);
                }

                BatchSums[batch] = batchSum;
            }

            (Sum, Squares) = (sum, squares);
        }

        public void MergeBatches()
        {
            for (int batch = 0; batch < BatchSums.Length / 2; batch++)
                (BatchSums[batch], BatchFirsts[batch]) = (BatchSums[2 * batch] + BatchSums[2 * batch + 1], BatchFirsts[2 * batch]);
        }
    }
}
