using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Shows one lane at a time to code that is written for plain doubles.</summary>
internal sealed class LaneView<T>(int length)
    where T : unmanaged, ILanes<T>
{
    private readonly double[] values = new double[length];

    /// <summary>Reseeded from the lane's own stream at each <see cref="Open"/>, so that stream is all that a checkpoint needs.</summary>
    public XoshiroRandom Random { get; } = new(0);

    public Span<double> Open(Span<T> state, int lane, T keys)
    {
        Random.Reseed(BitConverter.DoubleToInt64Bits(keys[lane]));
        Span<double> cells = LaneSpan.Doubles(state);
        for (int i = 0; i < values.Length; i++)
            values[i] = cells[i * T.Count + lane];
        return values;
    }

    public void WriteBack(Span<T> state, int lane)
    {
        Span<double> cells = LaneSpan.Doubles(state);
        for (int i = 0; i < values.Length; i++)
            cells[i * T.Count + lane] = values[i];
    }
}
