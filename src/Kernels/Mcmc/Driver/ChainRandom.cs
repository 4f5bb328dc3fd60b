using System.Runtime.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>Random variates for a vector of chains. Each lane's come from its own chain's stream.</summary>
/// <remarks>
/// Each call draws for every lane. A kernel that makes the number of calls depend on the lanes' values is still correct,
/// but its draws then depend on the vector width.
/// </remarks>
/// <typeparam name="T">The lane type.</typeparam>
public sealed class ChainRandom<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// The vectors that it needs at the end of the chains' state, so that a checkpoint holds the variates made in advance.
    /// </summary>
    internal const int Slots = 2 * Batch + 2;

    // One logarithm is a long chain of dependent instructions. The processor overlaps those of a batch.
    private const int Batch = 32;

    private readonly ChainGroup<T> group;
    private readonly AlignedBuffer<T> batches;
    private int normalsLeft;
    private int exponentialsLeft;

    internal ChainRandom(ChainGroup<T> group) => (this.group, batches) = (group, group.StateTail(Slots));

    /// <summary>The streams themselves.</summary>
    internal ref LaneRandom<T> Streams => ref group.Random;

    /// <summary>Uniform variates strictly between 0 and 1.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public T NextUniform() => Streams.NextUniform();

    /// <summary>Standard normal variates.</summary>
    [MethodImpl(AggressiveInlining)]
    public T NextNormal()
    {
        if (normalsLeft == 0)
            MakeNormals();
        return batches.Span[--normalsLeft];
    }

    /// <summary>Exponential variates with rate 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public T NextExponential()
    {
        ReadyExponential();
        return TakeExponential();
    }

    /// <summary>
    /// Gamma variates with rate 1; divide them by the rate. A shape that is not positive and finite gives NaN in its lane.
    /// </summary>
    [MethodImpl(NoInlining)]
    public T NextGamma(T shape) => Streams.NextGamma(shape);

    /// <summary>Beta variates. A shape that is not positive and finite gives NaN in its lane.</summary>
    [MethodImpl(NoInlining)]
    public T NextBeta(T a, T b) => Streams.NextBeta(a, b);

    /// <summary>The half of <see cref="NextExponential"/> that may make a call, for a place where that spills no registers.</summary>
    [MethodImpl(AggressiveInlining)]
    internal void ReadyExponential()
    {
        if (exponentialsLeft == 0)
            MakeExponentials();
    }

    [MethodImpl(AggressiveInlining)]
    internal T TakeExponential() => batches.Span[Batch + --exponentialsLeft];

    /// <summary>Takes as many normals and exponentials as are ready, up to a limit. Use them from the last to the first.</summary>
    [MethodImpl(AggressiveInlining)]
    internal void TakePairs(long most, out ReadOnlySpan<T> normals, out ReadOnlySpan<T> exponentials)
    {
        ReadyExponential();
        if (normalsLeft == 0)
            MakeNormals();
        int count = (int)Math.Min(most, Math.Min(normalsLeft, exponentialsLeft));
        normals = batches.Span.Slice(normalsLeft -= count, count);
        exponentials = batches.Span.Slice(Batch + (exponentialsLeft -= count), count);
    }

    [MethodImpl(AggressiveInlining)]
    internal void FillNormal(Span<T> destination)
    {
        for (int i = 0; i < destination.Length; i++)
            destination[i] = NextNormal();
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    internal void FillUniform(Span<T> destination)
    {
        LaneRandom<T> local = Streams;
        foreach (ref T value in destination)
            value = local.NextUniform();
        Streams = local;
    }

    /// <summary>Takes up the counts that <see cref="Save"/> left in the state.</summary>
    internal void Load() => (normalsLeft, exponentialsLeft) = ((int)batches.Span[^2][0], (int)batches.Span[^1][0]);

    internal void Save() => (batches.Span[^2], batches.Span[^1]) = (normalsLeft, exponentialsLeft);

    /// <summary>One logarithm gives two: a gamma variate of shape 2, cut at a uniform point, falls into independent exponentials.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void FillExponential(Span<T> destination)
    {
        Span<T> first = destination[..(destination.Length / 2)],
            second = destination.Slice(first.Length, first.Length);
        LaneRandom<T> local = Streams;
        for (int i = 0; i < first.Length; i++)
            (first[i], second[i]) = (local.NextUniform() * local.NextUniform(), local.NextUniform());
        Streams = local;
        for (int i = 0; i < first.Length; i++)
        {
            T log = T.Log(first[i]),
                share = second[i];
            (first[i], second[i]) = (-share * log, (share - 1.0) * log);
        }
    }

    /// <summary>Twice an exponential is a squared radius, so one logarithm serves four normals.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void MakeNormals()
    {
        Span<T> first = batches.Span[..(Batch / 2)],
            second = batches.Span[(Batch / 2)..Batch];
        FillExponential(first);
        FillUniform(second);
        for (int i = 0; i < first.Length; i++)
            (first[i], second[i]) = BoxMuller.Pair<T>(first[i] + first[i], second[i], 0.0, 1.0);

        normalsLeft = Batch;
    }

    [MethodImpl(NoInlining)]
    private void MakeExponentials()
    {
        FillExponential(batches.Span.Slice(Batch, Batch));
        exponentialsLeft = Batch;
    }
}
