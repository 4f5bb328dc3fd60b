using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>
/// Brings the chains from their starts to where the posterior's mass is. Curvature differs wildly on the way, so each chain has a
/// step size of its own, and the shared mass matrix is renewed after each round of a few transitions.
/// </summary>
internal sealed class Approach(HamiltonianEnsemble ensemble)
{
    /// <summary>The leapfrog steps of the first trajectories: the fewest that can rise, pass a summit and show it.</summary>
    public const int FirstSteps = 3;

    // Trajectories lengthen with the square of the round over this, since a chain that is still climbing follows a long valley.
    private const int RoundsSquaredPerStep = 16;

    // Enough to keep a chain from overshooting by the same amount each time.
    private const double Jitter = 0.3;

    // A first step of 1 / sqrt(slope) moves the steepest coordinate by about one. A flat start still takes no step above a half.
    private const double LeastSlope = 4;

    // Under a fitted mass matrix a stable step is near one. These are cautious guesses, for the first such matrix and a second approach.
    private const double StepAfterFirstFit = 0.5;
    private const double StepOnReturn = 0.3;
    private const double LeastStepAfterRefit = 0.1;

    // A round pools two moves for each dimension and a few more, which a dense mass matrix needs, where that is within these bounds.
    private const int SpareMoves = 16;
    private const int FewestMoves = 24;
    private const int MostMoves = 96;
    private const int ShortestRound = 4;
    private const int LongestRoundForMoves = 24;

    // Later rounds are at least the transitions so far over this, so that a long approach makes few estimates.
    private const int RoundsPerDoubling = 8;

    // Far from the posterior most moves are outliers, so any over twice the median's length is shrunk.
    private const double Outlier = 4;

    // Once no more than this share is unsettled, the rest get as long again and a little more: they may be on their way to another mode.
    private const double StragglingShare = 0.25;
    private const int StragglersGrace = 30;

    // A transition shows that a chain is free to move if it had a fair chance, and was not so short that it could not fail.
    private const double FairAcceptance = 0.2;
    private const double SureAcceptance = 0.99;
    private const double FairStep = 0.2;

    private readonly HamiltonianTuning tuning = ensemble.Tuning;
    private readonly int factorSlot = ensemble.Slots.StepFactor;
    private readonly double[] before = new double[ensemble.Chains];
    private readonly bool[] moved = new bool[ensemble.Chains];
    private bool hasMassMatrix;

    /// <summary>Runs for at most this many transitions, and returns a typical step size.</summary>
    public double Run(Window window, MassMatrixEstimator estimator, int limit)
    {
        Begin();
        int? mostSettledAt = null;
        for (int round = 0, done = 0; done < limit; round++)
        {
            int length = Math.Min(limit - done, RoundLength(window, done));
            tuning.Steps = Math.Min(FirstSteps + round * round / RoundsSquaredPerStep, 1 << tuning.MaxDepth);
            window.Begin(length);
            int unsettled = Round(length, window);
            done += length;
            ImproperPosterior.CheckRange(ensemble);
            RenewMassMatrix(window, estimator);

            // The first round ran with no mass matrix, so it proves nothing.
            bool mostHaveSettled = round > 0 && unsettled <= StragglingShare * ensemble.Chains;
            mostSettledAt = mostHaveSettled ? mostSettledAt ?? done : null;
            bool allHaveSettled = mostHaveSettled && unsettled == 0 && !HasRisingStraggler();
            if (allHaveSettled || done >= 2 * mostSettledAt + StragglersGrace)
                break;
        }

        tuning.UsesOwnScales = false;
        return MedianStep();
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
                moved[chain] |= MovedFreely(chain);
        }

        // Three standard deviations of a difference of two log densities in equilibrium, where each has a variance of dimension / 2.
        double noise = 3 + 3 * Math.Sqrt(ensemble.Slots.Dimension);
        int unsettled = 0;
        for (int chain = 0; chain < before.Length; chain++)
            unsettled += !moved[chain] || ensemble.LogDensity(chain) - before[chain] > noise ? 1 : 0;
        return unsettled;
    }

    private static int RoundLength(Window window, int done)
    {
        int moves = Math.Clamp(2 * window.Dimension + SpareMoves, FewestMoves, MostMoves);
        int forMoves = Math.Min(moves / window.Chains + 1, LongestRoundForMoves);
        return Math.Max(forMoves, Math.Max(ShortestRound, done / RoundsPerDoubling));
    }

    private void Begin()
    {
        ensemble.Use(HamiltonianKernel.Climb);
        (tuning.StepSize, tuning.Jitter, tuning.UsesOwnScales) = (1, Jitter, true);
        for (int chain = 0; chain < ensemble.Chains; chain++)
            ensemble[chain, factorSlot] = hasMassMatrix ? StepOnReturn : 1 / Math.Sqrt(SteepestSlope(chain));
    }

    private double SteepestSlope(int chain)
    {
        double steepest = LeastSlope;
        for (int i = 0; i < ensemble.Slots.Dimension; i++)
            steepest = Math.Max(steepest, Math.Abs(ensemble[chain, ensemble.Slots.Gradient + i]));
        return steepest;
    }

    private bool MovedFreely(int chain)
    {
        double acceptance = ensemble.StatisticOf(chain, Statistic.Acceptance);
        return acceptance >= FairAcceptance && (acceptance < SureAcceptance || ensemble.StatisticOf(chain, Statistic.StepSize) > FairStep);
    }

    /// <summary>Whether a chain far below the upper quartile gained in the last round, if only by a factor of e.</summary>
    private bool HasRisingStraggler()
    {
        double low = OrderStatistics.Quantile(before, 0.75) - ChainRestarts.Margin(ensemble);
        for (int chain = 0; chain < before.Length; chain++)
        {
            if (before[chain] < low && ensemble.LogDensity(chain) > before[chain] + 1)
                return true;
        }

        return false;
    }

    private double MedianStep()
    {
        double[] steps = new double[ensemble.Chains];
        for (int chain = 0; chain < steps.Length; chain++)
            steps[chain] = ensemble[chain, factorSlot];
        return OrderStatistics.Quantile(steps, 0.5);
    }

    /// <summary>
    /// A new mass matrix changes the units of a step, so all the chains' steps are scaled to bring their median near one.
    /// </summary>
    private void RenewMassMatrix(Window window, MassMatrixEstimator estimator)
    {
        Preconditioner old = tuning.MassMatrix;
        tuning.MassMatrix = estimator.Estimate(window, old, Outlier);
        if (tuning.MassMatrix == old)
            return;

        double median = MedianStep();
        double wanted = hasMassMatrix ? Math.Clamp(median, LeastStepAfterRefit, 1) : StepAfterFirstFit;
        hasMassMatrix = true;
        for (int chain = 0; chain < ensemble.Chains; chain++)
            ensemble[chain, factorSlot] *= wanted / median;
    }
}
