using FastSampling.Distributions;

namespace FastSampling;

/// <summary>How to run tempered sequential Monte Carlo.</summary>
public sealed record SmcOptions : MonteCarloOptions
{
    /// <summary>
    /// The distribution to start from, on the natural scale; the prior is the usual choice. It must cover every mode. A univariate
    /// one is used for every element of every unknown. Null takes a wide normal on the unconstrained scale or, if that
    /// loses mass that short Markov chains found, a t fitted to those chains.
    /// </summary>
    public IDistribution? Start { get; init; }

    /// <summary>The particles in each replicate, at least 64, rounded up to a multiple of 8. The default is 1,024.</summary>
    public int Particles { get; init; } = 1024;

    /// <summary>The number of independent populations, from 2 to 1,024. Their spread gives the standard errors. The default is 8.</summary>
    public int Replicates { get; init; } = 8;

    /// <summary>
    /// The share of the effective sample size that each stage keeps, from 0.1 to 0.99. Higher means more stages. The default is 0.7.
    /// </summary>
    public double EssFraction { get; init; } = 0.7;

    /// <summary>
    /// The most sweeps of Metropolis moves at a stage. It stops sooner once the particles have forgotten where they were. The default is
    /// 50.
    /// </summary>
    public int MaxSweeps { get; init; } = 50;

    /// <summary>Whether the pilot chains that place the start begin with a search for modes. The default is true.</summary>
    public bool SearchForModes { get; init; } = true;

    private protected override void Validate()
    {
        Require.That(Particles is >= 64 and <= 1 << 24, Particles, "from 64 to 16,777,216");
        Require.That(Replicates is >= 2 and <= 1024, Replicates, "from 2 to 1,024");
        Require.That(EssFraction is >= 0.1 and <= 0.99, EssFraction, "from 0.1 to 0.99");
        Require.That(MaxSweeps >= 1, MaxSweeps, "at least 1");
    }
}
