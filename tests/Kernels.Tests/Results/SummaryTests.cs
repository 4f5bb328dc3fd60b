using FastSampling.Numerics;
using FsCheck.Xunit;

namespace FastSampling.Tests.Results;

public class SummaryTests
{
    public static TheoryData<string> Cases => Fixture.Posterior.Cases(".summary");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Summaries_equal_those_of_the_posterior_package(string name)
    {
        QuantitySummary s = ChainDiagnostics.Summarize(ChainsOf(name));
        Fixture.AssertClose(
            Fixture.Posterior[name + ".summary"],
            [
                s.Mean,
                s.StandardDeviation,
                s.Quantile(0),
                s.Quantile(0.05),
                s.Quantile(0.5),
                s.Quantile(0.975),
                s.Quantile(1),
                .. Diagnostics(s),
            ]
        );
    }

    [Fact]
    public void Antithetic_draws_have_a_capped_ess() =>
        Assert.Equal(6602.06, ChainDiagnostics.Summarize(ChainsOf("antithetic")).BulkEss, 0.005);

    [Fact]
    public void Draws_split_evenly_between_0_and_1_have_an_rhat_near_1()
    {
        double[] chain = [.. Enumerable.Range(0, 400).Select(i => (double)(i / 2 % 2))];

        // The halves have equal means, which leaves sqrt((n - 1) / n).
        Assert.Equal(Math.Sqrt(199.0 / 200), ChainDiagnostics.Summarize(chain, chain).RHat, 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    [InlineData(-3e200)]
    public void Constant_chains_have_their_value_and_no_diagnostics(double value)
    {
        double[] chain = [.. Enumerable.Repeat(value, 99)];
        QuantitySummary summary = ChainDiagnostics.Summarize(chain, chain, chain);
        Assert.Equal([value, value, 0], [summary.Mean, summary.Quantile(0.3), summary.StandardDeviation]);
        Assert.All(Diagnostics(summary), figure => Assert.Equal(double.NaN, figure));
    }

    [Fact]
    public void Chains_stuck_at_different_values_have_an_infinite_rhat() =>
        Assert.Equal(
            double.PositiveInfinity,
            ChainDiagnostics.Summarize([.. Enumerable.Repeat(0.1, 50)], [.. Enumerable.Repeat(0.7, 50)]).RHat
        );

    [Theory]
    [InlineData(0)]
    [InlineData(50)] // The middle draw, which splitting leaves out.
    public void A_NaN_draw_leaves_no_plausible_figure(int index)
    {
        double[][] chains = ChainsOf("odd");
        chains[1][index] = double.NaN;
        QuantitySummary summary = ChainDiagnostics.Summarize(chains);
        Assert.All([summary.Mean, summary.StandardDeviation, summary.Quantile(0.5), .. Diagnostics(summary)], figure =>
            Assert.Equal(double.NaN, figure)
        );
    }

    [Fact]
    public void Short_chains_give_a_value_or_the_documented_NaN()
    {
        double[] pool = Fixture.Posterior["independent.draws"];
        foreach (int chains in new[] { 1, 2, 3 })
        {
            for (int length = 0; length <= 8; length++)
            {
                Posterior posterior = Posterior.FromDraws(["x"], pool.AsSpan(0, chains * length), chains);
                QuantitySummary summary = posterior["x"];
                Assert.Equal(
                    [length == 0, length == 0, length < 4, length < 6, length < 6],
                    Array.ConvertAll([summary.Mean, summary.Quantile(0.5), summary.RHat, summary.BulkEss, summary.MeanMcse], double.IsNaN)
                );
                Assert.Contains("Warning:", posterior.ToString());
            }
        }
    }

    [Theory]
    [InlineData(-800)]
    [InlineData(800)]
    public void Diagnostics_do_not_depend_on_the_unit(int exponent)
    {
        QuantitySummary s = ChainDiagnostics.Summarize(
            Array.ConvertAll(ChainsOf("odd"), chain => Array.ConvertAll(chain, x => Math.ScaleB(x, exponent)))
        );
        Fixture.AssertClose(Fixture.Posterior["odd.summary"][^4..], [Math.ScaleB(s.MeanMcse, -exponent), s.RHat, s.BulkEss, s.TailEss]);
    }

    [Property(Replay = "1,3", MaxTest = 200, EndSize = 400)]
    public void The_radix_sort_agrees_with_a_comparison_sort(double[] values, byte[] repeats)
    {
        // Ties, neighbouring doubles and extremes all take their own routes through the buckets.
        double[] draws = [.. values.Where(x => !double.IsNaN(x)), .. repeats.Select(i => i % 3.0), .. repeats.Select(i => 1 + i * 2.3e-16)];
        var sorted = new SortedDraws(draws.Length);
        sorted.Sort(draws);
        Assert.Equal(draws.Order(), sorted.Values);
        Assert.Equal(Enumerable.Range(0, draws.Length), sorted.Origins.Order());
    }

    [Theory]
    [InlineData(30)]
    [InlineData(600)] // By Fourier transform.
    public void Autocorrelation_equals_that_of_R(int lags) =>
        Fixture.AssertClose(Fixture.Posterior["unmixed.acf"][..(lags + 1)], ChainDiagnostics.Autocorrelation(ChainsOf("unmixed")[0], lags));

    [Fact]
    public void Small_cases_match_the_formulas()
    {
        // About the mean 2.5, the squares sum to 5 and the lag-one products to 1.25.
        double[] chain = [1, 2, 3, 4];
        Fixture.AssertClose([1, 0.25, -0.3, -0.45, double.NaN], ChainDiagnostics.Autocorrelation(chain, 4));
        Fixture.AssertClose(
            [5.0 / 3, 2.4, 0.6],
            [ChainDiagnostics.LagOneInflation(chain), ChainDiagnostics.LagOneEss(chain), ChainDiagnostics.Ebfmi(chain)]
        );
        Assert.Equal(0.5, ChainDiagnostics.AcceptanceRate([1, 1, 2, 2, 1]));
    }

    [Theory]
    [InlineData(new double[0])]
    [InlineData(new[] { 1.0 })]
    [InlineData(new[] { 1, double.NaN, 2 })]
    public void Draws_that_say_nothing_give_NaN(double[] chain) =>
        Assert.All(
            [
                ChainDiagnostics.AcceptanceRate(chain),
                ChainDiagnostics.Autocorrelation(chain, 2)[0],
                ChainDiagnostics.LagOneEss(chain),
                ChainDiagnostics.Ebfmi(chain),
            ],
            figure => Assert.Equal(double.NaN, figure)
        );

    [Fact]
    public void Bad_arguments_are_named()
    {
        Assert.Contains("Chain 1 has 1 draws", Assert.Throws<ArgumentException>(() => ChainDiagnostics.Summarize([1, 2], [3])).Message);
        Assert.Throws<ArgumentException>("chains", () => ChainDiagnostics.Summarize());
        Assert.Throws<ArgumentOutOfRangeException>("p", () => ChainDiagnostics.Summarize([1, 2]).Quantile(95));
        Assert.Throws<ArgumentOutOfRangeException>("p", () => ChainDiagnostics.Summarize([1, 2]).Quantile(double.NaN));
        Assert.Throws<ArgumentOutOfRangeException>("maxLag", () => ChainDiagnostics.Autocorrelation([1, 2], int.MaxValue));
    }

    private static double[] Diagnostics(QuantitySummary summary) => [summary.MeanMcse, summary.RHat, summary.BulkEss, summary.TailEss];

    private static double[][] ChainsOf(string name)
    {
        double[] draws = Fixture.Posterior[name + ".draws"];
        return [.. draws.Chunk(draws.Length / (int)Fixture.Posterior[name + ".chains"][0])];
    }
}
