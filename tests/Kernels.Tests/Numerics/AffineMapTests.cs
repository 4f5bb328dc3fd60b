using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Tests.Numerics;

/// <summary>Small whole numbers and powers of two, so that every result is exact.</summary>
public class AffineMapTests
{
    private static readonly AffineMap Dense = new([1, 2, 3], [2, 0, 0, 1, 4, 0, 0, -3, 0.5]);
    private static readonly AffineMap Diagonal = new([-1, 0, 1], [2, 4, 8]);

    [Fact]
    public void A_point_is_mapped_and_whitened_back()
    {
        double[] point = [1, -1, 2];
        Dense.Apply(point);
        Assert.Equal([3, -1, 7], point);
        Dense.Whiten(point, point);
        Assert.Equal([1, -1, 2], point);
        Assert.Equal(Math.Log(4), Dense.LogDeterminant, 1e-15);
        Assert.Equal(Math.Sqrt(17), Dense.Scale(1));
    }

    [Fact]
    public void A_composition_applies_the_inner_map_first()
    {
        foreach ((AffineMap outer, AffineMap inner) in new[] { (Dense, Diagonal), (Diagonal, Dense), (Dense, Dense), (Diagonal, Diagonal) })
        {
            double[] inTurn = [1, -1, 2],
                atOnce = [.. inTurn];
            inner.Apply(inTurn);
            outer.Apply(inTurn);
            outer.After(inner).Apply(atOnce);
            Assert.Equal(inTurn, atOnce);
        }
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void Columns_agree_with_single_points(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        foreach (AffineMap map in new[] { Dense, Diagonal })
        {
            // At 512 bits that is one block of four vectors and a tail.
            var points = new Columns(3, 40);
            double[][] white = [.. Enumerable.Range(0, 40).Select(i => new double[] { i, 7 - i, i % 5 })];
            for (int i = 0; i < white.Length; i++)
                points.SetPoint(i, white[i]);

            map.Apply(points);
            for (int i = 0; i < white.Length; i++)
            {
                double[] expected = [.. white[i]];
                map.Apply(expected);
                Assert.Equal(expected, points.Point(i));
            }

            double[] squaredLengths = new double[40];
            map.Whiten(points, points, squaredLengths);
            Assert.Equal(white, Enumerable.Range(0, 40).Select(points.Point));
            Assert.Equal(white.Select(z => z.Sum(value => value * value)), squaredLengths);
        }
    }
}
