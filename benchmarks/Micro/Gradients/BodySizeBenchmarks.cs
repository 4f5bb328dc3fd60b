using BenchmarkDotNet.Attributes;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>
/// The gradient of a straight-line body of 100 operations and of one of 2,000. Times are for each operation, in all eight lanes.
/// </summary>
public partial class BodySizeBenchmarks
{
    private readonly AlignedBuffer<Lanes512> point = new(3),
        gradient = new(3);
    private readonly Evaluator<Lanes512> small = new(((IModel)new SmallModel()).Compiled),
        large = new(((IModel)new LargeModel()).Compiled);

    [LogDensity]
    public static double Small(double x, double y, double z) => Hundred(x, y, z, 1);

    [LogDensity]
    public static double Large(double x, double y, double z) =>
        FiveHundred(x, y, z, 1) + FiveHundred(x, y, z, 2) + FiveHundred(x, y, z, 3) + FiveHundred(x, y, z, 4);

    [GlobalSetup]
    public void SetUp() => point.Span.Fill(0.3);

    [Benchmark(OperationsPerInvoke = 100, Baseline = true)]
    public double Operations100() => small.NaturalGradient(point.Span, gradient.Span)[0];

    [Benchmark(OperationsPerInvoke = 2000)]
    public double Operations2000() => large.NaturalGradient(point.Span, gradient.Span)[0];

    // Nine operations, and a tenth that adds it. Each depends on the constant, so no two terms share any.
    private static double Term(double x, double y, double z, double c)
    {
        double u = (x - c) * y + z,
            v = (y + c) * u - x;
        return u * v * (z - c);
    }

    private static double Fifty(double x, double y, double z, double c) =>
        Term(x, y, z, c) + Term(x, y, z, c + 0.001) + Term(x, y, z, c + 0.002) + Term(x, y, z, c + 0.003) + Term(x, y, z, c + 0.004);

    private static double Hundred(double x, double y, double z, double c) => Fifty(x, y, z, c) + Fifty(x, y, z, c + 0.01);

    private static double FiveHundred(double x, double y, double z, double c) =>
        Hundred(x, y, z, c) + Hundred(x, y, z, c + 0.1) + Hundred(x, y, z, c + 0.2) + Hundred(x, y, z, c + 0.3) + Hundred(x, y, z, c + 0.4);
}
