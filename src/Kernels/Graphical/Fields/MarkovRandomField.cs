using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Threading;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>
/// An undirected model of discrete nodes, sampled by Gibbs. Nodes and states are numbered from 0. Any number of threads may use it at once.
/// </summary>
/// <remarks>The limits are 10,000 states in a node and 2^26 in all, and 2^22 values in a potential.</remarks>
public sealed class MarkovRandomField
{
    private const int MostStatesInAll = 1 << 26,
        MostStoredValues = 1 << 27;

    /// <summary>The factors that have a zero, which a state must be checked against.</summary>
    private readonly List<LogFactor> constraints = [];

    /// <summary>Builds a field, copying its arguments.</summary>
    /// <param name="stateCounts">The number of states of each node.</param>
    /// <param name="cliques">The potentials. A node in none is uniform.</param>
    /// <exception cref="ArgumentException">
    /// A clique names an unknown node or one twice, or its values are wrong in number, negative, not finite or all zero; or a limit is
    /// passed.
    /// </exception>
    public MarkovRandomField(IEnumerable<int> stateCounts, IEnumerable<CliquePotential> cliques)
    {
        ArgumentNullException.ThrowIfNull(stateCounts);
        ArgumentNullException.ThrowIfNull(cliques);
        StateCounts = [.. stateCounts];
        FirstCell = new int[Count + 1];
        for (int node = 0; node < Count; node++)
        {
            if (
                StateCounts[node] is < 1 or > NetworkGraph.MostStates
                || (FirstCell[node + 1] = FirstCell[node] + StateCounts[node]) > MostStatesInAll
            )
                throw new ArgumentException(
                    Invariant($"Node {node} has {StateCounts[node]} states. ")
                        + Invariant($"Each needs from 1 to {NetworkGraph.MostStates:N0}, with at most {MostStatesInAll:N0} in all."),
                    nameof(stateCounts)
                );
        }

        var factors = new List<LogFactor>();
        var known = new Dictionary<object, (double[] Logs, bool HasZero)>(ReferenceEqualityComparer.Instance);
        long stored = 0;
        foreach (CliquePotential clique in cliques)
        {
            int[] nodes = [.. clique.Nodes ?? []];
            if (NodesProblem(nodes, clique.Values?.Count ?? 0) is { } problem)
                throw new ArgumentException(Invariant($"Clique {factors.Count} {problem}."), nameof(cliques));
            if (!known.TryGetValue(clique.Values!, out (double[] Logs, bool HasZero) table) || !Matches(clique.Values!, table.Logs))
            {
                if (clique.Values!.Any(value => !(value >= 0 && double.IsFinite(value))) || clique.Values!.All(value => value == 0))
                    throw new ArgumentException(
                        Invariant($"The values of clique {factors.Count} must be finite, not negative, and not all zero."),
                        nameof(cliques)
                    );
                if ((stored += (long)clique.Values!.Count * nodes.Length) > MostStoredValues)
                    throw new ArgumentException(
                        Invariant($"With clique {factors.Count} the potentials pass the limit of {MostStoredValues:N0} stored ")
                            + "values. Let equal potentials share an array.",
                        nameof(cliques)
                    );
                known[clique.Values] = table = ([.. clique.Values.Select(value => Math.Log(value))], clique.Values.Contains(0));
            }

            factors.Add(new LogFactor(nodes, table.Logs, factors.Count));
            if (table.HasZero)
                constraints.Add(factors[^1]);
        }

        Blankets = new Blankets(StateCounts, factors, _ => true);
    }

    /// <summary>The number of nodes.</summary>
    public int Count => StateCounts.Length;

    internal int[] StateCounts { get; }

    internal int[] FirstCell { get; }

    internal Blankets Blankets { get; }

    internal IReadOnlyList<LogFactor> Constraints => constraints;

    /// <summary>Estimates every node's distribution given the evidence.</summary>
    /// <exception cref="ArgumentException">An option or the evidence is out of range.</exception>
    /// <exception cref="InvalidOperationException">Warm-up left a chain in a state of probability zero.</exception>
    /// <exception cref="OperationCanceledException">The query was cancelled.</exception>
    public FieldMarginals Query(FieldOptions? options = null)
    {
        options ??= new();
        Require.Between(options.Chains, 8, 65_536);
        Require.Between(options.Draws, 1, int.MaxValue);
        (int[] observed, long seed, XoshiroState[] streams) = Prepare(options);
        var tally = new ChainTally(FirstCell[^1], options.Draws);
        int bits = VectorWidth.Bits;
        Team.For(
            streams.Length,
            options.Threads,
            () => (Chains: new FieldChains(this, observed, bits), Counts: new AlignedBuffer<int>(FirstCell[^1] * FieldChains.Lanes)),
            (own, group) =>
            {
                int used = Math.Min(FieldChains.Lanes, options.Chains - group * FieldChains.Lanes);
                own.Chains.WarmUp(streams[group], used, options);
                own.Counts.Span.Clear();
                for (int sweep = 0; sweep < options.Draws; sweep++)
                {
                    own.Chains.Sweep(options.CancellationToken);
                    own.Chains.Count(own.Counts.Span);
                }

                tally.Add(own.Counts.Span, FieldChains.Lanes, used);
            }
        );
        return new FieldMarginals(this, observed, tally, options with { Seed = seed });
    }

    /// <summary>Starts the chains and warms them up, for callers who want whole configurations.</summary>
    /// <exception cref="ArgumentException">An option or the evidence is out of range.</exception>
    /// <exception cref="InvalidOperationException">Warm-up left a chain in a state of probability zero.</exception>
    /// <exception cref="OperationCanceledException">The warm-up was cancelled.</exception>
    public FieldSampler CreateSampler(FieldOptions? options = null)
    {
        options ??= new();
        Require.Between(options.Chains, 1, 65_536);
        (int[] observed, long seed, XoshiroState[] streams) = Prepare(options);
        FieldChains[] groups = Array.ConvertAll(streams, _ => new FieldChains(this, observed, VectorWidth.Bits));
        Team.For(groups.Length, options.Threads, group =>
            groups[group].WarmUp(streams[group], Math.Min(FieldChains.Lanes, options.Chains - group * FieldChains.Lanes), options)
        );
        return new FieldSampler(groups, Count, options, seed);
    }

    /// <summary>An iterator may refill one array for each clique that it yields.</summary>
    private static bool Matches(IReadOnlyList<double> values, double[] logs)
    {
        for (int i = 0; i < values.Count; i++)
        {
            if (values.Count != logs.Length || Math.Log(values[i]) != logs[i])
                return false;
        }

        return true;
    }

    private string? NodesProblem(int[] nodes, int values)
    {
        double size = 1;
        for (int i = 0; i < nodes.Length; i++)
        {
            if ((uint)nodes[i] >= Count)
                return Invariant($"names node {nodes[i]}, but the nodes run from 0 to {Count - 1}");
            if (Array.IndexOf(nodes, nodes[i]) < i)
                return Invariant($"names node {nodes[i]} twice");
            if ((size *= StateCounts[nodes[i]]) > NetworkGraph.LargestTable)
                return Invariant($"passes the limit of {NetworkGraph.LargestTable:N0} values");
        }

        return nodes.Length == 0 ? "has no nodes"
            : values != size ? Invariant($"needs {size} values, but has {values}")
            : null;
    }

    private (int[] Observed, long Seed, XoshiroState[] Streams) Prepare(FieldOptions options)
    {
        Require.Between(options.Warmup, 0, int.MaxValue);
        ArgumentNullException.ThrowIfNull(options.Evidence);
        var observed = new int[Count];
        Array.Fill(observed, -1);
        foreach ((int node, int state) in options.Evidence)
        {
            if ((uint)node >= Count)
                throw new ArgumentException(
                    Invariant($"The evidence names node {node}, but the nodes run from 0 to {Count - 1}."),
                    nameof(options)
                );
            if ((uint)state >= StateCounts[node])
                throw new ArgumentException(
                    Invariant($"The evidence puts node {node} in state {state}, but its states run from 0 to {StateCounts[node] - 1}."),
                    nameof(options)
                );
            observed[node] = state;
        }

        long seed = options.Begin();
        return (observed, seed, RandomStreams.Numbered(seed, (options.Chains - 1) / FieldChains.Lanes + 1));
    }
}
