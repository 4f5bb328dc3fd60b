using FastSampling.Models;
using FastSampling.MonteCarlo;
using FastSampling.Simd;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>The vector shortcuts against the scalar definitions that they stand for.</summary>
public class ColumnTests
{
    [Theory]
    [ClassData(typeof(Widths))]
    public void Acceptance_is_exact_even_at_near_ties(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        var random = new XoshiroRandom(1);
        double[] uniforms = [.. Enumerable.Range(0, 80_000).Select(_ => Math.Exp(-36 * Math.Pow(random.NextDouble(), 3)))];
        double[] logWeights =
        [
            .. uniforms.Select(u => 7 + Math.Log(u) + (random.Next(2) * 2 - 1) * Math.Pow(10, -4 * random.NextDouble())),
        ];
        (logWeights[0], logWeights[9], logWeights[18]) = (double.NaN, double.NegativeInfinity, double.PositiveInfinity);
        double[] expected = [.. uniforms.Where((u, i) => u < Math.Exp(logWeights[i] - 7))],
            mask = [.. uniforms];

        int count = WeightKernels.Accept(logWeights, 7, mask);
        Compaction.Compact(mask, uniforms);
        Assert.Equal(expected, uniforms[..count]);
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void The_largest_value_is_NaN_only_if_one_is(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        for (int place = 0; place < 24; place++)
        {
            foreach (double odd in (double[])[double.NaN, double.PositiveInfinity, 5])
            {
                double[] values =
                [
                    .. Enumerable
                        .Range(0, 24)
                        .Select(i =>
                            i == place ? odd
                            : i % 3 == 0 ? double.NegativeInfinity
                            : -i
                        ),
                ];
                Assert.Equal(odd, SpanMath.Max(values));
                Assert.Equal(odd, WeightKernels.LogRatio(values, new double[24]));
            }
        }
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void A_point_on_or_beyond_a_bound_never_reaches_the_function(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        foreach (
            (double lower, double upper, double inside) in ((double, double, double)[])
                [(0, 1, 0.5), (-0.0, double.PositiveInfinity, 1), (-1, 0, -0.5), (double.NegativeInfinity, -0.0, -1)]
        )
        {
            ColumnModel model = ColumnModel.For(
                FunctionModel.From(x => x == inside ? 1 : throw new InvalidOperationException(), lower, upper).Compiled
            );
            foreach (
                double outside in (double[])
                    [0, -0.0, lower, upper, double.NaN, -double.NaN, double.NegativeInfinity, double.PositiveInfinity]
            )
            {
                var points = new Columns(1, 16);
                var values = new double[16];
                points[0].Fill(inside);
                points[0][11] = outside;
                model.Evaluate(points, values);
                Assert.Equal(Enumerable.Range(0, 16).Select(i => i == 11 ? double.NegativeInfinity : 1), values);
            }
        }
    }
}
