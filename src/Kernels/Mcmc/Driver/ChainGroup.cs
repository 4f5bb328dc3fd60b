using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>
/// The chains that share a vector, seen without its width. A chain is its random stream and its <em>state</em>: the
/// position, the <see cref="Statistic"/>s, then whatever else its kernel carries between transitions. Checkpoints and
/// restarts copy exactly that. Spare lanes are copies of the last chain, so they never do anything that it does not.
/// </summary>
internal abstract class ChainGroup(int lanes, int positionLength, int statisticCount, int extraLength)
{
    public int Lanes { get; } = lanes;

    public int PositionLength { get; } = positionLength;

    public int StatisticCount { get; } = statisticCount;

    public int StateLength { get; } = positionLength + statisticCount + extraLength;

    public int FirstChain { get; set; }

    /// <summary>The number of lanes that are not spare.</summary>
    public int Count { get; set; }

    /// <summary>How many draws given to sinks of quantities followed a divergence.</summary>
    public long Divergences { get; set; }

    /// <summary>What the discrete unknowns did in those draws.</summary>
    public abstract DiscreteTally Tally { get; }

    /// <summary>The most draws that are made before they are recorded.</summary>
    public abstract int BlockLength { get; }

    /// <summary>The state: slot <c>s</c> of lane <c>l</c> is at <c>s * Lanes + l</c>.</summary>
    public abstract Span<double> Cells { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Get(int lane, int slot) => Cells[slot * Lanes + lane];

    /// <summary>Writes one slot of a chain, and of the spare lanes if it is the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int lane, int slot, double value)
    {
        Span<double> cells = Cells;
        do cells[slot * Lanes + lane] = value;
        while (++lane >= Count && lane < Lanes);
    }

    public abstract XoshiroState GetStream(int lane);

    public abstract void SetStream(int lane, XoshiroState stream);

    /// <summary>Takes a model of the same method and layout.</summary>
    public abstract void SetModel(CompiledModel model);

    /// <summary>
    /// Recomputes the log density, and anything else in the state that follows from the position. It draws no random numbers.
    /// A log density that is not finite marks a position that the kernel cannot start from.
    /// </summary>
    public abstract void Refresh();

    /// <summary>Computes the quantities once, so that the model's scratch memory has grown before the first draw.</summary>
    public abstract void PrepareRecording();

    /// <summary>Makes <paramref name="count"/> draws, each <paramref name="thin"/> transitions after the last.</summary>
    public abstract void Run(long firstTransition, int count, int thin, DrawSink? sink, long firstDraw);

    /// <summary>
    /// The first half of a <see cref="Run"/> of at most <see cref="BlockLength"/> draws, which touches nothing but the state and the
    /// streams.
    /// </summary>
    /// <exception cref="OperationCanceledException">The signal was raised. The state is half moved.</exception>
    public abstract void Advance(long firstTransition, int count, int thin, StopSignal stop);

    /// <summary>The second half: gives the draws that were just made to the sink.</summary>
    public abstract void Record(int count, DrawSink? sink, long firstDraw);
}

/// <summary>
/// The chains that share a vector. It cuts a run into blocks that stay in the cache, and turns positions into quantities.
/// </summary>
internal abstract class ChainGroup<T> : ChainGroup
    where T : unmanaged, ILanes<T>
{
    private const int BlockVectors = 2048;

    // Draws are turned into quantities so many at a time, which a sink then finds in the first cache.
    private const int DrawsConverted = 32;

    private readonly AlignedBuffer<T> state;

    private readonly AlignedBuffer<T> converted;
    private readonly AlignedBuffer<LaneRandom<T>> random = new(1);
    private readonly int longestBlock;
    private readonly int quantityCount;
    private readonly bool positionIsQuantities;

    // In a reparameterised model, the quantities before the target's are of no interest to a sink.
    private readonly int hiddenCount;
    private AlignedBuffer<T> trace;
    private int blockLength;

    /// <param name="evaluator">The group's own evaluator.</param>
    /// <param name="statisticCount"><see cref="Statistic.BasicCount"/> or <see cref="Statistic.HamiltonianCount"/>.</param>
    /// <param name="extraLength">The number of vectors of state after the statistics.</param>
    /// <param name="naturalScale">Whether the position is the model's quantities, with only the derived ones left to compute.</param>
    /// <param name="inStep">Whether the lanes keep in step, so that short blocks, which take less memory, leave none idle.</param>
    protected ChainGroup(Evaluator<T> evaluator, int statisticCount, int extraLength, bool naturalScale = false, bool inStep = false)
        : base(
            T.Count,
            naturalScale ? evaluator.Model.Layout.QuantityCount : evaluator.Model.Layout.PositionLength,
            statisticCount,
            extraLength
        )
    {
        ModelLayout layout = evaluator.Model.Layout;
        (Evaluator, IsOnNaturalScale, quantityCount) = (evaluator, naturalScale, layout.QuantityCount);
        positionIsQuantities = layout.IsUnconstrained || (naturalScale && !layout.HasDerived);
        longestBlock = Math.Clamp(BlockVectors / (quantityCount + statisticCount), quantityCount > 100_000 ? 1 : 8, 128);
        blockLength = inStep ? Math.Min(longestBlock, DrawsConverted) : longestBlock;
        hiddenCount = evaluator.Model is ReparameterisedModel own ? own.TargetColumn + 1 : 0;
        Tally = new DiscreteTally(evaluator.Model, naturalScale);
        state = new AlignedBuffer<T>(StateLength);
        trace = new AlignedBuffer<T>(blockLength * RowLength);
        converted = positionIsQuantities
            ? default
            : new AlignedBuffer<T>(Math.Min(blockLength, DrawsConverted) * (quantityCount + statisticCount));
    }

    public Evaluator<T> Evaluator { get; }

    public bool IsOnNaturalScale { get; }

    public sealed override DiscreteTally Tally { get; }

    public sealed override int BlockLength => blockLength;

    public Span<T> State
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => state.Span;
    }

    public ref LaneRandom<T> Random
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref random.First;
    }

    /// <summary>The length of the part of the state that is recorded: the position and the statistics.</summary>
    public int RowLength => PositionLength + StatisticCount;

    public sealed override Span<double> Cells
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get => LaneSpan.Doubles(state.Span);
    }

    /// <summary>The last vectors of the state.</summary>
    public AlignedBuffer<T> StateTail(int length) => state.Tail(length);

    public sealed override XoshiroState GetStream(int lane) => Random.GetState(lane);

    public sealed override void SetStream(int lane, XoshiroState stream) => Random.SetState(lane, stream);

    public override void SetModel(CompiledModel model) => Evaluator.Model = model;

    public sealed override void PrepareRecording()
    {
        State[..RowLength].CopyTo(trace.Span);
        Convert(0, 1);
    }

    public sealed override void Run(long firstTransition, int count, int thin, DrawSink? sink, long firstDraw)
    {
        for (int done = 0; done < count; done += blockLength)
        {
            int length = Math.Min(blockLength, count - done);
            Advance(firstTransition + (long)done * thin, length, thin, trace.Span[..(length * RowLength)]);
            Record(length, sink, firstDraw + done);
        }
    }

    public sealed override void Advance(long firstTransition, int count, int thin, StopSignal stop)
    {
        try
        {
            Evaluator.Stop = stop;
            Advance(firstTransition, count, thin, trace.Span[..(count * RowLength)]);
        }
        finally
        {
            Evaluator.Stop = null;
        }
    }

    public sealed override void Record(int count, DrawSink? sink, long firstDraw)
    {
        if (sink is not { WantsQuantities: true })
        {
            sink?.Write(new DrawBlock(this, LaneSpan.Doubles(trace.Span), PositionLength, RowLength * Lanes, firstDraw, count));
            return;
        }

        CountDivergences(count);
        Tally.Add(LaneSpan.Doubles(trace.Span[..(count * RowLength)]), RowLength, Lanes, Count);
        int stride = (quantityCount + StatisticCount) * Lanes;
        for (int done = 0; done < count; done += DrawsConverted)
        {
            int length = Math.Min(DrawsConverted, count - done);
            Span<T> rows = Convert(done, length)[hiddenCount..];
            sink.Write(new DrawBlock(this, LaneSpan.Doubles(rows), quantityCount - hiddenCount, stride, firstDraw + done, length));
        }
    }

    /// <summary>Prepares for a kernel whose lanes do not keep in step.</summary>
    protected void LengthenBlocks() => (blockLength, trace) = (longestBlock, new AlignedBuffer<T>(longestBlock * RowLength));

    /// <summary>
    /// Makes <paramref name="count"/> draws in each lane, and copies the first <see cref="RowLength"/> vectors of the state
    /// into <paramref name="rows"/> after each. How a run is cut into calls must not change the draws.
    /// </summary>
    protected abstract void Advance(long firstTransition, int count, int thin, Span<T> rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountDivergences(int count)
    {
        for (int draw = 0; draw < count && StatisticCount > Statistic.Divergent; draw++)
        {
            uint diverged = T.MaskBits(trace.Span[draw * RowLength + PositionLength + Statistic.Divergent] > 0.0);
            Divergences += uint.PopCount(diverged & ((1u << Count) - 1));
        }
    }

    /// <summary>Returns some of the trace's draws, with quantities in place of positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<T> Convert(int first, int count)
    {
        if (positionIsQuantities)
            return trace.Span[(first * RowLength)..];

        for (int draw = 0; draw < count; draw++)
        {
            Span<T> row = trace.Span.Slice((first + draw) * RowLength, RowLength);
            Span<T> result = converted.Span.Slice(draw * (quantityCount + StatisticCount), quantityCount + StatisticCount);
            if (IsOnNaturalScale)
            {
                row.CopyTo(result);
                Evaluator.Derive(result);
                continue;
            }

            Evaluator.Quantities(row[..PositionLength], result[..quantityCount]);
            for (int i = 0; i < StatisticCount; i++)
                result[quantityCount + i] = row[PositionLength + i];
            if (hiddenCount > 0)
                result[quantityCount + Statistic.LogDensity] = result[hiddenCount - 1];
        }

        return converted.Span;
    }
}
