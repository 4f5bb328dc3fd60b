using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>
/// Finds the posterior and learns its <see cref="ProposalCovariance"/> without gradients. It takes slice steps, which move even when
/// their width is wrong by many orders of magnitude.
/// </summary>
internal sealed class SliceWarmup(Ensemble ensemble, ProposalCovariance covariance)
{
    private const int MostSearchWindows = 100;
    private const int CalmWindows = 3;
    private const double CalmMismatch = 1.5;

    private readonly CovarianceWindow window = new(ensemble, covariance);
    private readonly ChainRestarts restarts = new(ensemble);
    private readonly int firstWidth = 2 * ensemble.PositionLength + Statistic.BasicCount;

    /// <summary>The length of a search window: enough draws, over all chains, for a rough covariance.</summary>
    public int WindowLength { get; } = Math.Max(10, Math.Max(160, covariance.IsDense ? 10 * covariance.Dimension : 0) / ensemble.Chains);

    /// <summary>
    /// How far apart the log densities of chains in one mode may lie. Their standard deviation is about sqrt(dimension / 2).
    /// </summary>
    private double Band => 5 + 3 * Math.Sqrt(ensemble.PositionLength);

    /// <summary>Makes exactly <paramref name="budget"/> sweeps, or as many as it takes if that is null.</summary>
    public void Run(int? budget)
    {
        covariance.IsExploring = true;
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            for (int axis = 0; axis < covariance.Dimension; axis++)
                ensemble[chain, firstWidth + axis] = 1;
        }

        int length = budget is null ? WindowLength : Math.Clamp(budget.Value / 12, 1, WindowLength);
        int used = length * Search(length, budget is null ? MostSearchWindows : budget.Value / 3 * 2 / length);

        // Most of the rest goes to one long window, which gives the covariance that the kept draws use.
        int rest = budget - used ?? 16 * length,
            first = rest / 4,
            last = rest / 8;
        Learn(first, acrossChains: false);
        Learn(rest - first - last, acrossChains: false);
        PoolWidths(last);
        covariance.IsExploring = false;
    }

    /// <summary>Runs windows until the log density has stopped rising and the covariance fits. Returns how many that took.</summary>
    private int Search(int length, int most)
    {
        double[] previous = new double[ensemble.Chains],
            heights = new double[ensemble.Chains];
        int done = 0;
        for (int calm = 0; done < most && (calm < CalmWindows || done < 8); done++)
        {
            double mismatch = Learn(length, acrossChains: true);
            bool isLevel = done > 0;
            for (int chain = 0; chain < heights.Length; chain++)
            {
                // Against the best so far, so that noise does not count as a rise. A rising chain may be on its way to a new mode.
                heights[chain] = ensemble.LogDensity(chain);
                isLevel &= heights[chain] < previous[chain] + Band / 2;
                previous[chain] = done > 0 ? Math.Max(previous[chain], heights[chain]) : heights[chain];
            }

            calm = isLevel && mismatch < CalmMismatch ? calm + 1 : 0;
            if ((calm == CalmWindows || done % 25 == 24 || (done == most - 1 && done >= 8)) && restarts.RestartStragglers() > 0)
                calm = 0;
        }

        return done;
    }

    /// <summary>Chains far below the median are left out: their long strides would swamp the shape of the posterior itself.</summary>
    private double Learn(int sweeps, bool acrossChains)
    {
        double[] heights = [.. Enumerable.Range(0, ensemble.Chains).Select(ensemble.LogDensity)];
        window.Begin(OrderStatistics.Quantile(heights, 0.5) - Band);
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            Sweep();
            window.Add();
        }

        return window.Finish(acrossChains);
    }

    /// <summary>Gives all chains the geometric mean of their own widths over the last sweeps.</summary>
    private void PoolWidths(int sweeps)
    {
        Array.Clear(covariance.Widths);
        for (int sweep = 0; sweep <= sweeps; sweep++)
        {
            if (sweep > 0)
                Sweep();
            for (int chain = 0; chain < ensemble.Chains; chain++)
            {
                for (int axis = 0; axis < covariance.Dimension; axis++)
                    covariance.Widths[axis] += Math.Log(ensemble[chain, firstWidth + axis]);
            }
        }

        for (int axis = 0; axis < covariance.Dimension; axis++)
            covariance.Widths[axis] = Math.Exp(covariance.Widths[axis] / ((sweeps + 1.0) * ensemble.Chains)) / covariance.Axis(axis)[0];
    }

    private void Sweep()
    {
        ensemble.Burn(1);
        ImproperPosterior.CheckRange(ensemble);
    }
}
