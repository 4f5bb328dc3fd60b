using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

/// <summary>The gradient is finite wherever the method is smooth, whatever is infinite on the way.</summary>
public sealed partial class InfiniteIntermediateTests
{
    private const double Infinity = double.PositiveInfinity;

    private delegate double Method(double[] dose, double[] time, double[] cut, double bound, double a, double b, double c);

    /// <summary>The term for row i. Some dose is 0, some time is infinite, the outer cuts are infinite, and so is the bound.</summary>
    public static TheoryData<string> Terms =>
        [
            "a / (1 + b / dose[i])",
            "a / (1 + Pow(b / dose[i], c))",
            "a / (1 + Pow(dose[i] / b, -c))",
            "a / (1 + Pow(b, c) / Pow(dose[i], c))",
            "a * Pow(dose[i], c) / (Pow(b, c) + Pow(dose[i], c))",
            "a / (1 + Exp(c * (Log(b) - Log(dose[i]))))",
            "a / (1 + Pow(10, (b - Log10(dose[i])) * c))",
            "a * Special.Logistic(c * Log(dose[i] / b))",
            "Special.Logistic(a + b * Log(dose[i]))",
            "Exp(-a * b / (c * dose[i]))",
            "Pow(1 + b / dose[i], -2) + Pow(1 + c / dose[i], -0.5)",
            "a / Sqrt(1 + b * b / dose[i])",
            "a / Log(2 + b / dose[i])",
            "Atan(a / dose[i]) + Tanh(b / dose[i]) + Special.Erfc(c / dose[i])",
            "Acos(1 - dose[i] * a / 9) + Asin(1 - dose[i] * b / 9) + Acosh(1 + dose[i] * c)",
            "Atan2(a * dose[i], b * dose[i]) + Atan2(c * time[i], a)",
            "a > 1 ? a / (1 + b / dose[i]) : Exp(-c * b / dose[i]) * Sin(a) * Cos(b) * Tanh(c)",
            "Min(a / dose[i], b) * c",
            "Exp(-a * time[i])",
            "Log(1 - Exp(-a * b * time[i]))",
            "Log(-Special.Expm1(-Pow(time[i] / b, c)))",
            "Log(Exp(-Pow(0.1 / b, c)) - Exp(-Pow(time[i] / b, c)))",
            "Pow(Special.Logistic(a), time[i])",
            "Pow(1 + time[i] / b, -c)",
            "Normal.LogCdf(Log(time[i]), a, b)",
            "Normal.LogCdf(bound, a, b) + Normal.LogComplementaryCdf(-bound, c, b)",
            "Special.LogSumExp(a, -b * time[i])",
            "Log(Special.Logistic(cut[i + 1] - a * dose[i]) - Special.Logistic(cut[i] - a * dose[i]))",
            "Log(Special.Logistic(b * (cut[i + 1] - a)) - Special.Logistic(b * (cut[i] - a)))",
            "Log(1 / (1 + Exp((a - cut[i + 1]) / b)) - 1 / (1 + Exp((a - cut[i]) / b)))",
            "Log(Special.Erfc((a - cut[i + 1]) / b) - Special.Erfc((a - cut[i]) / b))",
            "Log(Exp(Normal.LogCdf(cut[i + 1], a, b)) - Exp(Normal.LogCdf(cut[i], a, b)))",
            "Log(Special.Logistic(b * (own[i + 1] - a)) - Special.Logistic(b * (own[i] - a)))",
            "Log(Special.Logistic(((i == 3 ? double.PositiveInfinity : c + i) - a) / b))",
            "Special.Logistic(Special.Dot([a, b], [cut[i], dose[i]]) * c)",
            "Log(Special.Erfc((a - bound) / b) - Special.Erfc((a - 0.1) / b))",
            "Atan((bound - a) / b) + Exp(-(bound - a) * c)",
            "a / (1 + Exp(2000 * b * dose[i]))",
            "a / Cosh(2000 * b) + c / (1 + Pow(2 + a, 2000 * b))",
            "Poisson.LogPmf(dose[i] > 0 ? 2 : 0, a / (1 + Pow(b / dose[i], c)))",
            "Binomial.LogPmf(dose[i] > 0 ? 2 : 0, 5, 1 / (1 + Pow(b / dose[i], c)))",
            "Bernoulli.LogitLogPmf(dose[i] > 0, a + b * Log(dose[i]))",
            "Special.LogSumExp([Log(dose[i] * a), b * Log(dose[i]), c])",
            "Special.LogSumExp(a, Weibull.LogPdf(time[i], b, c)) + Special.LogSumExp(a, Normal.LogPdf(time[i], b, c))",
            "Special.LogSumExp(a, Exponential.LogPdf(time[i], b)) + Special.LogSumExp(a, LogNormal.LogPdf(dose[i], b, c))",
            "Special.Logistic(new[] { a / dose[i], b }[i % 2] * c)",
        ];

    [LogDensity]
    public static double Emax([Data] double[] dose, [Data] double[] y, double e, [Positive] double ed50)
    {
        double lp = Normal.LogPdf(e, 0, 10) + LogNormal.LogPdf(ed50, 0, 1);
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], e / (1 + ed50 / dose[i]), 1);
        return lp;
    }

    [LogDensity]
    public static double Censored([Data] double[] time, [Positive] double rate)
    {
        double lp = Gamma.LogPdf(rate, 2, 1);
        foreach (double t in time)
            lp += Math.Log(1 - Math.Exp(-rate * t));
        return lp;
    }

    [Fact]
    public void A_placebo_row_adds_nothing_to_the_gradient()
    {
        double[] dose = [0, 1, 2, 4];
        double[] y = [0.1, 2, 3, 4];
        var model = new EmaxModel(dose, y);
        double[] gradient = Lanewise
            .Evaluate(
                model,
                [
                    [5, 1],
                ]
            )[0]
            .Gradient;

        // The mean is e d / (d + ed50), and the priors' slopes at this point are -5 / 100 and -1.
        double Residual(int i) => y[i] - 5 * dose[i] / (dose[i] + 1);
        Lanewise.Close(-0.05 + Enumerable.Range(1, 3).Sum(i => Residual(i) * dose[i] / (dose[i] + 1)), gradient[0], 1e-14, "by e");
        Lanewise.Close(
            -1 - Enumerable.Range(1, 3).Sum(i => Residual(i) * 5 * dose[i] / Math.Pow(dose[i] + 1, 2)),
            gradient[1],
            1e-14,
            "by ed50"
        );
        Assert.True(double.IsFinite(model.Sample(new() { Seed = 1, Threads = 1 })["ed50"].Mean));
    }

    [Theory]
    [MemberData(nameof(Terms))]
    public void The_gradient_is_the_slope_of_the_method(string term)
    {
        const string Parameters =
            "[Data] double[] dose, [Data] double[] time, [Data] double[] cut, [Data] double bound, double a, double b, double c";
        const string Start = "_ = (a, b, c); double[] own = [double.NegativeInfinity, -c, 0.1, c, double.PositiveInfinity]; double lp = 0;";
        var build = new Build(
            $$"""
            using static System.Math;
            public static partial class Models
            {
                [LogDensity] public static double Sum({{Parameters}})
                    { {{Start}} for (int i = 0; i < dose.Length; i++) lp += {{term}}; return lp; }
                [LogDensity] public static double Residuals({{Parameters}})
                    { {{Start}} for (int i = 0; i < dose.Length; i++) lp += Normal.LogPdf(i, {{term}}, c); return lp; }
                [LogDensity] public static double Recursion({{Parameters}})
                    { {{Start}} for (int i = 0; i < dose.Length; i++) lp = 0.5 * lp * b + ({{term}}); return lp; }
                [LogDensity] public static double Unrolled({{Parameters}})
                    { {{Start}} for (int i = 0; i < 4; i++) lp += {{term}}; return lp; }
            }
            """
        );
        Assert.Empty(build.Problems);
        Type models = build.Load().GetType("Models")!;
        foreach (string form in (string[])["Sum", "Residuals", "Recursion", "Unrolled"])
        {
            Compare(models, form, [0, 1, 2, 0], [0.5, Infinity, 2, Infinity], [-Infinity, -1, 0, 1, Infinity], Infinity);
            Compare(models, form, [0.5, 1, 2, 3], [0.5, 1, 2, 3], [-2, -1, 0, 1, 2], 3);
        }
    }

    [Fact]
    public void A_refit_to_infinite_data_moves_to_the_guarded_gradient()
    {
        // Rows that are censored at infinity say nothing, which leaves the prior, Gamma(2, 1). Five errors give a false alarm in 2e6.
        var sampler = new CensoredModel([1, 2]).CreateSampler(new() { Seed = 1, Threads = 1 });
        sampler.Refit([Infinity, Infinity]);
        QuantitySummary rate = sampler.Sample()["rate"];
        Assert.InRange(rate.Mean, 2 - 5 * rate.MeanMcse, 2 + 5 * rate.MeanMcse);
        Assert.True(rate.BulkEss > 100);
    }

    [Theory]
    [InlineData("Bernoulli.LogitLogPmf(k[i] % 2, a + b * y[i])")]
    [InlineData("Poisson.LogPmf(k[i], Math.Exp(a + b * y[i]))")]
    [InlineData("StudentT.LogPdf(y[i], 4, a / (1 + y[i] * y[i]), b)")]
    public void Finite_data_pay_for_no_guard_on_a_product(string term)
    {
        string body = $"double lp = 0; for (int i = 0; i < y.Length; i++) lp += {term}; return lp;";
        string code = Assert.Single(new Build($"public static partial class Models {{ {StandardModel.Declare("Body", body)} }}").Generated);
        string gradient = code.Split("[MethodImpl")
            .First(method =>
                method.Contains("Gradient512(ref V512", StringComparison.Ordinal) && method.Contains("for (", StringComparison.Ordinal)
            );
        Assert.DoesNotContain(gradient.Split('\n'), line =>
            line.Contains("Math512.Weigh(", StringComparison.Ordinal) && line.Contains("data[", StringComparison.Ordinal)
        );
    }

    private static void Compare(Type models, string name, double[] dose, double[] time, double[] cut, double bound)
    {
        var model = (IModel)Activator.CreateInstance(models.GetNestedType(name + "Model")!, [dose, time, cut, bound])!;
        var method = models.GetMethod(name)!.CreateDelegate<Method>();
        double Plain(double[] at) => method(dose, time, cut, bound, at[0], at[1], at[2]);

        double[][] points =
        [
            [0.7, 1.3, 0.9],
            [1.4, 0.8, 2.1],
            [0.3, 1.1, 1.2],
        ];
        foreach ((double[] point, Evaluation actual) in points.Zip(Lanewise.Evaluate(model, points)))
        {
            Assert.True(double.IsFinite(Plain(point)), $"{name} is not finite.");
            Lanewise.Close(Plain(point), actual.Value, 1e-11, $"{name}: value");
            Lanewise.Close(Plain(point), actual.ValueWithGradient, 1e-11, $"{name}: value with gradient");
            for (int i = 0; i < point.Length; i++)
                Lanewise.Close(Differences.Slope(Plain, point, i), actual.Gradient[i], 1e-6, $"{name}: gradient {i}");
        }
    }
}
