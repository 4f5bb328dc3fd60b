using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// The U-turn criterion (Betancourt 2017) without recursion. A stretch of trajectory is summed up by its first, last and total
/// momentum. Level k holds a finished stretch of 2^k points that waits for its sibling; the <em>current</em> stretch ends at the
/// newest point, whose momentum the caller holds.
/// </summary>
internal sealed class UTurnStack<T>(int dimension, int maxDepth)
    where T : unmanaged, ILanes<T>
{
    private readonly AlignedBuffer<T> levels = new(3 * dimension * (maxDepth + 1));
    private readonly AlignedBuffer<T> first = new(dimension);
    private readonly AlignedBuffer<T> total = new(dimension);

    /// <summary>Makes the newest point alone the current stretch.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Begin(T lanes, ReadOnlySpan<T> momentum)
    {
        SpanMath.CopyWhere(lanes, momentum, first.Span);
        SpanMath.CopyWhere(lanes, momentum, total.Span);
    }

    /// <summary>
    /// Joins a level's stretch to the front of the current one, and returns the lanes that turn back on themselves. Beside the
    /// whole, each half is tested with the nearest point of the other, or a turn that falls on the join would be missed.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public T Join(T lanes, int level, ReadOnlySpan<T> last)
    {
        ReadOnlySpan<T> earlier = levels.Span.Slice(3 * dimension * level, 3 * dimension);
        Span<T> firsts = first.Span[..last.Length],
            totals = total.Span[..last.Length];
        T wholeStart = 0.0,
            wholeEnd = 0.0,
            leftStart = 0.0,
            leftEnd = 0.0,
            rightStart = 0.0,
            rightEnd = 0.0;
        for (int i = 0; i < last.Length; i++)
        {
            T earlierFirst = earlier[3 * i],
                earlierLast = earlier[3 * i + 1],
                earlierTotal = earlier[3 * i + 2];
            T whole = earlierTotal + totals[i],
                left = earlierTotal + firsts[i],
                right = totals[i] + earlierLast;
            wholeStart = T.MultiplyAdd(whole, earlierFirst, wholeStart);
            wholeEnd = T.MultiplyAdd(whole, last[i], wholeEnd);
            leftStart = T.MultiplyAdd(left, earlierFirst, leftStart);
            leftEnd = T.MultiplyAdd(left, firsts[i], leftEnd);
            rightStart = T.MultiplyAdd(right, earlierLast, rightStart);
            rightEnd = T.MultiplyAdd(right, last[i], rightEnd);
            firsts[i] = T.Where(lanes, earlierFirst, firsts[i]);
            totals[i] = T.Where(lanes, whole, totals[i]);
        }

        T onward = (wholeStart > 0.0) & (wholeEnd > 0.0) & (leftStart > 0.0) & (leftEnd > 0.0) & (rightStart > 0.0) & (rightEnd > 0.0);
        return lanes & ~onward;
    }

    /// <summary>Reverses time in the current stretch, so that its other end becomes the one that grows.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Reverse(T lanes, Span<T> last)
    {
        Span<T> firsts = first.Span[..last.Length],
            totals = total.Span[..last.Length];
        for (int i = 0; i < last.Length; i++)
        {
            (firsts[i], last[i]) = (T.Where(lanes, -last[i], firsts[i]), T.Where(lanes, -firsts[i], last[i]));
            totals[i] = T.Where(lanes, -totals[i], totals[i]);
        }
    }

    /// <summary>Puts the current stretch on a level to wait.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Store(T lanes, int level, ReadOnlySpan<T> last)
    {
        Span<T> stored = levels.Span.Slice(3 * dimension * level, 3 * dimension),
            firsts = first.Span[..last.Length],
            totals = total.Span[..last.Length];
        for (int i = 0; i < last.Length; i++)
        {
            stored[3 * i] = T.Where(lanes, firsts[i], stored[3 * i]);
            stored[3 * i + 1] = T.Where(lanes, last[i], stored[3 * i + 1]);
            stored[3 * i + 2] = T.Where(lanes, totals[i], stored[3 * i + 2]);
        }
    }
}
