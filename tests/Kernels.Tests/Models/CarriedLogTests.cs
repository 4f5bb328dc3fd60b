using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;
using FastSampling.Tests.Distributions;

namespace FastSampling.Tests.Constraints;

public partial class CarriedLogTests
{
    private static readonly double[] Factors = [0.5, -2, 3];

    /// <summary>Every form that is carried, and some that look alike but must not be.</summary>
    [LogDensity]
    public static double Forms(
        [Data] double[] factors,
        [Size(nameof(factors))] ReadOnlySpan<double> free,
        [Positive, Size(nameof(factors))] ReadOnlySpan<double> scales,
        [Bounded(0, 1)] double p,
        [Bounded(-1, 1)] double rho,
        [Bounded(double.NegativeInfinity, 3)] double below,
        [Bounded(0, 10)] double tenths,
        [Discrete(3)] int pick
    )
    {
        double sum = Math.Log(1 - rho * rho) + 2 * Special.Log1p(rho) + Math.Log((1 - rho) / 2) + Math.Log(3 - below);
        sum += Beta.LogPdf(tenths / 10, 2, scales[0]) + Math.Log(scales[pick]) + Math.Log(free[0] > 0 ? p : 1 - p);
        sum += Math.Log(Math.Pow(p, free[1]) * Math.Sqrt(scales[1]) / (1 - p)) + Math.Log(2 - p) + Math.Log(p + scales[2]);
        for (int i = 1; i < factors.Length; i++)
        {
            double signed = scales[i] * factors[i] * free[i];
            sum += Math.Log(signed * signed) + Math.Log(Math.Pow(signed, 2 * i)) + i * Math.Log(scales[i - 1]);
            sum += Math.Log(-scales[i] * -(1 + free[i] * free[i])) + Math.Log(Math.Pow(factors[i] > 0 ? p : factors[i], 2 * i));
        }

        return sum;
    }

    [LogDensity]
    public static double Powers([Positive] double x, [Bounded(0, 1)] double p, [Simplex, Size(3)] ReadOnlySpan<double> w) =>
        2 * Math.Log(x) + 3 * Math.Log(p) + 5 * Special.Log1p(-p) + 7 * Math.Log(w[0]) + 11 * Math.Log(w[2]);

    [LogDensity]
    public static double Guarded([Bounded(0, 1)] double p) => Math.Log(1 - p + 1e-300);

    [LogDensity]
    public static double Rare([Bounded(0, 1)] double p) => 1e20 * Special.Log1p(-p);

    [Theory]
    [ClassData(typeof(Widths))]
    public void The_value_is_the_method_and_the_gradient_its_slope(int bits)
    {
        using var width = VectorWidth.Use(bits);
        var model = new FormsModel(Factors);
        var random = new Random(1);
        for (int trial = 0; trial < 12; trial++)
        {
            double[] u = [.. Enumerable.Range(0, 10).Select(i => i < 3 ? Away(random) : 4 * random.NextDouble() - 2), trial % 3];
            var gradient = new double[model.Dimension];
            Reference.Close(ByHand(u), model.LogDensity(u), 1e-11);
            Reference.Close(ByHand(u), model.Gradient(u, gradient), 1e-11);
            for (int i = 0; i < gradient.Length; i++)
                Reference.Close(Slope(ByHand, u, i), gradient[i], 1e-6, i);
        }
    }

    [Fact]
    public void A_point_on_the_natural_scale_gets_its_own_logs()
    {
        CheckNatural<Lanes128>();
        CheckNatural<Lanes256>();
        CheckNatural<Lanes512>();
    }

    /// <summary>This far out log logistic(u) is u or 0, so with the Jacobian each term is a whole multiple of its coordinate.</summary>
    [Theory]
    [ClassData(typeof(Widths))]
    public void They_are_exact_where_the_values_have_rounded(int bits)
    {
        using var width = VectorWidth.Use(bits);
        double[] u = [-2000, 900, -1000, 800],
            gradient = new double[4];
        double expected = 3 * -2000 - 6 * 900 + 8 * (-1000 - Math.Log(2)) - 12 * 800;
        Reference.Close(expected, new PowersModel().LogDensity(u), 1e-10);
        Reference.Close(expected, new PowersModel().Gradient(u, gradient), 1e-10);
        Assert.Equal([3, -6, 8, -12], gradient);
    }

    [Fact]
    public void A_guard_against_zero_is_kept() => Reference.Close(Math.Log(1e-300) - 900, new GuardedModel().LogDensity([900]), 1e-10);

    [Fact]
    public void A_log_near_zero_keeps_its_relative_accuracy() =>
        Reference.Close(-1e20 * Math.Exp(-46) - 46, new RareModel().LogDensity([-46]), 1e-12);

    private static void CheckNatural<T>()
        where T : unmanaged, ILanes<T>
    {
        double[] x = [0.4, -0.7, 1.3, 0.6, 2.5, 1.1, 0.3, -0.45, 1.2, 7.5, 2];
        var evaluator = new Evaluator<T>(((IModel)new FormsModel(Factors)).Compiled);
        T[] point = Array.ConvertAll(x, value => (T)value),
            gradient = new T[x.Length];
        Reference.Close(Call(x), evaluator.NaturalLogDensity(point)[0], 1e-12);
        Reference.Close(Call(x), evaluator.NaturalGradient(point, gradient)[T.Count - 1], 1e-12);
        for (int i = 0; i < x.Length - 1; i++)
            Reference.Close(Slope(Call, x, i), gradient[i][0], 1e-6, i);
    }

    /// <summary>A value that is not near zero, where the method has poles.</summary>
    private static double Away(Random random) => (0.3 + random.NextDouble()) * (2 * random.Next(2) - 1);

    private static double Call(double[] x) => Forms(Factors, x.AsSpan(0, 3), x.AsSpan(3, 3), x[6], x[7], x[8], x[9], (int)x[10]);

    /// <summary>The plain method at a position, with the Jacobian.</summary>
    private static double ByHand(double[] u)
    {
        static double Share(double logit) => 1 / (1 + Math.Exp(-logit));
        static double LogSlope(double logit) => Math.Log(Share(logit) * Share(-logit));
        double[] x =
        [
            .. u[..3],
            .. u[3..6].Select(Math.Exp),
            Share(u[6]),
            2 * Share(u[7]) - 1,
            3 - Math.Exp(u[8]),
            10 * Share(u[9]),
            u[10],
        ];
        return Call(x) + u[3..6].Sum() + u[8] + LogSlope(u[6]) + LogSlope(u[7]) + LogSlope(u[9]) + Math.Log(2 * 10);
    }

    private static double Slope(Func<double[], double> function, double[] point, int index)
    {
        const double Step = 1e-5;
        double At(double shift) => function([.. point.Select((x, i) => i == index ? x + shift : x)]);
        return (At(Step) - At(-Step)) / (2 * Step);
    }
}
