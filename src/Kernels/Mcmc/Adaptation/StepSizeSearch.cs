namespace FastSampling.Mcmc;

/// <summary>
/// Runs a window while it steers the shared step size to a target acceptance, by stochastic approximation on its logarithm. The mean
/// over many chains is steady enough that a few transitions do what takes one chain hundreds.
/// </summary>
internal sealed class StepSizeSearch(HamiltonianEnsemble ensemble, Window window)
{
    // Higher than is best for a normal, whose steps are capped anyway. On anything else a low rate means chains stuck in the tails.
    private const double DefaultTarget = 0.94;

    // A step turns a standard normal's phase by its size. HMC wants a quarter turn from one; NUTS must be able to see a half turn coming.
    private const double LargestHmcStep = 1.8;
    private const double LargestTreeStep = 0.9;
    private const double ShortStep = 0.15;

    private readonly HamiltonianTuning tuning = ensemble.Tuning;
    private readonly int[] failures = new int[ensemble.Chains];

    /// <summary>Makes the transitions, and leaves the step at its average over the later ones.</summary>
    public void Run(int transitions)
    {
        bool trees = tuning.Kernel == HamiltonianKernel.NoUTurn,
            adapts = ensemble.Options.StepSize is null;
        double target = ensemble.Options.TargetAcceptance ?? DefaultTarget;
        double largest =
            !tuning.IsWhitened ? 1e100
            : trees || tuning.Steps > 1 ? LargestTreeStep
            : LargestHmcStep;
        double weight = Math.Min(ensemble.Chains, 16) / 16.0,
            logSum = 0;
        tuning.StepSize = adapts ? Math.Min(tuning.StepSize, largest) : tuning.StepSize;

        window.Begin(transitions);
        for (int done = 0; done < transitions; done++)
        {
            ensemble.Burn(1);
            window.Record();
            if (!adapts)
                continue;

            // Rejection grows about as the square of the step.
            double surplus = Math.Max((MeanAcceptance(target) - target) / (1 - target), -3 / Math.Sqrt(weight));
            double gain = 0.4 * Math.Sqrt(weight / (1 + weight * done));
            tuning.StepSize = Math.Clamp(tuning.StepSize * Math.Exp(gain * Math.Min(surplus, 1)), 1e-100, largest);
            logSum += done >= transitions / 3 ? Math.Log(tuning.StepSize) : 0;
            FreeStuckChains();
        }

        if (adapts && transitions > 0)
            tuning.StepSize = Math.Exp(logSum / (transitions - transitions / 3));
    }

    /// <summary>
    /// The mean acceptance, with rejections that a shorter step would not cure counted as on target: those at a wall, and those of
    /// a few stuck chains. They would otherwise hold the mean down however short the step became.
    /// </summary>
    private double MeanAcceptance(double target)
    {
        // A retry costs a whole vector five trajectories more, so by default it counts as worse than a rejection.
        double retry = tuning.Kernel == HamiltonianKernel.Hmc && ensemble.Options.TargetAcceptance is null ? -1 : 0,
            sum = 0;
        int stuck = 0,
            atWall = 0;
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            double acceptance = ensemble.StatisticOf(chain, Statistic.Acceptance);
            if (MetWall(chain))
                atWall++;
            else if (ensemble[chain, ensemble.Slots.StepFactor] < 1)
                stuck++;
            else
                sum += acceptance < Window.Hopeless ? retry : acceptance;
        }

        int excused = atWall + (4 * stuck <= ensemble.Chains ? stuck : 0);
        return (sum + excused * target) / ensemble.Chains;
    }

    /// <summary>A trajectory of short steps that diverges has most likely left a support that the model does not declare.</summary>
    private bool MetWall(int chain) =>
        tuning.IsWhitened && tuning.StepSize < ShortStep && failures[chain] < 20 && ensemble.StatisticOf(chain, Statistic.Divergent) > 0;

    /// <summary>A chain for which the shared step is hopeless takes shorter ones until it moves again.</summary>
    private void FreeStuckChains()
    {
        int slot = ensemble.Slots.StepFactor;
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            failures[chain] = ensemble.StatisticOf(chain, Statistic.Acceptance) < 1e-3 ? failures[chain] + (MetWall(chain) ? 1 : 4) : 0;
            ensemble[chain, slot] = Math.Clamp(
                ensemble[chain, slot]
                    * (
                        failures[chain] >= 8 ? 0.5
                        : failures[chain] == 0 ? 2
                        : 1
                    ),
                1e-12,
                1
            );
        }
    }
}
