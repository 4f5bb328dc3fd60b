using FastSampling.Diagnostics;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Results;

public class PredictiveTests
{
    public static TheoryData<string> Ratios => Fixture.Loo.Cases(".ratios");

    [Theory]
    [MemberData(nameof(Ratios))]
    public void Smoothing_equals_that_of_loo_at_any_shift(string name)
    {
        foreach (double shift in new[] { 0, 900, -2000 })
        {
            double[] weights = Array.ConvertAll(Fixture.Loo[name + ".ratios"], ratio => ratio + shift);
            Fixture.AssertClose(Fixture.Loo[name + ".k"], [ParetoSmoothing.Smooth(weights, Fixture.Loo[name + ".efficiency"][0])]);
            Fixture.AssertClose(Fixture.Loo[name + ".smoothed"], Array.ConvertAll(weights, weight => weight - shift));
        }
    }

    [Fact]
    public void Weights_of_zero_stay_zero()
    {
        double[] weights = [.. Fixture.Loo["heavy.ratios"].Select(ratio => ratio < 0.5 ? double.NegativeInfinity : ratio)];
        int zeros = weights.Count(double.IsNegativeInfinity);
        Fixture.AssertClose(Fixture.Loo["heavy.k"], [ParetoSmoothing.Smooth(weights)]);
        Assert.Equal(zeros, weights.Count(double.IsNegativeInfinity));
    }

    [Fact]
    public void Degenerate_weights_are_left_alone()
    {
        double[] flat = new double[100],
            lonely = [0, .. Enumerable.Repeat(double.NegativeInfinity, 99)];
        Assert.Equal(double.NegativeInfinity, ParetoSmoothing.Smooth(flat));
        Assert.Equal(double.PositiveInfinity, ParetoSmoothing.Smooth(lonely));
        Assert.Equal(double.PositiveInfinity, ParetoSmoothing.Smooth([]));
        Assert.Equal([100, 1], [flat.Sum(Math.Exp), lonely.Sum(Math.Exp)]);
        Assert.Throws<ArgumentException>(() => ParetoSmoothing.Smooth([0, double.NaN]));
    }

    [Theory]
    [InlineData("narrow")]
    [InlineData("wide")]
    public void Cross_validation_equals_that_of_loo(string name)
    {
        LooResult loo = Loo(name);
        Fixture.AssertClose(Fixture.Loo[name + ".pointwise"], loo.PointwiseElpd);
        Fixture.AssertClose(Fixture.Loo[name + ".k"], loo.ParetoK);
        Fixture.AssertClose(Fixture.Loo[name + ".estimates"], [loo.Elpd, loo.ElpdStandardError, loo.EffectiveParameters]);
    }

    [Fact]
    public void A_comparison_equals_that_of_loo_and_names_the_outlier()
    {
        LooComparison comparison = LooResult.Compare(("narrow", Loo("narrow")), ("wide", Loo("wide")));
        Assert.Equal(["wide", "narrow"], comparison.Ranking);
        Fixture.AssertClose(Fixture.Loo["narrow.difference"], [comparison.ElpdDifference("narrow"), comparison.StandardError("narrow")]);
        Assert.Equal((0, 0), (comparison.ElpdDifference("wide"), comparison.StandardError("wide")));
        Assert.Contains("Warning: narrow: Pareto k is above 0.67 for ll[7]", comparison.ToString());
        Assert.Empty(Loo("wide").Warnings);
    }

    [Fact]
    public void Bad_input_to_cross_validation_is_explained()
    {
        Posterior posterior = Healthy(["ll[0]", "ll[1]", "one"], draws: 30);
        posterior.Table[1, 2, 3] = double.NegativeInfinity;
        Assert.Contains("ll[1]", Assert.Throws<ArgumentException>(() => posterior.Loo("ll")).Message);
        Assert.Throws<KeyNotFoundException>(() => posterior.Loo("l"));
        Assert.Throws<InvalidOperationException>(() => Healthy(["ll[0]"], draws: 0).Loo("ll"));
        Assert.Contains(
            "8 observations",
            Assert.Throws<ArgumentException>(() => LooResult.Compare(("a", Loo("wide")), ("b", posterior.Loo("one")))).Message
        );
        Assert.Throws<ArgumentException>("models", () => LooResult.Compare(("a", Loo("wide")), ("a", Loo("wide"))));
    }

    // Null: mu + noise is N(0, 2), so the mean and variance of 4,000 draws are within 5 standard errors but for 1 seed in a million.
    [Fact]
    public void Predictions_carry_both_sources_of_uncertainty()
    {
        QuantitySummary y = Healthy(["mu"], seed: 1).Predict("y", (draw, random) => draw["mu"] + random.NextNormal(), seed: 1)["y"];
        Assert.Equal(0, y.Mean, 5 * Math.Sqrt(2.0 / 4000));
        Assert.Equal(2, y.StandardDeviation * y.StandardDeviation, 5 * 2 * Math.Sqrt(2.0 / 3999));
    }

    [Fact]
    public void A_predicted_vector_lines_up_with_the_draws_it_came_from()
    {
        Posterior posterior = Healthy(["a[0]", "a[1]", "ab"], draws: 20);
        Posterior predicted = posterior.PredictVector("y", 3, (draw, _, y) => draw.Vector("a").CopyTo(y));
        Assert.Equal(["a[0]", "a[1]", "ab", "y[0]", "y[1]", "y[2]"], predicted.Names);
        Assert.Equal(posterior.Draws("a[1]", 3), predicted.Draws("y[1]", 3));
        Assert.Equal(double.NaN, predicted["y[2]"].Mean);
        Assert.Throws<ArgumentException>("name", () => posterior.Predict("a", (_, _) => 0));
    }

    [Fact]
    public void A_seed_repeats_a_prediction_but_is_not_shared_between_names_or_chains()
    {
        Posterior posterior = Healthy(["mu"], draws: 5);
        Assert.Equal(Uniforms("y", 1, 0), Uniforms("y", 1, 0));
        Assert.All([Uniforms("y", 2, 0), Uniforms("w", 1, 0), Uniforms("y", 1, 1), Uniforms("y", null, 0)], other =>
            Assert.Empty(other.Intersect(Uniforms("y", 1, 0)))
        );

        double[] Uniforms(string name, long? seed, int chain) =>
            posterior.Predict(name, (_, random) => random.NextDouble(), seed).Draws(name, chain).ToArray();
    }

    private static LooResult Loo(string name) =>
        Posterior.FromDraws([.. Enumerable.Range(0, 8).Select(i => $"ll[{i}]")], Fixture.Loo[name + ".logLikelihood"], chains: 4).Loo("ll");
}
