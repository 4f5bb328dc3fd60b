namespace FastSampling.Tests.Generators;

/// <summary>The vector forms of <see cref="Math"/>'s functions, against the platform's, special values included.</summary>
public sealed partial class MathTests
{
    private static readonly double[] Values =
    [
        0,
        -0.0,
        1,
        -1,
        0.5,
        -1.5,
        2,
        3,
        -3,
        1e-310,
        3e-18,
        0.7853981633974483,
        3.141592653589793,
        40,
        -745,
        12345.678,
        2e6,
        -1e22,
        1e300,
        double.PositiveInfinity,
        double.NegativeInfinity,
        double.NaN,
    ];

    [LogDensity]
    public static double Functions(double x, double y, [Size(9)] Span<double> results)
    {
        ReadOnlySpan<double> all =
        [
            Math.Pow(x, y),
            Math.Sin(x),
            Math.Cos(x),
            Math.Tanh(x),
            Math.Min(x, y),
            Math.Max(x, y),
            Math.Truncate(x),
            x % y,
            (int)x,
        ];
        all.CopyTo(results);
        return 0;
    }

    [Fact]
    public void Each_lane_has_the_platforms_value()
    {
        double[][] points = [.. Values.SelectMany(x => Values.Select(y => (double[])[x, y, .. new double[9]]))];
        foreach ((double[] point, Evaluation actual) in points.Zip(Lanewise.Evaluate(new FunctionsModel(), points)))
        {
            var expected = new double[9];
            Functions(point[0], point[1], expected);
            for (int i = 0; i < expected.Length; i++)
            {
                // A power is exp(y log x), whose error grows with the logarithm of the result.
                double ulps = i == 0 ? 4 + 2 * Math.Abs(Math.Log(Math.Abs(expected[0]))) : 4,
                    found = actual.Quantities[2 + i];
                Assert.True(
                    expected[i].Equals(found)
                        || (
                            double.IsFinite(ulps)
                            && Math.Abs(expected[i] - found) <= ulps * (2.3e-16 * Math.Abs(expected[i]) + double.Epsilon)
                        ),
                    $"Function {i} of {point[0]:R}, {point[1]:R}: expected {expected[i]:R}, got {found:R}"
                );
            }
        }
    }
}
