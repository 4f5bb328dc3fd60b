using System.ComponentModel;

namespace FastSampling.Graphical;

/// <summary>Settings for <see cref="LdaModel.Fit"/>, which runs on one thread.</summary>
public sealed record LdaOptions : MonteCarloOptions
{
    /// <summary>The number of topics, from 1 to 65,536. The default is 10.</summary>
    public int Topics { get; init; } = 10;

    /// <summary>The Dirichlet concentration of each topic in a document, from 1e-10 to 1e6. The default is 0.1.</summary>
    public double Alpha { get; init; } = 0.1;

    /// <summary>The Dirichlet concentration of each word in a topic, from 1e-10 to 1e6. The default is 0.01.</summary>
    public double Beta { get; init; } = 0.01;

    /// <summary>How many times each token is redrawn. The default is 1,000.</summary>
    public int Draws { get; init; } = 1000;

    /// <summary>Another name for <see cref="Draws"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public int Sweeps
    {
        get => Draws;
        init => Draws = value;
    }

    /// <summary>The sweeps between entries of <see cref="LdaModel.LogLikelihoodTrace"/>, or 0 for no trace. The default is 10.</summary>
    public int TraceInterval { get; init; } = 10;
}

/// <summary>Settings for <see cref="LdaModel.Infer"/>, which runs on one thread.</summary>
public sealed record LdaInferenceOptions : MonteCarloOptions
{
    /// <summary>How many times each token is redrawn. The first half are warm-up. The default is 400.</summary>
    public int Draws { get; init; } = 400;

    /// <summary>Another name for <see cref="Draws"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public int Sweeps
    {
        get => Draws;
        init => Draws = value;
    }
}
