namespace FastSampling.Graphical;

/// <summary>How a query's samples are drawn.</summary>
public enum QueryMethod
{
    /// <summary>Fixes the observed nodes, draws the others from their parents, and weights each sample by the probability of the observations.</summary>
    LikelihoodWeighting,

    /// <summary>Draws every node from its parents, and keeps the samples that agree with the evidence.</summary>
    LogicSampling,

    /// <summary>Redraws each node given its Markov blanket, and tightly linked nodes as one block. It suits unlikely evidence.</summary>
    Gibbs,
}

/// <summary>Settings for <see cref="BayesianNetwork.Query"/>.</summary>
public sealed record QueryOptions
{
    /// <summary>The method. The default is likelihood weighting.</summary>
    public QueryMethod Method { get; init; }

    /// <summary>
    /// The number of attempts, rejected ones included, from 1 to 1e10. The default is 100,000.
    /// For Gibbs it counts the kept sweeps of all chains, and is rounded up to give them equal lengths.
    /// </summary>
    public long Samples { get; init; } = 100_000;

    /// <summary>Nodes whose joint distribution is wanted as well as the marginals, with at most 4,096 combinations of states.</summary>
    public IReadOnlyList<string> Joint { get; init; } = [];

    /// <summary>Fixes the result, at any vector width and thread count. Null takes a fresh seed.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use. The default is the number of processors.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Stops the query with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}

/// <summary>Settings for <see cref="BayesianNetwork.Sample"/> and <see cref="BayesianNetwork.Fill"/>.</summary>
public sealed record AncestralOptions
{
    /// <summary>Fixes the samples, at any vector width and thread count. Null takes a fresh seed.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use. The default is the number of processors.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Stops the sampling with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
