namespace FastSampling.Mcmc;

/// <summary>
/// Brings the chains from their starts to where the posterior's mass is. Curvature differs wildly on the way, so each chain has a
/// step size of its own, and the shared metric is renewed every few transitions.
/// </summary>
internal sealed class Approach(HamiltonianEnsemble ensemble)
{
    private const int FirstSteps = 3;

    private readonly HamiltonianTuning tuning = ensemble.Tuning;
    private readonly int factorSlot = ensemble.Slots.StepFactor;
    private readonly double[] before = new double[ensemble.Chains];
    private readonly bool[] moved = new bool[ensemble.Chains];
    private bool hasMetric;

    /// <summary>Runs for at most this many transitions, and returns a typical step size.</summary>
    public double Run(Window window, FisherMetric estimator, int limit)
    {
        ensemble.Use(HamiltonianKernel.Climb);
        (tuning.StepSize, tuning.Jitter, tuning.UsesOwnScales) = (1, 0.3, true);
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            double steepest = 4;
            for (int i = 0; i < window.Dimension; i++)
                steepest = Math.Max(steepest, Math.Abs(ensemble[chain, ensemble.Slots.Gradient + i]));
            ensemble[chain, factorSlot] = hasMetric ? 0.3 : 1 / Math.Sqrt(steepest);
        }

        for (int round = 0, done = 0, mostSettledAt = 0; done < limit; round++)
        {
            // Enough moves for a dense metric where that is within reach, and longer rounds the longer it takes.
            int moves = Math.Clamp(2 * window.Dimension + 16, 24, 96);
            int length = Math.Min(limit - done, Math.Max(Math.Min(moves / window.Chains + 1, 24), Math.Max(4, done / 8)));
            tuning.Steps = Math.Min(FirstSteps + round * round / 16, 1 << tuning.MaxDepth);
            window.Begin(length);
            int unsettled = Round(length, window);
            done += length;
            ImproperPosterior.CheckRange(ensemble);

            Metric old = tuning.Metric;
            tuning.Metric = estimator.Estimate(window, old, outlier: 4);
            if (tuning.Metric != old)
                RescaleSteps();

            // The last few get as long again, since they may be on their way to another mode.
            mostSettledAt =
                4 * unsettled > ensemble.Chains || round < 1 ? 0
                : mostSettledAt == 0 ? done
                : mostSettledAt;
            if (mostSettledAt > 0 && ((unsettled == 0 && !HasRisingStraggler()) || done >= 2 * mostSettledAt + 30))
                break;
        }

        tuning.UsesOwnScales = false;
        return MedianFactor();
    }

    /// <summary>Makes some transitions, and returns how many chains are still climbing or could not move.</summary>
    public int Round(int length, Window? window)
    {
        for (int chain = 0; chain < before.Length; chain++)
            (before[chain], moved[chain]) = (ensemble.LogDensity(chain), false);

        for (int transition = 0; transition < length; transition++)
        {
            ensemble.Burn(1);
            window?.Record();
            for (int chain = 0; chain < before.Length; chain++)
            {
                // A step so short that it cannot fail says nothing about whether there is further to go.
                double acceptance = ensemble.StatisticOf(chain, Statistic.Acceptance);
                moved[chain] |= acceptance >= 0.2 && (acceptance < 0.99 || ensemble.StatisticOf(chain, Statistic.StepSize) > 0.2);
            }
        }

        // In equilibrium the log density has a variance of about half the dimension, and a difference of two has twice that.
        double noise = 3 + 3 * Math.Sqrt(ensemble.Slots.Dimension);
        int unsettled = 0;
        for (int chain = 0; chain < before.Length; chain++)
            unsettled += !moved[chain] || ensemble.LogDensity(chain) - before[chain] > noise ? 1 : 0;
        return unsettled;
    }

    /// <summary>Whether a chain far below the others gained in the last round, if only a little.</summary>
    private bool HasRisingStraggler()
    {
        double low = Order.Quantile(before, 0.75) - ChainRestarts.Margin(ensemble);
        for (int chain = 0; chain < before.Length; chain++)
        {
            if (before[chain] < low && ensemble.LogDensity(chain) > before[chain] + 1)
                return true;
        }

        return false;
    }

    private double MedianFactor()
    {
        double[] factors = new double[ensemble.Chains];
        for (int chain = 0; chain < factors.Length; chain++)
            factors[chain] = ensemble[chain, factorSlot];
        return Order.Quantile(factors, 0.5);
    }

    /// <summary>Under a fitted metric the typical step is near one, whatever it was before.</summary>
    private void RescaleSteps()
    {
        double median = MedianFactor(),
            change = (hasMetric ? Math.Clamp(median, 0.1, 1) : 0.5) / median;
        hasMetric = true;
        for (int chain = 0; chain < ensemble.Chains; chain++)
            ensemble[chain, factorSlot] *= change;
    }
}
