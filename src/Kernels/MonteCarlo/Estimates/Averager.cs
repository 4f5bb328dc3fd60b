using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>Averages one column of a stream of blocks until a rule says stop. It allocates nothing.</summary>
internal sealed class Averager(int blockSize)
{
    private readonly Columns weights = new(1, blockSize);
    private StoppingRule rule = StoppingRule.Default;
    private WeightedSums sums;
    private bool precise;

    public long Draws { get; private set; }

    public bool IsDone => precise || Draws >= rule.Limit;

    /// <summary>How many draws are worth making ahead.</summary>
    public long Wanted => rule.HasPrecision ? Math.Min(rule.Limit - Draws, Draws + 2048) : rule.Limit - Draws;

    public WeightedSums Sums => sums;

    public MonteCarloEstimate Mean =>
        new(sums.Mean, sums.MeanError, Draws)
        {
            MissedPrecision = rule.HasPrecision && !precise,
            HasFewEffectiveDraws = sums.EffectiveSize < MonteCarloEstimate.FewestEffective,
        };

    public void Start(StoppingRule? until)
    {
        until?.Validate();
        (rule, sums, Draws, precise) = (until ?? StoppingRule.Default, default, 0, false);
    }

    /// <summary>
    /// Adds a block's kept points, weighted by its log weights if it has them. Returns the index of a value that is not finite, or -1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(Block block, ReadOnlySpan<double> values, bool weighted)
    {
        int count = (int)Math.Min(block.Count, rule.Limit - Draws);
        Span<double> w = weights[0][..Columns.RoundUp(count)];
        double logScale = 0;
        if (weighted)
        {
            block.Values[count..].Fill(double.NegativeInfinity);
            logScale = Math.Max(count < block.Count ? SpanMath.Max(block.Values) : block.Largest, double.MinValue);
            SpanMath.Exp(block.Values[..w.Length], logScale, w);
        }
        else
        {
            w.Fill(1);
            w[count..].Clear();
        }

        WeightedSums part = WeightKernels.Sums(w, values, logScale);
        for (int i = 0; !double.IsFinite(part.Mean) && i < count; i++)
        {
            if (w[i] > 0 && !double.IsFinite(values[i]))
                return i;
        }

        sums.Merge(part);
        Draws += count;
        precise =
            rule.HasPrecision
            && sums.EffectiveSize >= MonteCarloEstimate.FewestEffective
            && rule.IsPrecise(sums.Mean, sums.MeanError, Draws);
        return -1;
    }
}
