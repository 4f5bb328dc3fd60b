using FastSampling.Distributions;

namespace FastSampling.Graphical;

/// <summary>Settings for fitting a <see cref="GaussianMixture"/>.</summary>
public sealed record MixtureOptions : MonteCarloOptions
{
    /// <summary>The number of components, from 1 to 256. The default is 2.</summary>
    public int Components { get; init; } = 2;

    /// <summary>The Dirichlet concentration of each component's weight, from 1e-10 to 1e10. The default is 1.</summary>
    public double Concentration { get; init; } = 1;

    /// <summary>The prior of each component's mean and precision. Null takes a weak one that is scaled to the data.</summary>
    public NormalWishart? Prior { get; init; }

    /// <summary>The number of chains, from 1 to 1,024. The default is 4.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>The sweeps that each chain discards. The default is 200.</summary>
    public int Warmup { get; init; } = 200;

    /// <summary>The sweeps that each chain keeps. The default is 1,000.</summary>
    public int Draws { get; init; } = 1000;
}
