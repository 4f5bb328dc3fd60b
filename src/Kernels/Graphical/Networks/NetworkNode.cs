namespace FastSampling.Graphical;

/// <summary>A discrete variable of a <see cref="BayesianNetwork"/>, with its probabilities given its parents.</summary>
public sealed class NetworkNode
{
    /// <summary>Copies a node's definition. It is checked when a network is built from it.</summary>
    /// <param name="name">The node's name.</param>
    /// <param name="states">The names of its states.</param>
    /// <param name="parents">The names of its parents. Empty for a root.</param>
    /// <param name="table">
    /// One row of probabilities for each combination of the parents' states, end to end, with the last parent changing fastest.
    /// </param>
    /// <exception cref="ArgumentNullException">An argument is null.</exception>
    public NetworkNode(string name, IEnumerable<string> states, IEnumerable<string> parents, IEnumerable<double> table)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(states);
        ArgumentNullException.ThrowIfNull(parents);
        ArgumentNullException.ThrowIfNull(table);
        Name = name;
        States = [.. states];
        Parents = [.. parents];
        Probabilities = [.. table];
        Table = Probabilities.AsReadOnly();
    }

    /// <summary>The node's name.</summary>
    public string Name { get; }

    /// <summary>The names of its states.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>The names of its parents.</summary>
    public IReadOnlyList<string> Parents { get; }

    /// <summary>The rows of probabilities, end to end, with the last parent changing fastest.</summary>
    public IReadOnlyList<double> Table { get; }

    internal double[] Probabilities { get; }
}
