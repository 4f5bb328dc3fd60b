using FastSampling.Distributions;
using FastSampling.Simd;
using static FastSampling.Tests.Distributions.Reference;

namespace FastSampling.Tests.Distributions;

/// <summary>The error bounds that the documentation states, against mpmath.</summary>
public sealed class AccuracyTests
{
    private const double Relative = 2e-12;

    // No method can do better than the effect of rounding its argument a few times.
    private const double Rounding = 4 * 2.2e-16;

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void Log_densities_match(string name) => Assert.All(Rows("point", name), row =>
        {
            (double x, double expected, double slope) = (row.Values[0], row.Values[1], row.Values[3]);
            double tolerance = Relative * Math.Max(1, Math.Abs(expected)) + Rounding * Math.Abs(x * slope);
            if (row.Distribution is IContinuousDistribution continuous)
            {
                Close(expected, continuous.LogPdf(x), tolerance, "instance");
                double[] points = [x, x, x];
                continuous.FillLogPdf(points, points);
                Close(expected, points[2], tolerance + PlainSumError(row, 1000), "span");
            }
            else
            {
                Close(
                    expected,
                    ((IDiscreteDistribution)row.Distribution).LogPmf((int)x),
                    tolerance + (name == "BetaBinomial" ? PlainSumError(row) : 0),
                    "instance"
                );
            }

            // The static forms square the standardised value.
            if (name is not ("Cauchy" or "StudentT") || Math.Abs(x) < 1e150)
                Close(expected, StaticLogDensity(name, [x, .. row.Parameters]), tolerance + PlainSumError(row), "static");
        });

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void Distribution_functions_match_far_into_the_tails(string name) => Assert.All(Rows("point", name), row =>
        {
            (double x, double density, double expected) = (
                row.Values[0],
                Math.Exp(row.Values[1] + Math.Log(Math.Abs(row.Values[0]))),
                row.Values[2]
            );
            double actual = row.Distribution is IContinuousDistribution ? row.Distribution.Cdf(x) : row.Distribution.Cdf((int)x);
            Close(expected, actual, (name == "BetaBinomial" ? 10 : 1) * Relative * expected + Rounding * density + 1e-307);
        });

    [Theory]
    [MemberData(nameof(ContinuousNames), MemberType = typeof(Reference))]
    public void Quantiles_match_far_into_the_tails(string name) => Assert.All(Rows("quantile", name), row =>
        {
            (double p, double expected, double density) = (row.Values[0], row.Values[1], row.Values[2]);
            double tailShift = density > 0 ? Math.Min(p, 1 - p) / density : Math.Abs(expected);
            Close(expected, (double)row.Distribution.Quantile(p), Relative * tailShift + 4 * Rounding * Math.Abs(expected));
        });

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void Moments_match(string name) => Assert.All(Rows("moments", name), row =>
        {
            // SciPy's mean of a t is infinite up to 1 degree of freedom, where there is none.
            double mean = name == "StudentT" && row.Parameters[0] <= 1 ? double.NaN : row.Values[0];
            Close(mean, (double)row.Distribution.Mean, 1e-11 * Math.Abs(mean) + 1e-15, "mean");
            Close(row.Values[1], (double)row.Distribution.Variance, 1e-10 * row.Values[1], "variance");
            Close(Math.Sqrt(row.Values[1]), (double)row.Distribution.StandardDeviation, 1e-10 * Math.Sqrt(row.Values[1]), "sd");
        });

    [Theory]
    [InlineData("Bernoulli")]
    [InlineData("Binomial")]
    [InlineData("Poisson")]
    [InlineData("Geometric")]
    [InlineData("NegativeBinomial")]
    [InlineData("BetaBinomial")]
    [InlineData("ZeroInflatedPoisson")]
    [InlineData("ZeroInflatedNegativeBinomial")]
    [InlineData("HurdlePoisson")]
    [InlineData("HurdleNegativeBinomial")]
    public void A_discrete_quantile_is_the_smallest_value_that_reaches_its_probability(string name) =>
        Assert.All(Rows("moments", name), row =>
        {
            dynamic distribution = row.Distribution;
            foreach (double p in (double[])[1e-200, 1e-9, 0.3, 0.5, 0.99, 1 - 1e-12])
            {
                int k = distribution.Quantile(p);
                Assert.True(distribution.Cdf(k) >= p && distribution.Cdf(k - 1) < p, $"{p} gave {k}");
                Assert.True(distribution.Cdf(k) == 1 || distribution.Quantile(distribution.Cdf(k)) == k, $"{k} did not come back");
            }
        });

    [Theory]
    [MemberData(nameof(ContinuousNames), MemberType = typeof(Reference))]
    public void Every_form_agrees_at_and_beyond_the_ends_of_the_support(string name) => Assert.All(Rows("moments", name), row =>
        {
            dynamic distribution = row.Distribution;
            double low = distribution.Quantile(0.0),
                high = distribution.Quantile(1.0);
            double[] points = [double.NegativeInfinity, low - 1, high + 1, double.PositiveInfinity, double.NaN, low, high];
            double[] expected =
            [
                .. Enumerable.Repeat(double.NegativeInfinity, 4),
                double.NaN,
                distribution.LogPdf(low),
                distribution.LogPdf(high),
            ];
            Assert.Equal([0, 0, 1, 1, double.NaN, 0, 1], points.Select(x => (double)distribution.Cdf(x)));
            Assert.DoesNotContain(double.NaN, expected[5..]);
            foreach (int bits in Widths.All)
            {
                using var _ = VectorWidth.Use(bits);
                double[] filled = new double[points.Length];
                ((IContinuousDistribution)distribution).FillLogPdf(points, filled);
                for (int i = 0; i < points.Length; i++)
                {
                    Close(expected[i], ((IContinuousDistribution)distribution).LogPdf(points[i]), 0, points[i]);
                    Close(expected[i], filled[i], 1e-9, points[i]);

                    // The static density of an angle repeats.
                    if (name != "VonMises" || i > 3)
                        Close(expected[i], StaticLogDensity(name, [points[i], .. row.Parameters]), 1e-9, points[i]);
                }
            }
        });

    [Fact]
    public void Densities_that_broke_other_libraries()
    {
        Assert.Equal(Math.Log(5), Beta.LogPdf(0, 1, 5), 1e-14);
        Assert.Equal(-886.6571742, Normal.LogCdf(-42, 0, 1), 1e-7);
        Assert.Equal(-886.6571742, Normal.LogComplementaryCdf(85, 1, 2), 1e-7);
        Assert.Equal(-1.7123179, NegativeBinomial.LogPmf(3, 2, 1e16), 1e-7);
        Assert.Equal(-9.357623e-14, Bernoulli.LogitLogPmf(1, 30), 1e-20);
        Assert.Equal(0.99203, new Binomial(40_000_000, 2e-10).Cdf(0), 1e-5);
        Assert.Equal(45.02220, new TruncatedNormal(0, 1, 45, double.PositiveInfinity).Mean, 1e-5);
    }

    [Fact]
    public void The_normal_log_CDF_matches_in_both_tails() => Assert.All(Rows("point", "Normal"), row =>
        {
            (double x, double mean, double sd, double cdf) = (row.Values[0], row.Parameters[0], row.Parameters[1], row.Values[2]);
            Close(Math.Log(cdf), Normal.LogCdf(x, mean, sd), Relative * -Math.Log(cdf) + 2e-16);
            Close(-cdf, Special.Expm1(Normal.LogComplementaryCdf(x, mean, sd)), 5 * Relative * cdf);
        });

    [Fact]
    public void Logit_and_log_mean_forms_equal_the_plain_ones()
    {
        foreach (double link in (double[])[double.NegativeInfinity, -3, 0, 0.4, 5])
        {
            for (int k = -1; k < 7; k++)
            {
                double p = Special.Logistic(link),
                    mean = Math.Exp(link);
                Close(Bernoulli.LogPmf(k, p), Bernoulli.LogitLogPmf(k, link), 1e-13);
                Close(Bernoulli.LogPmf(k > 0, p), Bernoulli.LogitLogPmf(k > 0, link), 1e-13);
                Close(Bernoulli.LogPmf(k, p), Categorical.LogitLogPmf(k, [0, link]), 1e-13);
                Close(Bernoulli.LogPmf(k, p), Categorical.LogPmf(k, [1, mean]), 1e-13);
                Close(Binomial.LogPmf(k, 5, p), Binomial.LogitLogPmf(k, 5, link), 1e-12);
                Close(Poisson.LogPmf(k, mean), Poisson.LogMeanLogPmf(k, link), 1e-12);
                Close(NegativeBinomial.LogPmf(k, mean, 2.5), NegativeBinomial.LogMeanLogPmf(k, link, 2.5), 1e-12);
            }
        }
    }

    [Fact]
    public void Certain_outcomes_have_probability_one()
    {
        (IDiscreteDistribution, int)[] cases =
        [
            (new Bernoulli(0), 0),
            (new Bernoulli(1), 1),
            (new Binomial(0, 0.3), 0),
            (new Binomial(50, 0), 0),
            (new Binomial(50, 1), 50),
            (new Poisson(0), 0),
            (new Geometric(1), 1),
            (new NegativeBinomial(0, 2), 0),
            (new Categorical([0, 0, 3, 0]), 2),
            (new BetaBinomial(0, 1, 2), 0),
        ];
        Assert.All(cases, pair =>
        {
            (IDiscreteDistribution distribution, int only) = pair;
            int[] draws = new int[101];
            distribution.Fill(new XoshiroRandom(1), draws);
            Assert.Equal([only], draws.Append(distribution.Sample(new XoshiroRandom(1))).Distinct());
            Assert.Equal(
                [double.NegativeInfinity, 0, double.NegativeInfinity],
                [distribution.LogPmf(only - 1), distribution.LogPmf(only), distribution.LogPmf(only + 1)]
            );
            dynamic full = distribution;
            Assert.Equal<double>([0, 1, only, only], [full.Cdf(only - 1), full.Cdf(only), full.Quantile(0.5), full.Quantile(1.0)]);
        });
    }

    /// <summary>A plain sum of terms like a log a rounds each of them.</summary>
    internal static double PlainSumError(Reference row, double largestShape = double.MaxValue)
    {
        double shape = row.Name switch
        {
            "Gamma" or "InverseGamma" or "ChiSquared" => row.Parameters[0],
            "Beta" => row.Parameters.Min(),
            _ when row.Name.Contains("Poisson") || row.Name.Contains("NegativeBinomial") => row.Values[0],
            "Binomial" or "BetaBinomial" => row.Parameters[0],
            "TruncatedNormal" when largestShape == double.MaxValue => Math.Pow(row.Values[0] - row.Parameters[0], 2),
            _ => 0,
        };
        return 2e-14 * Math.Min(shape, largestShape);
    }
}
