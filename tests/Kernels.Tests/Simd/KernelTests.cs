using System.Globalization;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using Xunit.Abstractions;

namespace FastSampling.Tests.Simd;

public sealed class KernelTests(ITestOutputHelper output)
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly Dictionary<string, Kernel> Kernels = new()
    {
        ["Exp"] = new(Math128.Exp, Math256.Exp, Math512.Exp),
        ["Log"] = new(Math128.Log, Math256.Log, Math512.Log),
        ["Log1p"] = new(Math128.Log1p, Math256.Log1p, Math512.Log1p, Special.Log1p),
        ["Log1pUnit"] = new(Math128.Log1pUnit, Math256.Log1pUnit, Math512.Log1pUnit),
        ["Expm1"] = new(Math128.Expm1, Math256.Expm1, Math512.Expm1, Special.Expm1),
        ["SinTurns"] = new(x => Math128.SinCosTurns(x, out _), x => Math256.SinCosTurns(x, out _), x => Math512.SinCosTurns(x, out _)),
        ["CosTurns"] = new(
            x => (Math128.SinCosTurns(x, out var cos), cos).cos,
            x => (Math256.SinCosTurns(x, out var cos), cos).cos,
            x => (Math512.SinCosTurns(x, out var cos), cos).cos
        ),
        ["LogGamma"] = new(Math128.LogGamma, Math256.LogGamma, Math512.LogGamma, Special.LogGamma),
        ["Digamma"] = new(Math128.Digamma, Math256.Digamma, Math512.Digamma, Special.Digamma),
        ["Trigamma"] = new(Math128.Trigamma, Math256.Trigamma, Math512.Trigamma),
        ["Erfc"] = new(Math128.Erfc, Math256.Erfc, Math512.Erfc, Special.Erfc),
    };

    private static readonly ILookup<string, double[]> Exact = File.ReadLines(
            Path.Combine(AppContext.BaseDirectory, "Simd/Fixtures/kernels.txt")
        )
        .Select(line => line.Split(' '))
        .ToLookup(words => words[0], words => words[1..].Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray());

    [Theory]
    [InlineData("Exp", 1.5)]
    [InlineData("Log", 1.5)]
    [InlineData("Log1p", 2)]
    [InlineData("Log1pUnit", 2)]
    [InlineData("Expm1", 2.5)]
    [InlineData("SinTurns", 2.5)]
    [InlineData("CosTurns", 2.5)]
    [InlineData("LogGamma", 8)]
    [InlineData("Digamma", 8)]
    [InlineData("Trigamma", 8)]
    [InlineData("Erfc", 10)]
    [InlineData("LogGammaBelowZero", 10)]
    [InlineData("DigammaBelowZero", 24)]
    [InlineData("TrigammaBelowZero", 10)]
    public void Error_against_mpmath_is_within_so_many_ulps(string name, double limit)
    {
        // Below zero these two have roots that no formula factors out, so the unit there is an ulp of max(|value|, 1).
        double floor = name is "LogGammaBelowZero" or "DigammaBelowZero" ? 1 : 0;
        double[][] rows = [.. Exact[name]];
        foreach (int bits in Widths.All)
        {
            double[] values = Kernels[name.Replace("BelowZero", "", StringComparison.Ordinal)].Map(bits, [.. rows.Select(row => row[0])]);
            var worst = rows.Select(
                    (row, i) => (Ulps: Math.Abs(values[i] - row[1] - row[2]) / Ulp(Math.Max(Math.Abs(row[1]), floor)), At: row[0])
                )
                .MaxBy(error => double.IsNaN(error.Ulps) ? Infinity : error.Ulps);
            output.WriteLine($"{name}, {bits} bits: {worst.Ulps:F2} ulps at {worst.At}, over {rows.Length} points");
            Assert.InRange(worst.Ulps, 0, limit);
        }
    }

    [Fact]
    public void A_lane_has_the_same_bits_whatever_its_neighbours_and_the_width()
    {
        double[] specials =
        [
            0,
            -0.0,
            1,
            2,
            -1,
            -2,
            double.NaN,
            Infinity,
            -Infinity,
            double.Epsilon,
            -double.Epsilon,
            double.MaxValue,
            double.MinValue,
        ];
        double[] points = [.. Exact.SelectMany(rows => rows.Take(150).Select(row => row[0])), .. specials];
        new XoshiroRandom(1).Shuffle(points);
        foreach ((string name, Kernel kernel) in Kernels)
        {
            double[] inputs = name is "SinTurns" or "CosTurns" or "Log1pUnit" ? [.. points.Where(x => x is >= 0 and <= 1)] : points;
            long[] alone = [.. inputs.Select(x => Bits(kernel.Scalar?.Invoke(x) ?? kernel.Narrow(Vector128.Create(x))[0]))];
            foreach (int bits in Widths.All)
                Assert.Equal(alone, kernel.Map(bits, inputs).Select(Bits));
        }
    }

    [Theory]
    [InlineData(
        "Exp",
        new[] { 0, 1, -Infinity, 0, Infinity, Infinity, 709.79, Infinity, -745.2, 0, -745, double.Epsilon, -1e300, 0, 1e300, Infinity }
    )]
    [InlineData(
        "Log",
        new[]
        {
            1,
            0,
            0,
            -Infinity,
            -0.0,
            -Infinity,
            Infinity,
            Infinity,
            -1,
            double.NaN,
            -Infinity,
            double.NaN,
            -double.Epsilon,
            double.NaN,
        }
    )]
    [InlineData(
        "Log1p",
        new[] { 0, 0, -0.0, -0.0, 3e-18, 3e-18, -1, -Infinity, -2, double.NaN, Infinity, Infinity, -Infinity, double.NaN }
    )]
    [InlineData("Expm1", new[] { 0, 0, -0.0, -0.0, 3e-18, 3e-18, -Infinity, -1, -50, -1, Infinity, Infinity, 709.79, Infinity })]
    [InlineData(
        "LogGamma",
        new[]
        {
            1,
            0,
            2,
            0,
            0,
            Infinity,
            -0.0,
            Infinity,
            -3,
            Infinity,
            -1e300,
            Infinity,
            Infinity,
            Infinity,
            -Infinity,
            Infinity,
            1e308,
            Infinity,
        }
    )]
    [InlineData(
        "Digamma",
        new[] { 0, -Infinity, -0.0, Infinity, -3, double.NaN, -1e300, double.NaN, Infinity, Infinity, -Infinity, double.NaN }
    )]
    [InlineData("Trigamma", new[] { 0, Infinity, -0.0, Infinity, -3, Infinity, Infinity, 0, -Infinity, double.NaN })]
    [InlineData("Erfc", new[] { 0, 1, -0.0, 1, 27.3, 0, Infinity, 0, -7, 2, -Infinity, 2 })]
    public void Special_values_are_exact(string name, double[] pairs)
    {
        double[] inputs = [double.NaN, .. pairs.Chunk(2).Select(pair => pair[0])],
            expected = [double.NaN, .. pairs.Chunk(2).Select(pair => pair[1])];
        foreach (int bits in Widths.All)
            Assert.Equal(expected.Select(Bits), Kernels[name].Map(bits, inputs).Select(Bits));
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void Exp_falls_steadily_through_the_subnormals_to_zero(int bits)
    {
        double[] values = Kernels["Exp"].Map(bits, [.. Enumerable.Range(0, 3801).Select(i => -746 + 0.01 * i)]);
        Assert.Equal(values.Order(), values);
        Assert.Equal(0, Bits(values[0]));
    }

    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value);

    private static double Ulp(double size) => Math.BitIncrement(size) - size;

    private sealed record Kernel(
        Func<Vector128<double>, Vector128<double>> Narrow,
        Func<Vector256<double>, Vector256<double>> Middle,
        Func<Vector512<double>, Vector512<double>> Wide,
        Func<double, double>? Scalar = null
    )
    {
        public double[] Map(int bits, double[] inputs)
        {
            double[] values = [.. inputs, .. new double[8]];
            for (int i = 0; i < inputs.Length; i += bits / 64)
            {
                if (bits == 512)
                    Wide(Vector512.Create(values, i)).CopyTo(values, i);
                else if (bits == 256)
                    Middle(Vector256.Create(values, i)).CopyTo(values, i);
                else
                    Narrow(Vector128.Create(values, i)).CopyTo(values, i);
            }

            return values[..inputs.Length];
        }
    }
}
