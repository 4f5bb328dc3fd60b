using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using FastSampling.Distributions;
using FastSampling.Simd;

namespace FastSampling.Benchmarks.Variates;

/// <summary>
/// Exact ways to make a standard normal from the same generator. <c>Fill</c> ships the first and <c>Sample</c> the third.
/// </summary>
public class NormalMethodBenchmarks
{
    private const int Count = 4096;

    private readonly XoshiroRandom random = new(1);
    private readonly Normal normal = new(0, 1);
    private readonly double[] values = new double[Count];

    [Benchmark(Baseline = true, OperationsPerInvoke = Count)]
    public void VectorBoxMuller() => normal.Fill(random, values);

    [Benchmark(OperationsPerInvoke = Count)]
    public void VectorPolar()
    {
        Span<double> first = stackalloc double[256],
            second = stackalloc double[256],
            factors = stackalloc double[256];
        Span<double> rest = values;
        while (!rest.IsEmpty)
        {
            random.FillUniform(first);
            random.FillUniform(second);
            LaneMap.Apply(default(SquaredRadius), first, second, factors);
            LaneMap.Apply(default(CentredIfInside), first, factors, first);
            LaneMap.Apply(default(CentredIfInside), second, factors, second);
            Compaction.DropNaN(first);
            Compaction.DropNaN(second);
            int kept = Math.Min(Compaction.DropNaN(factors), rest.Length / 2);
            LaneMap.Apply(default(PolarFactor), factors[..kept], factors[..kept]);
            LaneMap.Apply(default(Product), first, factors, rest[..kept]);
            LaneMap.Apply(default(Product), second, factors, rest.Slice(kept, kept));
            rest = rest[(2 * kept)..];
        }
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Ziggurat()
    {
        foreach (ref double value in values.AsSpan())
            value = normal.Sample(random);
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void BoxMuller()
    {
        for (int i = 0; i < Count; i += 2)
        {
            double radius = Math.Sqrt(-2 * Math.Log(random.NextOpenUniform()));
            (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
            (values[i], values[i + 1]) = (radius * cos, radius * sin);
        }
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Polar()
    {
        int i = 0;
        while (i < Count)
        {
            double x = 2 * random.NextOpenUniform() - 1,
                y = 2 * random.NextOpenUniform() - 1,
                square = x * x + y * y;
            if (square >= 1)
                continue;
            double factor = Math.Sqrt(-2 * Math.Log(square) / square);
            (values[i++], values[i++]) = (x * factor, y * factor);
        }
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Inversion()
    {
        foreach (ref double value in values.AsSpan())
            value = normal.Quantile(random.NextOpenUniform());
    }

    private readonly struct SquaredRadius : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T u, T v)
            where T : unmanaged, ILanes<T>
        {
            T x = T.MultiplyAdd(u, 2.0, -1.0),
                y = T.MultiplyAdd(v, 2.0, -1.0),
                square = T.MultiplyAdd(x, x, y * y);
            return T.Where(square < 1.0, square, double.NaN);
        }
    }

    private readonly struct CentredIfInside : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T u, T square)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(u, 2.0, T.MultiplyAdd(square, 0.0, -1.0));
    }

    private readonly struct PolarFactor : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T square)
            where T : unmanaged, ILanes<T> => T.Sqrt(-2.0 * T.Log(square) / square);
    }

    private readonly struct Product : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x, T y)
            where T : unmanaged, ILanes<T> => x * y;
    }
}
