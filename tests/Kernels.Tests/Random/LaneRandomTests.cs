using FastSampling.Distributions;
using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Tests.Distributions;

namespace FastSampling.Tests.Randomness;

/// <summary><see cref="Fit"/> states the null hypothesis and false-alarm rate.</summary>
public sealed class LaneRandomTests
{
    private static readonly double[] Shapes = [0.001, 2.5, 1, 0.4, 1e12, 30, 0.999, 1.1];
    private static readonly double[] Seconds = [0.003, 0.2, 1, 7, 1e12, 2, 0.5, 1e6];

    [Fact]
    public void Each_lane_follows_its_own_parameters()
    {
        double[][][] lanes = Run<Lanes512>(Shapes, 10_000);
        for (int lane = 0; lane < 8; lane++)
        {
            object[] expected =
            [
                new Uniform(0, 1),
                new Normal(0, 1),
                new Normal(0, 1),
                new Normal(0, 1),
                new Exponential(1),
                new Gamma(Shapes[lane], 1),
                new Beta(Shapes[lane], Seconds[lane]),
            ];
            for (int kind = 0; kind < expected.Length; kind++)
                Fit.Check(lanes[lane].Select(draws => draws[kind]).ToArray(), expected[kind]);
        }
    }

    [Fact]
    public void A_lane_does_not_depend_on_the_width_or_on_other_lanes()
    {
        double[][][] wide = Run<Lanes512>(Shapes, 300);
        Assert.Equal(wide, Run<Lanes256>(Shapes, 300));
        Assert.Equal(wide, Run<Lanes128>(Shapes, 300));

        double[][][] amongInvalid = Run<Lanes512>([0, 2.5, double.NaN, 0.4, -1, double.PositiveInfinity, 1, 1], 300);
        Assert.Equal([wide[1], wide[3]], [amongInvalid[1], amongInvalid[3]]);
        Assert.All([0, 2, 4, 5], lane => Assert.Equal([double.NaN, double.NaN], amongInvalid[lane][0][^2..]));
    }

    [Fact]
    public void Each_lane_is_one_jump_past_the_last()
    {
        XoshiroState next = XoshiroState.FromSeed(3),
            scalar = next;
        var random = new LaneRandom<Lanes512>(ref next);
        Lanes512 bits = random.NextBits();
        for (int lane = 0; lane < 8; lane++, scalar.Jump())
        {
            XoshiroState stream = scalar;
            Assert.Equal(stream.Next(), BitConverter.DoubleToUInt64Bits(bits[lane]));
            Assert.Equal(stream, random.GetState(lane));
        }

        Assert.Equal(scalar, next);
    }

    /// <summary>Eight streams, indexed by stream, step and kind of variate.</summary>
    private static double[][][] Run<T>(double[] shapes, int steps)
        where T : unmanaged, ILanes<T>
    {
        XoshiroState next = XoshiroState.FromSeed(1);
        var streams = new List<double[][]>();
        for (int first = 0; first < 8; first += T.Count)
        {
            var random = new LaneRandom<T>(ref next);
            T a = T.Load(shapes.AsSpan(first)),
                b = T.Load(Seconds.AsSpan(first));
            T[][] draws = new T[steps][];
            for (int step = 0; step < steps; step++)
            {
                draws[step] =
                [
                    random.NextUniform(),
                    default,
                    default,
                    random.NextNormal(),
                    random.NextExponential(),
                    random.NextGamma(a),
                    random.NextBeta(a, b),
                ];
                random.FillNormal(draws[step].AsSpan(1, 2));
            }

            streams.AddRange(
                Enumerable.Range(0, T.Count).Select(lane => draws.Select(step => Array.ConvertAll(step, value => value[lane])).ToArray())
            );
        }

        return [.. streams];
    }
}
