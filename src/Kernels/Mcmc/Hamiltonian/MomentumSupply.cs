using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// The random numbers of each lane's next tree: its momentum, and a stream for its choices. Lanes begin trees at different
/// times, and normal variates cost as much for one lane as for all, so whenever one runs out every empty lane is restocked.
/// </summary>
internal sealed class MomentumSupply<T>(int dimension)
    where T : unmanaged, ILanes<T>
{
    private readonly AlignedBuffer<T> stock = new(dimension);
    private readonly AlignedBuffer<T> fresh = new(dimension);
    private LaneRandom<T> choices;
    private T stocked;

    /// <summary>Hands out standard normal momenta, scaled, and returns their squared length before scaling.</summary>
    /// <param name="lanes">The lanes that begin a tree.</param>
    /// <param name="willNeed">The lanes that will begin one before the run pauses. Only their streams may advance.</param>
    /// <param name="random">The chains' streams.</param>
    /// <param name="spread">The standard deviation of the momenta.</param>
    /// <param name="momentum">Receives the momenta.</param>
    /// <param name="treeRandom">Receives the streams for the trees.</param>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Take(T lanes, T willNeed, ref LaneRandom<T> random, T spread, Span<T> momentum, ref LaneRandom<T> treeRandom)
    {
        if (T.Any(lanes & ~stocked))
            Restock(willNeed & ~stocked, ref random);

        stocked &= ~lanes;
        treeRandom.KeepAdvance(~lanes, choices);
        T squaredLength = SpanMath.Scale(spread, stock.Span, fresh.Span);
        SpanMath.CopyWhere(lanes, fresh.Span, momentum);
        return squaredLength;
    }

    public void Clear() => stocked = default;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Restock(T lanes, ref LaneRandom<T> random)
    {
        LaneRandom<T> before = random;
        random.FillNormal(fresh.Span);
        random.Split(out LaneRandom<T> streams);
        random.KeepAdvance(lanes, before);
        SpanMath.CopyWhere(lanes, fresh.Span, stock.Span);
        choices.KeepAdvance(~lanes, streams);
        stocked |= lanes;
    }
}
