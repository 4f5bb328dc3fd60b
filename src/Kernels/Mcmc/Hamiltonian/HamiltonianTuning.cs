using FastSampling.Randomness;

namespace FastSampling.Mcmc;

/// <summary>Which Hamiltonian kernel makes the transitions.</summary>
internal enum HamiltonianKernel
{
    Climb,
    Hmc,
    NoUTurn,
}

/// <summary>What all the chains of a Hamiltonian run share. Warm-up changes it between rounds, and nothing does afterwards.</summary>
internal sealed class HamiltonianTuning(int dimension)
{
    public const int LeastDivision = 4,
        MostDivision = 64;

    /// <summary>The <see cref="RetryError"/> of release 0.1.0, whose checkpoints continue with the kernel that they had.</summary>
    public const double FirstRetryError = 8;

    public HamiltonianKernel Kernel { get; set; }

    /// <summary>Whether climbing chains alternate between the shared metric and their own.</summary>
    public bool UsesOwnScales { get; set; }

    public Preconditioner MassMatrix { get; set; } = Preconditioner.Unit(dimension);

    /// <summary>A factor on the whole metric, for a posterior that new data have made narrower or wider.</summary>
    public double Reach { get; set; } = 1;

    /// <summary>Whether the step and metric are learned, so that the whitened posterior has a mean curvature of one.</summary>
    public bool IsWhitened { get; set; }

    /// <summary>The time that one leapfrog step covers. HMC shortens it so that whole steps fill a trajectory.</summary>
    public double StepSize { get; set; } = 1;

    /// <summary>The mean time of an HMC trajectory.</summary>
    public double Length { get; set; } = Math.PI / 2;

    /// <summary>How far a trajectory's time may be from the mean, as a share of it.</summary>
    public double Jitter { get; set; } = 0.5;

    /// <summary>A fixed number of steps for HMC, or zero to follow <see cref="Length"/>.</summary>
    public int Steps { get; set; }

    public int MaxDepth { get; set; } = 10;

    /// <summary>
    /// A trajectory with a larger error in energy met curvature that its step cannot follow, and is tried again with a finer one. A chain
    /// in a narrow tail would otherwise stay there for dozens of draws.
    /// </summary>
    public double RetryError { get; set; } = 5;

    /// <summary>The most that HMC divides its step by, for a trajectory that it cannot follow. It is 4, 16 or 64.</summary>
    public int FinestDivision { get; set; } = LeastDivision;

    /// <summary>How many trajectories make one transition.</summary>
    public int Repeats { get; set; } = 1;

    /// <summary>
    /// The leapfrog step that turns a standard normal's phase by <paramref name="time"/>: a step h turns it by 2 asin(h / 2).
    /// </summary>
    public double LeapfrogStep(double time) => IsWhitened && Kernel != HamiltonianKernel.Climb ? 2 * Math.Sin(time / 2) : time;

    /// <summary>
    /// The steps of HMC's trajectory number <paramref name="index"/>. All chains take the same, so no lane idles (Hoffman, Radul and
    /// Sountsov 2021). The jitter is the golden-ratio sequence, which covers its range evenly and does not depend on the state.
    /// </summary>
    public (int Steps, double Step) Trajectory(long index)
    {
        double uniform = (((ulong)index * XoshiroState.GoldenGamma) >> 11) * (1.0 / (1L << 53));
        if (Steps > 0)
            return (Steps, LeapfrogStep(IsWhitened ? StepSize * (1 - Jitter * uniform) : StepSize));

        double time = Length * (1 + Jitter * (2 * uniform - 1));
        int steps = (int)Math.Clamp(Math.Ceiling(time / StepSize), 1, 1 << MaxDepth);
        return (steps, LeapfrogStep(IsWhitened ? Math.Min(StepSize, time / steps) : StepSize));
    }
}
