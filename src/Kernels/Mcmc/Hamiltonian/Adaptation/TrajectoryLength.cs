namespace FastSampling.Mcmc;

/// <summary>
/// Learns the time of an HMC trajectory from all the chains. A normal coordinate, and its square too, forgets its start after a
/// quarter of its period, and the period follows from its spread and its speed. The slowest coordinate sets the length. This stands
/// where Hoffman, Radul and Sountsov climb the gradient of the ChEES criterion, which takes hundreds of transitions.
/// </summary>
internal static class TrajectoryLength
{
    /// <summary>The largest share by which a trajectory's time varies. From half to one and a half periods, no phase is favoured.</summary>
    public const double MostJitter = 0.5;

    // Even where all the coordinates seem to turn together, the estimates are not exact.
    private const double LeastJitter = 0.2;

    private const double QuarterTurn = Math.PI / 2;

    // A window of short trajectories that drifted says little of the true period, so the length grows by steps.
    private const double LargestGrowth = 4;

    // A whitened normal has a time scale of one, within this noise. Anything slower is curved or has long tails, and does best with
    // more than a quarter turn. That allowance grows in proportion, and is full at a time scale of about 1.25.
    private const double NormalTimeScale = 1.04;
    private const double AllowancePerExcess = 2.5;
    private const double LargestAllowance = 1.5;

    public static void Update(HamiltonianTuning tuning, Mixing mixing, int draws)
    {
        (double slowest, double fastest) = TimeScales(tuning, mixing, draws);
        double allowance = tuning.IsWhitened ? Math.Clamp(1 + AllowancePerExcess * (slowest - NormalTimeScale), 1, LargestAllowance) : 1;

        double wanted = allowance * Math.PI / 2 * slowest;
        double reachable = Math.Min(wanted, LargestGrowth * Math.Max(tuning.Length, tuning.StepSize));
        double shortest = tuning.IsWhitened ? QuarterTurn : tuning.StepSize;
        tuning.Length = Math.Min(Math.Max(reachable, shortest), tuning.StepSize * (1 << tuning.MaxDepth));

        // Faster coordinates turn further, and would come back to their start or its mirror image if the length did not vary.
        double quarterTurnsOfFastest = fastest > 0 ? allowance * slowest / fastest : double.PositiveInfinity;
        tuning.Jitter = Math.Clamp(LeastJitter + quarterTurnsOfFastest - 1, LeastJitter, MostJitter);
    }

    /// <summary>The extremes over the coordinates of spread over speed, which is the time for one radian of phase.</summary>
    private static (double Slowest, double Fastest) TimeScales(HamiltonianTuning tuning, Mixing mixing, int draws)
    {
        double[] squaredSpeeds = tuning.MassMatrix.Variances();
        double slowest = 0,
            fastest = double.PositiveInfinity;
        for (int i = 0; i < squaredSpeeds.Length; i++)
        {
            double time = Math.Sqrt(mixing.Ranges[i] / squaredSpeeds[i]);
            (slowest, fastest) = (Math.Max(slowest, time), Math.Min(fastest, time));
        }

        // The extremes of many noisy estimates lie about this far out when all are the same.
        double selectionBias = 1 + Math.Sqrt(Math.Log(squaredSpeeds.Length) / draws);
        return (slowest / selectionBias, fastest * selectionBias);
    }
}
