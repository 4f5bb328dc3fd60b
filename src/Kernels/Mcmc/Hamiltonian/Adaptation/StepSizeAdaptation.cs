using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>
/// Runs a window while it steers the shared step size to a target acceptance. The mean over many chains is steady enough that a few
/// transitions do what takes one chain hundreds.
/// </summary>
internal sealed class StepSizeAdaptation(HamiltonianEnsemble ensemble, Window window)
{
    // Higher than is best for a normal, whose steps are capped anyway. On anything else a low rate means chains stuck in the tails.
    private const double DefaultTarget = 0.94;

    // A trajectory of many steps has many small errors, or meets kinks, and does best near the usual rate. Retries see to its tails.
    private const double LongTarget = 0.8;
    private const double ShortTrajectory = 4,
        LongTrajectory = 16;

    // A step turns a standard normal's phase by its size. HMC wants a quarter turn from one; NUTS must be able to see a half turn coming.
    private const double LargestHmcStep = 1.8;
    private const double LargestTreeStep = 0.9;
    private const double SmallestStep = 1e-100;
    private const double LargestUnwhitenedStep = 1e100;

    // Rejection grows about as the square of the step, so a gain of a half would correct a small error at once. This leaves room for noise.
    private const double Gain = 0.4;

    // The error is the rejection rate's shortfall as a share of its target. It counts for no less than this, or one bad transition
    // would undo a whole window.
    private const double LeastError = -3;

    // A whitened step this short is stable on any smooth posterior, so a trajectory of them that diverges has met a wall.
    private const double ShortStep = 0.15;

    // A chain is stuck after two hopeless transitions in a row, or eight that met a wall. After twenty the wall is no excuse.

    private const int StrikesForFailure = 4;
    private const int StrikesForWall = 1;
    private const int StrikesWhenStuck = 8;
    private const int StrikesWithoutExcuse = 20;
    private const double SmallestStepFactor = 1e-12;

    // If more of the chains than this are stuck, the shared step is at fault.
    private const double ExcusableShare = 0.25;

    // A retry costs a whole vector five trajectories more, so by default this share of them uses up all the target's rejections.
    private const double MostRetries = 0.015;

    // No step cures the rejections at a finite jump. Where there are jumps, a part of each window runs at a much finer step to measure
    // those, and the target is then a share of what that step achieves. The share leaves room for the noise of so short a measurement.
    private const int PartsOfWindow = 4;
    private const double Refinement = 4;
    private const double ShareOfAttainable = 0.85;

    private readonly HamiltonianTuning tuning = ensemble.Tuning;
    private readonly int[] strikes = new int[ensemble.Chains];

    // One transition of the default number of chains is one unit of evidence. More chains would not make a larger gain stable.
    private readonly double evidence = Math.Min((double)ensemble.Chains / SampleOptions.DefaultChains, 1);

    private JumpFinder? jumps;

    private double attainable = 1;

    /// <summary>Whether the log density has been found to have finite jumps.</summary>
    public bool HasJumps { get; private set; }

    private double Target => attainable * (ensemble.Options.TargetAcceptance ?? 1 - (1 - OwnTarget) / (1 + ensemble.Attempts));

    private double OwnTarget =>
        tuning is { Kernel: HamiltonianKernel.Hmc, IsWhitened: true, Steps: 0 }
            ? double.Lerp(
                DefaultTarget,
                LongTarget,
                Math.Clamp((tuning.Length / tuning.StepSize - ShortTrajectory) / (LongTrajectory - ShortTrajectory), 0, 1)
            )
            : DefaultTarget;

    private double LargestStep =>
        !tuning.IsWhitened ? LargestUnwhitenedStep
        : tuning.Kernel == HamiltonianKernel.NoUTurn || tuning.Steps > 1 ? LargestTreeStep
        : LargestHmcStep;

    /// <summary>Makes the transitions, and leaves the step at its average over the later ones, unless the user fixed it.</summary>
    public void Run(int transitions)
    {
        window.Begin(transitions);
        if (ensemble.Options.StepSize is not null)
        {
            for (int done = 0; done < transitions; done++)
                Transition();
            return;
        }

        tuning.StepSize = Math.Min(tuning.StepSize, LargestStep);
        int left = HasJumps ? transitions : Steer(transitions, SmallestStep);
        if (left == 0)
            return;

        int measured = (left - 1) / PartsOfWindow + 1;
        MeasureAttainable(measured);
        Steer(left - measured, tuning.StepSize / Refinement);
    }

    /// <summary>If the step becomes short and it finds that the density has jumps, it stops and returns the transitions left.</summary>
    private int Steer(int transitions, double smallestStep)
    {
        var stepSize = new RobbinsMonro(tuning.StepSize, transitions, Gain, evidence, smallestStep, LargestStep);
        bool hasLooked = HasJumps || !tuning.IsWhitened;
        for (int done = 0; done < transitions; done++)
        {
            Transition();
            double error = (MeanAcceptance() - Target) / (1 - Target);
            tuning.StepSize = stepSize.Update(Math.Clamp(error, LeastError / Math.Sqrt(evidence), 1));
            FreeStuckChains();
            if (hasLooked || tuning.StepSize >= ShortStep)
                continue;

            (hasLooked, HasJumps) = (true, (jumps ??= new JumpFinder(ensemble, window)).Find());
            if (HasJumps)
            {
                tuning.StepSize = ShortStep;
                return transitions - done - 1;
            }
        }

        tuning.StepSize = stepSize.Average;
        return 0;
    }

    private void MeasureAttainable(int transitions)
    {
        double step = tuning.StepSize,
            sum = 0;
        tuning.StepSize = step / Refinement;
        for (int done = 0; done < transitions; done++)
        {
            Transition();
            sum += ensemble.MeanAcceptance();
        }

        (tuning.StepSize, attainable) = (step, ShareOfAttainable * sum / transitions);
    }

    private void Transition()
    {
        ensemble.Burn(1);
        window.Record();
    }

    /// <summary>
    /// The mean acceptance, with rejections that a shorter step would not cure counted as on target: those at a wall, and those of
    /// a few stuck chains. They would otherwise hold the mean down however short the step became.
    /// </summary>
    private double MeanAcceptance()
    {
        bool avoidsRetries = tuning.Kernel == HamiltonianKernel.Hmc && ensemble.Options.TargetAcceptance is null && !HasJumps;
        double ofRetried = avoidsRetries ? 1 - (1 - Target) / MostRetries : 0,
            retried = Math.Exp(-tuning.RetryError),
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
                sum += acceptance < retried ? ofRetried : acceptance;
        }

        int excused = atWall + (stuck <= ExcusableShare * ensemble.Chains ? stuck : 0);
        return (sum + excused * Target) / ensemble.Chains;
    }

    /// <summary>A trajectory of short steps that diverges has most likely left a support that the model does not declare.</summary>
    private bool MetWall(int chain)
    {
        bool stepIsShort = tuning.IsWhitened && tuning.StepSize < ShortStep;
        return stepIsShort && strikes[chain] < StrikesWithoutExcuse && ensemble.StatisticOf(chain, Statistic.Divergent) > 0;
    }

    /// <summary>A chain for which the shared step is hopeless halves its own until it moves again, and then doubles it back.</summary>
    private void FreeStuckChains()
    {
        int slot = ensemble.Slots.StepFactor;
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            if (ensemble.StatisticOf(chain, Statistic.Acceptance) < Window.Hopeless)
                strikes[chain] += MetWall(chain) ? StrikesForWall : StrikesForFailure;
            else
                strikes[chain] = 0;

            if (strikes[chain] >= StrikesWhenStuck)
                ensemble[chain, slot] = Math.Max(ensemble[chain, slot] / 2, SmallestStepFactor);
            else if (strikes[chain] == 0)
                ensemble[chain, slot] = Math.Min(ensemble[chain, slot] * 2, 1);
        }
    }
}
