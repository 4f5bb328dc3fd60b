using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;
using FsCheck;
using FsCheck.Xunit;

namespace FastSampling.Tests.Generators;

/// <summary>The transforms, against a Jacobian determinant that is found numerically.</summary>
public sealed partial class ConstraintTests
{
    private const int Dimension = 20;

    // The quantities that are free to move: all but the simplex's last and the factor's diagonal and upper triangle.
    private static readonly int[] Free = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17, 21, 24, 25];

    private static readonly AllModel Model = new(4);

    [LogDensity]
    public static double All(
        [Data] int parts,
        double free,
        [Positive] double positive,
        [Bounded(-2, 5)] double interval,
        [Bounded(1.5, double.PositiveInfinity)] double above,
        [Bounded(double.NegativeInfinity, -3)] double below,
        [Positive, Size(2)] ReadOnlySpan<double> scales,
        [Bounded(0, 1), Size(2)] ReadOnlySpan<double> shares,
        [Simplex, Size(nameof(parts))] ReadOnlySpan<double> simplex,
        [Ordered, Size(3)] ReadOnlySpan<double> ordered,
        [Positive, Ordered, Size(2)] ReadOnlySpan<double> rising,
        [CholeskyCorrelation, Size(3)] ReadOnlySpan<double> factor
    ) =>
        Normal.LogPdf(free, interval, positive)
        + above / below
        + Beta.LogPdf(shares[0], scales[0], scales[1])
        + shares[1] * rising[0] / rising[1]
        + Dirichlet.LogPdf(simplex, [1, scales[0], 3, 0.5])
        + Lkj.CholeskyLogPdf(factor, 2)
        + Math.Sin(Special.Dot(ordered, factor[6..]) + factor[4]);

    public static Arbitrary<double[]> Positions() => Choices.Arbitrary(choose => choose.Reals(Dimension, -2, 2));

    [Property(Arbitrary = [typeof(ConstraintTests)], Replay = "1,3", MaxTest = 30)]
    public void The_value_is_the_method_plus_the_log_Jacobian(double[] position)
    {
        double[] x = Constrain(position);
        double expected =
            All(
                4,
                x[0],
                x[1],
                x[2],
                x[3],
                x[4],
                x.AsSpan(5, 2),
                x.AsSpan(7, 2),
                x.AsSpan(9, 4),
                x.AsSpan(13, 3),
                x.AsSpan(16, 2),
                x.AsSpan(18, 9)
            )
            + LogDeterminant([
                .. Free.Select(row =>
                    Enumerable.Range(0, Dimension).Select(column => Differences.Slope(at => Constrain(at)[row], position, column)).ToArray()
                ),
            ]);
        foreach (int bits in Widths.All)
        {
            using var width = VectorWidth.Use(bits);
            Lanewise.Close(expected, Model.LogDensity(position), 1e-7, "value");
        }
    }

    [Property(Arbitrary = [typeof(ConstraintTests)], Replay = "1,3", MaxTest = 30)]
    public void The_gradient_is_the_numerical_derivative(double[] position)
    {
        foreach (int bits in Widths.All)
        {
            using var width = VectorWidth.Use(bits);
            var gradient = new double[Dimension];
            double value = Model.Gradient(position, gradient);
            Lanewise.Close(Model.LogDensity(position), value, 1e-13, "value");
            for (int i = 0; i < Dimension; i++)
                Lanewise.Close(
                    Differences.Slope(at => Model.LogDensity(at), position, i),
                    gradient[i],
                    1e-8 * (10 + Math.Abs(value)),
                    $"gradient {i}"
                );
        }
    }

    [Property(Arbitrary = [typeof(ConstraintTests)], Replay = "1,3", MaxTest = 30)]
    public void Every_position_is_in_the_support_and_maps_back(double[] position)
    {
        double[] x = Constrain(position),
            back = new double[Dimension];
        foreach (var parameter in ((IModel)Model).Compiled.Layout.Parameters)
            Assert.Null(InverseTransforms.Unconstrain(parameter, x.AsSpan(parameter.Offset, parameter.Length), back));
        Assert.Equal(position, back, (first, second) => Math.Abs(first - second) < 1e-9);
    }

    [Fact]
    public void A_point_or_gradient_of_the_wrong_length_is_refused()
    {
        Assert.Equal(Dimension, Model.Dimension);
        Assert.Equal("unconstrained", Assert.Throws<ArgumentException>(() => Model.LogDensity(new double[3])).ParamName);
        Assert.Equal("gradient", Assert.Throws<ArgumentException>(() => Model.Gradient(new double[Dimension], new double[3])).ParamName);
    }

    private static double[] Constrain(double[] position)
    {
        ModelLayout layout = ((IModel)Model).Compiled.Layout;
        var quantities = new Lanes128[layout.QuantityCount];
        new Transforms<Lanes128>(layout).Constrain([.. position.Select(u => (Lanes128)u)], quantities);
        return [.. quantities.Select(x => x[0])];
    }

    /// <summary>Gaussian elimination with partial pivoting.</summary>
    internal static double LogDeterminant(double[][] rows)
    {
        double sum = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int pivot = Enumerable.Range(i, rows.Length - i).MaxBy(row => Math.Abs(rows[row][i]));
            (rows[i], rows[pivot]) = (rows[pivot], rows[i]);
            sum += Math.Log(Math.Abs(rows[i][i]));
            for (int row = i + 1; row < rows.Length; row++)
                rows[row] = [.. rows[row].Select((x, column) => x - rows[row][i] / rows[i][i] * rows[i][column])];
        }

        return sum;
    }
}
