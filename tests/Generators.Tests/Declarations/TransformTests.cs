using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Tests.Generators;

/// <summary>The transforms of matrices, named bounds, zero sums and covariances, against a Jacobian that is found numerically.</summary>
public sealed partial class TransformTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[,] Scale =
    {
        { 2, 0.3, 0 },
        { 0.3, 1, -0.2 },
        { 0, -0.2, 0.5 },
    };

    private static readonly IModel Model = new AllModel(2, 4.5);

    // The quantities that are fixed by the others.
    private static readonly string[] Dependent =
    [
        .. "shares[0,2] shares[1,2] effect[3] rowEffect[0,2] rowEffect[1,2] sigma[0,1] sigma[0,2] sigma[1,2]".Split(' '),
        .. "factor[0,0] factor[0,1] factor[1,1]".Split(' '),
    ];

    public static TheoryData<int> Seeds => [1, 2, 3, 4];

    [LogDensity]
    public static double All(
        [Data] int rows,
        [Data] double most,
        [Bounded(0, nameof(most))] double low,
        [Bounded(nameof(low), Infinity)] double high,
        [Bounded(nameof(low), nameof(high))] double middle,
        [Bounded(nameof(middle), nameof(most)), Size(2)] double[] inner,
        [Bounded(-Infinity, nameof(middle)), Size(1, 2)] double[,] under,
        [Positive, Size(nameof(rows), 2)] double[,] scales,
        [Simplex, Size(nameof(rows), 3)] double[,] shares,
        [Ordered, Size(2, nameof(rows))] double[,] cuts,
        [Positive, Ordered, Size(2, 2)] ReadOnlySpan<double> rising,
        [SumToZero, Size(4)] double[] effect,
        [SumToZero, Size(2, 3)] double[,] rowEffect,
        [Covariance, Size(3)] double[,] sigma,
        [CholeskyCorrelation, Size(2)] double[,] factor
    )
    {
        double sum = Math.Log(low) + Math.Sin(high * middle) + inner[0] * inner[1] - under[0, 1] * under[0, 0];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < 3; column++)
                sum += scales[row, column % 2] * Math.Log(shares[row, column]) + shares[row, column] * rowEffect[row, column];
        }

        return sum
            + Math.Cos(cuts[0, 1] * cuts[1, 0] + cuts[1, 1] * rising[3] + rising[1] / rising[2])
            + MultivariateNormal.LogPdf(effect.AsSpan(1), [0.1, 0.2, effect[0]], sigma)
            + Wishart.LogPdf(sigma, 5, Scale)
            + sigma[0, 2] * sigma[1, 0]
            + MultivariateNormal.CholeskyLogPdf(inner, [1, 2], [3, high], factor)
            + Lkj.CholeskyLogPdf(factor, 2);
    }

    [LogDensity]
    public static double Plain(
        [Data] int rows,
        [Data] double most,
        [Bounded(0, nameof(most))] double low,
        [Bounded(nameof(low), Infinity)] double high,
        [Bounded(nameof(low), nameof(high))] double middle,
        [Bounded(nameof(middle), nameof(most)), Size(2)] double[] inner,
        [Bounded(-Infinity, nameof(middle)), Size(1, 2)] double[,] under,
        [Positive, Size(nameof(rows), 2)] double[,] scales,
        [Simplex, Size(nameof(rows), 3)] double[,] shares,
        [Ordered, Size(2, nameof(rows))] double[,] cuts,
        [Positive, Ordered, Size(2, 2)] ReadOnlySpan<double> rising,
        [SumToZero, Size(4)] double[] effect,
        [SumToZero, Size(2, 3)] double[,] rowEffect,
        [Covariance, Size(3)] double[,] sigma,
        [CholeskyCorrelation, Size(2)] double[,] factor
    ) => Expect.Opaque(All(rows, most, low, high, middle, inner, under, scales, shares, cuts, rising, effect, rowEffect, sigma, factor));

    [LogDensity]
    public static double Directions([UnitVector, Size(2, 3)] double[,] axis, [UnitVector, Size(2)] double[] heading) =>
        3 * axis[0, 0] * axis[1, 2] + Math.Sin(axis[0, 1] + 2 * heading[1]) + heading[0] * axis[1, 0];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_value_is_the_method_plus_the_log_Jacobian_and_plain_code_agrees(int seed)
    {
        double[] position = Start(seed),
            x = Expect.Quantities(Model, position);
        string[] names = Model.Compiled.Layout.Names;
        double[][] jacobian =
        [
            .. Enumerable
                .Range(0, names.Length)
                .Where(row => !Dependent.Contains(names[row]))
                .Select(row =>
                    position.Select((_, i) => Differences.Slope(at => Expect.Quantities(Model, at)[row], position, i)).ToArray()
                ),
        ];
        Assert.Equal(position.Length, jacobian.Length);

        IModel plain = new PlainModel(2, 4.5);
        Assert.False(plain.Compiled.HasGradient);
        double expected = Lanewise.Evaluate(plain, [x])[0].Value + ConstraintTests.LogDeterminant(jacobian);
        foreach (int bits in Widths.All)
        {
            using var width = VectorWidth.Use(bits);
            Lanewise.Close(expected, Model.Compiled.LogDensity(position), 1e-7, "compiled");
            Lanewise.Close(expected, plain.Compiled.LogDensity(position), 1e-7, "plain");
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_gradient_is_the_numerical_derivative(int seed)
    {
        Expect.Gradient(Model, Start(seed));
        Expect.Gradient(new DirectionsModel(), Expect.Position(new DirectionsModel(), seed));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_position_is_in_the_support_and_maps_back(int seed)
    {
        double[] position = Start(seed),
            back = new double[position.Length];
        Assert.True(Unknowns.Unconstrain(Model.Compiled.Layout, Expect.Quantities(Model, position), back));
        Assert.Equal(position, back, (first, second) => Math.Abs(first - second) < 1e-9);

        IModel directions = new DirectionsModel();
        double[] unit = Expect.Quantities(directions, Expect.Position(directions, seed)),
            again = new double[unit.Length];
        Assert.True(Unknowns.Unconstrain(directions.Compiled.Layout, unit, again));
        Assert.Equal(unit, Expect.Quantities(directions, again), (first, second) => Math.Abs(first - second) < 1e-12);
    }

    [Theory]
    [InlineData("middle", 100, "'middle' must be between 'low' and 'high'")]
    [InlineData("under[0,1]", 100, "'under' must be between -Infinity and 'middle'")]
    [InlineData("shares[1,0]", 1, "'shares' must be positive with a sum of 1 in each row")]
    [InlineData("cuts[1,0]", 100, "'cuts' must be finite and increasing in each row")]
    [InlineData("effect[2]", 100, "'effect' must be finite with a sum of 0,")]
    [InlineData("sigma[0,1]", 100, "'sigma' must be symmetric and positive definite")]
    [InlineData("sigma[2,2]", 1e-9, "'sigma' must be symmetric and positive definite")]
    public void A_value_outside_the_support_is_named(string name, double value, string expected)
    {
        ModelLayout layout = Model.Compiled.Layout;
        double[] x = Expect.Quantities(Model, Start(1));
        Assert.Null(Violation());

        x[Array.IndexOf(layout.Names, name)] = value;
        Assert.Contains(expected, Violation(), StringComparison.Ordinal);
        Assert.False(Unknowns.Unconstrain(layout, x, new double[layout.PositionLength]));

        string? Violation() => FastSampling.Models.Support.Violation<Lanes128>(layout, [.. x.Select(one => (Lanes128)one)], 0);
    }

    [Fact]
    public void The_origin_shows_the_method_a_unit_vector_and_has_no_density()
    {
        Assert.Equal([1, 0, 0, 1, 0, 0, 1, 0], Expect.Quantities(new DirectionsModel(), new double[8]));
        Assert.Equal(-Infinity, new DirectionsModel().LogDensity(new double[8]));
    }

    /// <summary>A position at which 'middle' is below 'most', so that the bounds of 'inner' enclose something.</summary>
    private static double[] Start(int seed)
    {
        double[] position = Expect.Position(Model, seed);
        position[0] -= 1;
        return position;
    }
}
