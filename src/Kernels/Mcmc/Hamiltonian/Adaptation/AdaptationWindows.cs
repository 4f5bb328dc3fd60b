using FastSampling.Models;
using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>
/// Brings the chains to the posterior, then learns the mass matrix and the trajectory's length in growing windows. With a given length
/// of warm-up it takes its share of that. Otherwise it stops at the first window in which nothing of note changed.
/// </summary>
internal sealed class AdaptationWindows(
    HamiltonianEnsemble ensemble,
    HamiltonianKernel kernel,
    WarmupBudget budget,
    Window window,
    StepSizeAdaptation stepSize
)
{
    // Shares of a given warm-up: the approach may take so much of what is left, and the windows end so far through the whole.
    private const double ApproachShare = 0.4;
    private const double WindowsShare = 0.7;

    // Without a given length. Eight windows are about 500 transitions, half of Stan's default warm-up.
    private const int LongestApproach = 300;
    private const int FirstWindow = 10;
    private const int MostWindows = 8;
    private const double WindowGrowth = 1.5;
    private const int LongestWindow = 1 << 28;

    // A second warm-up skips the short windows, which the first has shown to be too short.
    private const int WindowToResumeAt = 4;

    // A window and the next one together, in units of the first.
    private const double TwoWindows = 1 + WindowGrowth;

    // In the first windows a chain may just be late, so it is waited for, and the approach may run again if so many windows' time is left.
    private const int EarlyWindows = 2;
    private const int RoomToApproachAgain = 4;

    // A whitened normal forgets its start in a time of pi / 2. The first trajectories allow a little more, in a bounded number of steps.
    private const double FirstLength = 2;
    private const int MostFirstSteps = 32;

    // Squared sizes of moves, over their median, past which they are shrunk. The first window still holds moves from outside the bulk.
    private const double FirstOutlier = 9;
    private const double LaterOutlier = 100;

    // Trajectories that grew by this factor will reach parts that the window did not.
    private const double NotableLengthening = 1.5;

    // Slow mixing needs a window this many times as long as the chains' memory, to have seen the whole posterior.
    private const double MemoriesInWindow = 7;

    // The share of the chains that must move one way for it to be a drift.
    private const double DriftingShare = 0.7;

    private readonly HamiltonianTuning tuning = ensemble.Tuning;
    private readonly MassMatrixEstimator estimator = new(ensemble.Stop);
    private readonly Approach approach = new(ensemble);
    private readonly ChainRestarts restarts = new(ensemble);
    private readonly SpreadWatch spread = new(ensemble);
    private readonly TransportAdaptation transport = new(ensemble, window);
    private readonly int end = budget.Total is int total ? (int)(total * WindowsShare) : int.MaxValue;
    private int number;
    private int length = budget.Lengthen(FirstWindow);

    private int Left => end - budget.Done;

    private bool IsEarly => number < EarlyWindows;

    public void Run()
    {
        if (ensemble.Attempts > 0)
            Resume();
        else if (ensemble.StartingShape is { } shape)
            StartFrom(shape);
        else
            Arrive();
        for (; HasRoomForWindow(number); number++)
        {
            Mixing mixing = RunWindow();

            bool widened = spread.HasWidened(mixing);
            bool drifting = IsDrifting();
            bool restarted = RestartStuckChains(drifting);
            bool remapped = transport.Update(mixing, mayLearn: HasRoomForWindow(number + 1) && !drifting);
            if (remapped)
            {
                mixing = new Mixing(window);
                spread.Restate(mixing);
                tuning.MassMatrix = estimator.Restart(tuning.MassMatrix, mixing.Variances);
                tuning.StepSize = Math.Min(2 * tuning.StepSize, 1);
            }

            bool lengthened = Retune(mixing) || remapped;
            bool steady = number > 0 && !widened && !lengthened && !drifting && !restarted && HasSeenEnough(mixing);
            if (steady && budget.Total is null)
                return;
            if (!steady && !HasRoomForWindow(number + 1))
                spread.Conclude(window, mixing);
            if (drifting && IsEarly && Left > RoomToApproachAgain * length)
                Arrive();
            length = (int)Math.Min(WindowGrowth * length, LongestWindow);
        }
    }

    private bool HasRoomForWindow(int next) => budget.Total is null ? next < MostWindows : Left > 0;

    private void Arrive()
    {
        double limit = budget.Left is int left ? left * ApproachShare : LongestApproach * Math.Sqrt(budget.Lengthening);
        Begin(approach.Run(window, estimator, (int)limit));
    }

    /// <summary>The chains are there already, and the search for modes has given a mass matrix.</summary>
    private void StartFrom(AffineMap shape)
    {
        tuning.MassMatrix = Preconditioner.Of(shape);
        Begin(step: 1);
    }

    private void Begin(double step)
    {
        ensemble.Use(kernel);
        ensemble.SetStepFactors(1);
        (tuning.StepSize, tuning.Steps, tuning.Jitter) = (
            Math.Min(step, 1),
            ensemble.Options.LeapfrogSteps ?? 0,
            TrajectoryLength.MostJitter
        );
        tuning.Length = Math.Min(FirstLength, MostFirstSteps * tuning.StepSize);
    }

    private void Resume()
    {
        ensemble.Use(kernel);
        (number, length) = (WindowToResumeAt, (int)(length * Math.Pow(WindowGrowth, WindowToResumeAt)));
    }

    /// <summary>A window that would leave too little for the next one takes that too.</summary>
    private Mixing RunWindow()
    {
        budget.Expect((long)Math.Ceiling(TwoWindows) * length + budget.Lengthen(HamiltonianWarmup.LastWindow));
        stepSize.Run(Left < TwoWindows * length ? Left : length);
        ImproperPosterior.CheckRange(ensemble);
        return new Mixing(window);
    }

    /// <summary>Updates the mass matrix and the trajectory, and returns whether the trajectory became much longer.</summary>
    private bool Retune(Mixing mixing)
    {
        double oldLength = tuning.Length;
        tuning.MassMatrix = estimator.Estimate(
            window,
            tuning.MassMatrix,
            number == 0 ? FirstOutlier : LaterOutlier,
            stepSize.HasJumps ? mixing.Variances : null
        );
        TrajectoryLength.Update(tuning, mixing, window.Length * window.Chains);
        if (tuning.Steps > 0)
            tuning.Jitter = TrajectoryLength.MostJitter;
        return tuning.Kernel == HamiltonianKernel.Hmc && tuning.Length > NotableLengthening * oldLength;
    }

    /// <summary>Returns whether any chain was restarted or is still catching up. While all drift, their heights are no guide.</summary>
    private bool RestartStuckChains(bool drifting)
    {
        if (drifting && number <= EarlyWindows)
            return false;
        return restarts.RestartNegligible(window, patient: IsEarly && Left > TwoWindows * length) > 0;
    }

    private bool HasSeenEnough(Mixing mixing) => window.Length * (1 - mixing.CorrelationWithin) >= MemoriesInWindow;

    /// <summary>Whether most chains' log density moved the same way through the window, by more than its own noise.</summary>
    private bool IsDrifting()
    {
        if (window.Length < 2)
            return false;

        int half = window.Length / 2;
        double[] changes = new double[window.Chains];
        for (int chain = 0; chain < changes.Length; chain++)
            changes[chain] = window.MeanLogDensity(chain, half, window.Length) - window.MeanLogDensity(chain, 0, half);

        // A single log density has a standard deviation of sqrt(dimension / 2), and a mean of several has less.
        double noise = 1 + 0.5 * Math.Sqrt(window.Dimension);
        return OrderStatistics.Quantile(changes, 1 - DriftingShare) > noise || OrderStatistics.Quantile(changes, DriftingShare) < -noise;
    }
}
