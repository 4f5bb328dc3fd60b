using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using FastSampling.Models;
using FastSampling.Posteriors;
using FastSampling.Simd;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>Value and gradient on the natural scale, for each chain: generated, hand-written for 512 bits, and plain scalar.</summary>
public class GradientBenchmarks
{
    private const int Lanes = 8;

    private Evaluator<Lanes512> evaluator = null!;
    private AlignedBuffer<Lanes512> point,
        gradient;
    private Func<Vector512<double>> handWritten = null!;
    private Func<double> scalar = null!;

    [Params("garch", "wells", "diamonds")]
    public string Posterior { get; set; } = "";

    [GlobalSetup]
    public void SetUp()
    {
        var reference = new ReferencePosterior(Posterior);
        evaluator = new Evaluator<Lanes512>(reference.CreateModel().Compiled);
        int length = evaluator.Model.Layout.QuantityCount;
        (point, gradient) = (new(length), new(length));
        double[] q = [.. Enumerable.Range(0, length).Select(i => 0.3 + 0.02 * i)],
            slopes = new double[length];
        for (int i = 0; i < length; i++)
            point.Span[i] = q[i];

        if (Posterior == "garch")
        {
            (double[] y, double sigma1) = (reference.Read<double[]>("y"), reference.Read<double>("sigma1"));
            var tape = new AlignedBuffer<Vector512<double>>(2 * y.Length);
            handWritten = () => HandWritten.Garch(y, sigma1, Vectors(point), Vectors(gradient), tape.Span);
            scalar = () => NaiveScalar.Garch(y, sigma1, q, slopes);
        }
        else
        {
            double[,] x = reference.Matrix("x");
            int[] switched = Posterior == "wells" ? reference.Read<int[]>("switched") : [];
            double[] flat = [.. x.Cast<double>()],
                y = Posterior == "wells" ? [.. switched.Select(k => 1.0 - 2 * k)] : reference.Read<double[]>("y");
            handWritten =
                Posterior == "wells"
                    ? () => HandWritten.Wells(flat, y, Vectors(point), Vectors(gradient))
                    : () => HandWritten.Diamonds(flat, y, Vectors(point), Vectors(gradient));
            scalar = Posterior == "wells" ? () => NaiveScalar.Wells(x, switched, q, slopes) : () => NaiveScalar.Diamonds(x, y, q, slopes);
        }

        double[] generated = [Generated(), .. gradient.Span.ToArray().Select(slope => slope[0])];
        RequireSame(generated, [HandWritten512(), .. gradient.Span.ToArray().Select(slope => slope[0])]);
        RequireSame(generated, [Scalar(), .. slopes]);
    }

    [Benchmark(OperationsPerInvoke = Lanes)]
    public double Generated() => evaluator.NaturalGradient(point.Span, gradient.Span)[0];

    [Benchmark(OperationsPerInvoke = Lanes, Baseline = true)]
    public double HandWritten512() => handWritten()[0];

    [Benchmark]
    public double Scalar() => scalar();

    private static Span<Vector512<double>> Vectors(AlignedBuffer<Lanes512> buffer) =>
        MemoryMarshal.Cast<Lanes512, Vector512<double>>(buffer.Span);

    private static void RequireSame(double[] generated, double[] peer)
    {
        if (!generated.Zip(peer).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-9 * (1 + Math.Abs(pair.First))))
            throw new InvalidOperationException(
                $"A peer computes something else: {string.Join(", ", generated)} against {string.Join(", ", peer)}."
            );
    }
}
