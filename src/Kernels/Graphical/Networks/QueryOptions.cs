using System.ComponentModel;

namespace FastSampling.Graphical;

/// <summary>How a query's samples are drawn.</summary>
public enum QueryMethod
{
    /// <summary>
    /// Fixes the observed nodes, draws the others from their parents, and weights each sample by the probability of the observations.
    /// </summary>
    LikelihoodWeighting,

    /// <summary>Draws every node from its parents, and keeps the samples that agree with the evidence.</summary>
    LogicSampling,

    /// <summary>Redraws each node given its Markov blanket, and tightly linked nodes as one block. It suits unlikely evidence.</summary>
    Gibbs,
}

/// <summary>Settings for <see cref="BayesianNetwork.Query"/>.</summary>
public sealed record QueryOptions : MonteCarloOptions
{
    /// <summary>The method. The default is likelihood weighting.</summary>
    public QueryMethod Method { get; init; }

    /// <summary>
    /// The number of attempts, rejected ones included, from 1 to 1e10. The default is 100,000.
    /// For Gibbs it counts the kept sweeps of all chains, and is rounded up to give them equal lengths.
    /// </summary>
    public long Draws { get; init; } = 100_000;

    /// <summary>Another name for <see cref="Draws"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public long Samples
    {
        get => Draws;
        init => Draws = value;
    }

    /// <summary>Nodes whose joint distribution is wanted as well as the marginals, with at most 4,096 combinations of states.</summary>
    public IReadOnlyList<string> Joint { get; init; } = [];
}

/// <summary>Settings for <see cref="BayesianNetwork.Sample"/> and <see cref="BayesianNetwork.Fill"/>.</summary>
public sealed record AncestralOptions : MonteCarloOptions { }
