namespace FastSampling.Mcmc;

/// <summary>
/// Learns the time of an HMC trajectory from all the chains. A normal coordinate, and its square too, forgets its start after a
/// quarter of its period, and the period follows from its spread and its speed. The slowest coordinate sets the length.
/// </summary>
internal static class TrajectoryLength
{
    private const double LargestGrowth = 4;

    public static void Update(HamiltonianTuning tuning, Mixing mixing, int draws)
    {
        double[] speeds = tuning.Metric.Variances();
        double slowest = 0,
            fastest = double.PositiveInfinity;
        for (int i = 0; i < speeds.Length; i++)
        {
            double time = Math.Sqrt(mixing.Variances[i] / speeds[i]);
            (slowest, fastest) = (Math.Max(slowest, time), Math.Min(fastest, time));
        }

        // The extremes of many noisy estimates lie about this far out when all are the same.
        double luck = 1 + Math.Sqrt(Math.Log(speeds.Length) / draws);
        slowest /= luck;

        // A whitened normal has a time of one. Anything slower is curved or has long tails, and does best with up to half as much again.
        double allowance = tuning.IsWhitened ? Math.Clamp(1 + 2.5 * (slowest - 1.04), 1, 1.5) : 1;
        double length = Math.Min(allowance * Math.PI / 2 * slowest, LargestGrowth * Math.Max(tuning.Length, tuning.StepSize));
        tuning.Length = Math.Min(
            Math.Max(length, tuning.IsWhitened ? Math.PI / 2 : tuning.StepSize),
            tuning.StepSize * (1 << tuning.MaxDepth)
        );

        // Faster coordinates turn further, and would come back to their start or its mirror image if the length did not vary.
        tuning.Jitter = fastest > 0 ? Math.Clamp(0.2 + allowance * slowest / (fastest * luck) - 1, 0.2, 0.5) : 0.5;
    }
}
