using FastSampling.Threading;

namespace FastSampling.Graphical;

/// <summary>Warmed-up Gibbs chains on a <see cref="MarkovRandomField"/>, to be advanced and read by one thread at a time.</summary>
public sealed class FieldSampler
{
    /// <summary>Below this many node updates in a group, handing work to other threads costs more than it saves.</summary>
    private const int WorthThreads = 4096;

    private readonly FieldChains[] groups;
    private readonly FieldOptions options;
    private readonly int nodes;

    internal FieldSampler(FieldChains[] groups, int nodes, FieldOptions options, long seed) =>
        (this.groups, this.nodes, this.options, Seed) = (groups, nodes, options, seed);

    /// <summary>The number of chains.</summary>
    public int Chains => options.Chains;

    /// <summary>The seed that repeats these chains.</summary>
    public long Seed { get; }

    /// <summary>Redraws every unobserved node of every chain, <paramref name="count"/> times. On one thread it allocates nothing.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    /// <exception cref="OperationCanceledException">The options' token was cancelled.</exception>
    public void Sweep(int count = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        if (options.Threads > 1 && groups.Length > 1 && (long)count * nodes >= WorthThreads)
        {
            Team.For(groups.Length, options.Threads, SweepOn(count));
            return;
        }

        for (int group = 0; group < groups.Length; group++)
            SweepGroup(group, count);
    }

    /// <summary>The current state of a node in a chain.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such chain or node.</exception>
    public int State(int chain, int node)
    {
        Require.Index(chain, Chains);
        Require.Index(node, nodes);
        return groups[chain / FieldChains.Lanes].State(chain % FieldChains.Lanes, node);
    }

    /// <summary>Kept apart so that only the threaded path allocates a closure.</summary>
    private Action<int> SweepOn(int count) => group => SweepGroup(group, count);

    private void SweepGroup(int group, int count)
    {
        for (int sweep = 0; sweep < count; sweep++)
            groups[group].Sweep(options.CancellationToken);
    }
}
