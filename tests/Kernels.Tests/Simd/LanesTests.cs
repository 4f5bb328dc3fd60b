using FastSampling.Simd;

namespace FastSampling.Tests.Simd;

public sealed class LanesTests
{
    [Fact]
    public void Comparisons_minimum_and_maximum_agree_with_scalar_code_NaN_included()
    {
        Check<Lanes128>();
        Check<Lanes256>();
        Check<Lanes512>();

        [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]
        static void Check<T>()
            where T : unmanaged, ILanes<T>
        {
            double[] values = [double.NaN, -1, 0, 1, double.PositiveInfinity, double.NaN, double.NegativeInfinity, 2];
            double[] twice = [.. values, .. values];
            for (int pair = 0; pair < 64; pair++)
            {
                T left = T.Load(twice.AsSpan(pair / 8)),
                    right = T.Load(twice.AsSpan(pair % 8));
                for (int lane = 0; lane < T.Count; lane++)
                {
                    double x = left[lane],
                        y = right[lane];
                    Assert.Equal([Math.Min(x, y), Math.Max(x, y)], [T.Min(left, right)[lane], T.Max(left, right)[lane]]);
                    T[] masks =
                    [
                        left < right,
                        ~(left < right),
                        ~(left >= right),
                        left <= right,
                        ~(left > right),
                        ~T.Equal(left, right),
                        T.IsFinite(left),
                    ];
                    Assert.Equal(
                        [x < y, !(x < y), !(x >= y), x <= y, !(x > y), x != y, double.IsFinite(x)],
                        masks.Select(mask => mask[lane] != 0)
                    );
                }
            }
        }
    }

    [Theory]
    [ClassData(typeof(Widths))]
    public void A_map_and_a_compaction_touch_exactly_their_span(int bits)
    {
        using var _ = VectorWidth.Use(bits);
        for (int length = 0; length < 35; length++)
        {
            double[] source = [.. Enumerable.Range(0, length).Select(i => i % 3 == 1 ? double.NaN : 0.1 * i)];
            double[] padded = [-1, .. new double[length], -1];
            SpanMath.Exp(source, 0, padded.AsSpan(1, length));
            int kept = Compaction.DropNaN(padded.AsSpan(1, length));

            Assert.Equal(source.Where(double.IsFinite).Select(Math.Exp), padded[1..(1 + kept)], (x, y) => Math.Abs(x - y) < 1e-15 * x);
            Assert.Equal([-1, -1], [padded[0], padded[^1]]);
        }
    }
}
