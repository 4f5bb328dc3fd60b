using System.Text;
using FastSampling.Text;

namespace FastSampling.Graphical;

/// <summary>A directed, acyclic network of discrete nodes. It never changes, and any number of threads may use it at once.</summary>
/// <remarks>
/// The limits are 100,000 nodes, 10,000 states in a node and 500,000 in all, and 2^22 entries in a table and 2^24 in all.
/// </remarks>
public sealed class BayesianNetwork
{
    private const int LargestFile = 500_000_000;
    private readonly NetworkGraph graph;
    private readonly DrawStep[] ancestral;

    /// <summary>Builds a network from nodes in any order. A row that sums to within 0.01 of 1 is renormalised.</summary>
    /// <exception cref="ArgumentException">
    /// A name is unknown or repeated, a table has a wrong size or row, there is a cycle, or a limit is passed.
    /// </exception>
    public BayesianNetwork(IEnumerable<NetworkNode> nodes)
        : this(Check(nodes)) { }

    private BayesianNetwork(NetworkGraph graph)
    {
        this.graph = graph;
        ancestral = DrawStep.Ancestral(graph);
        Nodes = graph.Nodes.AsReadOnly();
    }

    /// <summary>The network's name in a BIF file. The default is "unknown".</summary>
    public string Name
    {
        get;
        init =>
            field = new NameIndex([value]).Problem is { } problem
                ? throw new ArgumentException($"The network has {problem.Reason}.", nameof(value))
                : value;
    } = "unknown";

    /// <summary>The nodes, in the order they were given.</summary>
    public IReadOnlyList<NetworkNode> Nodes { get; }

    /// <summary>What <see cref="ReadBif"/> had to guess about its file. It is empty for a network from anywhere else.</summary>
    public IReadOnlyList<Finding> Findings { get; private set; } = FindingList.None;

    /// <summary>The node with this name.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public NetworkNode this[string name] => Nodes[graph.FindNode(name, nameof(name))];

    /// <summary>Reads a BIF file of at most 500 MB, in UTF-8, UTF-16, UTF-32 or Windows-1252.</summary>
    /// <exception cref="BifFormatException">The file is not a valid network.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static BayesianNetwork ReadBif(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string text;
        bool isGuessed;
        try
        {
            text = TextFile.ReadAllText(path, LargestFile, out isGuessed);
        }
        catch (InvalidDataException exception)
        {
            throw new BifFormatException(exception.Message, exception);
        }

        BayesianNetwork network = Parse(text, path);
        if (isGuessed)
        {
            IEnumerable<string> names = network.Nodes.SelectMany(node => node.States.Prepend(node.Name));
            network.Findings = FindingList.None.With(TextFile.GuessedNames(path, names));
        }

        return network;
    }

    /// <summary>Reads a network from the text of a BIF file.</summary>
    /// <exception cref="BifFormatException">The text is not a valid network.</exception>
    public static BayesianNetwork ParseBif(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Parse(text, path: null);
    }

    /// <summary>Writes the network as BIF in UTF-8, with every digit of its probabilities.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WriteBif(string path) => File.WriteAllText(path, ToBif(), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));

    /// <summary>The text that <see cref="WriteBif"/> writes.</summary>
    public string ToBif() => BifWriter.Write(Name, graph);

    /// <summary>Draws independent samples of the whole network, given <see cref="AncestralOptions.Evidence"/> if there is any.</summary>
    /// <returns>One array for each of <see cref="Nodes"/>, holding the position of its state in each sample.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative, or an option is out of range.</exception>
    /// <exception cref="ArgumentException">The evidence names an unknown node or state.</exception>
    /// <exception cref="InvalidOperationException">The evidence is impossible, or its junction tree does not fit the budget.</exception>
    /// <exception cref="OperationCanceledException">The sampling was cancelled.</exception>
    public int[][] Sample(int count, AncestralOptions? options = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int[][] states = Array.ConvertAll(graph.Nodes, _ => GC.AllocateUninitializedArray<int>(count));
        Fill(states, options);
        return states;
    }

    /// <summary>Does what <see cref="Sample"/> does, into arrays of equal length that the caller owns.</summary>
    /// <exception cref="ArgumentException">
    /// There is not one array of the same length for each node, a node or state is unknown, or an option is out of range.
    /// </exception>
    /// <exception cref="InvalidOperationException">The evidence is impossible, or its junction tree does not fit the budget.</exception>
    /// <exception cref="OperationCanceledException">The sampling was cancelled.</exception>
    public void Fill(int[][] states, AncestralOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(states);
        options ??= new();
        if (states.Length != graph.Count || states.Any(column => column is null || column.Length != states[0].Length))
            throw new ArgumentException("Give one array for each node, all of the same length.", nameof(states));
        AncestralSampling.Fill(graph, ancestral, states, options);
    }

    /// <summary>Finds every node's distribution given the evidence: by default exactly, if the memory budget allows.</summary>
    /// <param name="evidence">The observed state of some nodes, by name. It may be empty.</param>
    /// <param name="options">The method, the memory budget and the number of samples.</param>
    /// <exception cref="ArgumentException">A node or state is unknown, or an option is out of range.</exception>
    /// <exception cref="InvalidOperationException">
    /// The evidence is impossible, or the method cannot give a trustworthy answer. The message says which.
    /// </exception>
    /// <exception cref="OperationCanceledException">The query was cancelled.</exception>
    public QueryResult Query(IReadOnlyDictionary<string, string> evidence, QueryOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(evidence);
        var query = new NetworkQuery(graph, ancestral, evidence, options ?? new());
        return query.Options.Method switch
        {
            QueryMethod.Automatic => AutomaticQuery.Run(query),
            QueryMethod.Exact => ExactInference.TryPlan(query)?.Run() ?? throw new InvalidOperationException(query.Advise(query.ExactNeed)),
            QueryMethod.LikelihoodWeighting or QueryMethod.LogicSampling => WeightedSampling.RunFromPrior(query),
            QueryMethod.MiniBucket => WeightedSampling.Run(query, new MiniBucketProposal(query)),
            QueryMethod.Gibbs => GibbsSampling.Run(query),
            _ => throw new ArgumentOutOfRangeException(nameof(options), "Method is not one of the values of QueryMethod."),
        };
    }

    private static BayesianNetwork Parse(string text, string? path)
    {
        BifDocument document = BifParser.Parse(new BifScanner(text, path));
        return new BayesianNetwork(BifResolver.Resolve(document)) { Name = document.Name };
    }

    private static NetworkGraph Check(IEnumerable<NetworkNode> nodes)
    {
        ArgumentNullException.ThrowIfNull(nodes);
        NetworkNode[] copy = [.. nodes.Select(node => node ?? throw new ArgumentException("A node is null.", nameof(nodes)))];
        return new NetworkGraph(copy, (_, _, message) => new ArgumentException(message, nameof(nodes)));
    }
}
