using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using FastSampling.Randomness;
using FastSampling.Threading;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Hands out blocks in order, while threads make them a round ahead. Nothing that the reader sees depends on the threads.
/// </summary>
internal sealed class BlockStream : IParallelWork
{
    private const int MostThreads = 64;
    private const int BlocksPerThread = 32;
    private const int CellsAhead = 1 << 20;

    private readonly IBlockMaker[] makers;
    private readonly XoshiroRandom[] randoms;
    private readonly Block[] blocks;
    private readonly Team team;
    private readonly long key;
    private readonly CancellationToken cancellation;
    private long first;
    private int made,
        read,
        claimed;

    public BlockStream(int columns, long key, MonteCarloOptions options, Func<IBlockMaker> newMaker)
    {
        (this.key, cancellation, BlockSize) = (key, options.CancellationToken, Block.SizeFor(columns));
        int threads = Math.Min(options.Threads, MostThreads);
        team = new Team(threads);
        team.StartThreads();
        makers = new IBlockMaker[threads];
        randoms = new XoshiroRandom[threads];
        for (int i = 0; i < threads; i++)
            (makers[i], randoms[i]) = (newMaker(), new XoshiroRandom(0));
        blocks = new Block[threads == 1 ? 1 : Math.Clamp(CellsAhead / BlockSize / (columns + 1), threads, threads * BlocksPerThread)];
        for (int i = 0; i < blocks.Length; i++)
            blocks[i] = new Block(columns);
    }

    public int BlockSize { get; }

    /// <summary>The next block, valid until the next call. One that failed throws now, and at every later call.</summary>
    /// <param name="wanted">About how many more points the reader will need, so that little is made in vain.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Block Next(double wanted)
    {
        cancellation.ThrowIfCancellationRequested();
        if (read == made)
        {
            first += made;
            (made, read, claimed) = ((int)Math.Clamp(Math.Ceiling(wanted / BlockSize), 1, blocks.Length), 0, 0);
            team.Run(this, Math.Min(made, makers.Length), isLong: made > makers.Length);
            cancellation.ThrowIfCancellationRequested();
        }

        blocks[read].Failure?.Throw();
        return blocks[read++];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IParallelWork.Run(int part)
    {
        int slot;
        while (!cancellation.IsCancellationRequested && (slot = Interlocked.Increment(ref claimed) - 1) < made)
        {
            try
            {
                randoms[part].Reseed(RandomStreams.Key(key, first + slot));
                makers[part].Make(first + slot, randoms[part], blocks[slot]);
            }
            catch (Exception exception)
            {
                // Held back until the reader gets there, as it would be on one thread.
                blocks[slot].Failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
