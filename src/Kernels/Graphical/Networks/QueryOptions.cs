using System.ComponentModel;

namespace FastSampling.Graphical;

/// <summary>How a query is answered.</summary>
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

    /// <summary>
    /// <see cref="Exact"/> if its tables fit <see cref="QueryOptions.MemoryBudget"/>, and otherwise the sampler that can be trusted
    /// with the evidence. <see cref="QueryResult.Method"/> says which.
    /// </summary>
    Automatic,

    /// <summary>
    /// Sums over every state by a junction tree. It refuses if the tables do not fit <see cref="QueryOptions.MemoryBudget"/>.
    /// </summary>
    Exact,

    /// <summary>
    /// Importance sampling from an approximate junction tree that fits <see cref="QueryOptions.MemoryBudget"/>.
    /// It suits unlikely evidence, also where tables have zeros.
    /// </summary>
    MiniBucket,
}

/// <summary>Settings for <see cref="BayesianNetwork.Query"/>.</summary>
public sealed record QueryOptions : MonteCarloOptions
{
    /// <summary>The method. The default is <see cref="QueryMethod.Automatic"/>.</summary>
    public QueryMethod Method { get; init; } = QueryMethod.Automatic;

    /// <summary>
    /// The most bytes for the tables of a junction tree, or of a sampler's approximation to one, counted as 8 for each entry of a clique.
    /// The default is 2^30 (1 GiB). It is checked before they are allocated, and it limits their time too.
    /// </summary>
    public long MemoryBudget { get; init; } = TableBudget.DefaultBytes;

    /// <summary>
    /// The number of attempts, rejected ones included, from 1 to 1e10. The default is 100,000.
    /// For Gibbs it counts the kept sweeps of all chains, and is rounded up to give them equal lengths. Exact inference makes none.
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
public sealed record AncestralOptions : MonteCarloOptions
{
    /// <summary>
    /// The observed state of some nodes, by name. The draws are then exact and independent given them. The default is none.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Evidence { get; init; }

    /// <summary>As <see cref="QueryOptions.MemoryBudget"/>, for the junction tree that draws given <see cref="Evidence"/> need.</summary>
    public long MemoryBudget { get; init; } = TableBudget.DefaultBytes;
}
