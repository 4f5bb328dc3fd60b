using FastSampling.Distributions;
using FastSampling.Tests.Support;

namespace FastSampling.Posteriors;

// A comparison at 5 standard errors raises a false alarm once in 1.7 million. A sound fit may warn on one seed in fifty, so a model fails
// only if it warns on two.
public partial class GeometryTests
{
    private const double MostErrors = 5;

    private static readonly Dictionary<string, Hierarchy> Hierarchies = Hierarchy.All.ToDictionary(one => one.Name);

    public static TheoryData<string> Names => [.. Hierarchies.Keys];

    [LogDensity]
    internal static double Seasons(
        [Data] double[] y,
        [Size(nameof(y))] ReadOnlySpan<double> season,
        [Positive, Ordered, Size(2)] ReadOnlySpan<double> sigma,
        out double isInNeck
    )
    {
        double lp = Normal.LogPdf(sigma[0], 0, 1) + Normal.LogPdf(sigma[1], 0, 1);
        for (int t = 3; t < y.Length; t++)
            lp += Normal.LogPdf(season[t], -season[t - 1] - season[t - 2] - season[t - 3], sigma[0]);
        for (int t = 0; t < y.Length; t++)
            lp += Normal.LogPdf(y[t], season[t], sigma[1]);
        isInNeck = sigma[0] < 0.002 ? 1 : 0;
        return lp;
    }

    // Null: these are the means. NumPy gave them on a grid of the two scales, with the series integrated out.
    [Fact]
    public void A_seasonal_series_with_ordered_scales_has_its_mass_in_the_neck()
    {
        double[] y = [.. Enumerable.Range(0, 40).Select(t => Math.Cos(Math.PI * t / 2) + 0.3 * Math.Sin(t * t))];

        Posterior posterior = Sound(new SeasonsModel(y));

        foreach ((string name, double mean) in ((string, double)[])[("sigma[0]", 0.058407), ("sigma[1]", 0.201247), ("isInNeck", 0.02414)])
            Assert.Equal(mean, posterior[name].Mean, MostErrors * posterior[name].MeanMcse);
    }

    // Null: the two spellings have one posterior. With weak data the non-centred one needs no help, and with strong data the centred one.
    [Theory]
    [MemberData(nameof(Names))]
    public void Both_spellings_converge_to_the_same_posterior(string name)
    {
        Posterior centred = Sound(Hierarchies[name].Spell(true)),
            other = Sound(Hierarchies[name].Spell(false));

        foreach (
            string quantity in centred.Names.Where(one =>
                one.StartsWith("mu", StringComparison.Ordinal) || one.StartsWith("tau", StringComparison.Ordinal)
            )
        )
        {
            double error = double.Hypot(centred[quantity].MeanMcse, other[quantity].MeanMcse);
            Assert.Equal(other[quantity].Mean, centred[quantity].Mean, MostErrors * error);
        }
    }

    // Null: v is normal with a standard deviation of 3, which puts 0.04779 below -5.
    [Theory]
    [InlineData(10)]
    [InlineData(50)]
    public void Neals_funnel_has_its_mass_in_the_neck(int size)
    {
        Posterior posterior = Sound(new LevelModels.BareFunnelModel(size));

        QuantitySummary share = ChainDiagnostics.Summarize([
            .. Enumerable
                .Range(0, posterior.Chains)
                .Select(chain => Array.ConvertAll(posterior.Draws("v", chain).ToArray(), v => v < -5 ? 1.0 : 0)),
        ]);

        Assert.Equal(0.04779, share.Mean, MostErrors * share.MeanMcse);
        Assert.InRange(share.MeanMcse, 0, 0.005);
    }

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Nuts)]
    public void A_funnel_takes_few_gradients_and_records_the_models_own_log_density(SamplingMethod method)
    {
        var model = new LevelModels.BareFunnelModel(10);

        Posterior posterior = model.Sample(new() { Seed = 1, Method = method });

        double[] last = [.. Enumerable.Range(0, 10).Select(i => posterior.Draws($"x[{i}]", 3)[^1])];
        Assert.Equal(model.LogDensity(last), posterior.Statistic(DrawStatistic.LogDensity, 3)[^1], 1e-8);
        Assert.InRange(posterior.Statistic(DrawStatistic.LeapfrogSteps, 3).ToArray().Average(), 1, 20);
    }

    [Theory]
    [InlineData("nested, weak", true)]
    [InlineData("multivariate, weak", true)]
    [InlineData("nested, strong", false)]
    public void Learned_coordinates_give_the_same_draws_at_every_width_and_thread_count(string name, bool centred)
    {
        double[] Draws(int bits, int threads)
        {
            using var _ = Simd.VectorWidth.Use(bits);
            return Hierarchies[name]
                .Spell(centred)
                .Sample(
                    new()
                    {
                        Seed = 1,
                        Draws = 20,
                        Threads = threads,
                    }
                )
                .Draws("tau[0]", 15)
                .ToArray();
        }

        Assert.Equal(Draws(512, 1), Draws(256, 2));
        Assert.Equal(Draws(512, 1), Draws(128, 1));
    }

    [ReferenceTheory]
    [InlineData("seeds")]
    [InlineData("radon_slopes")]
    [InlineData("pilots")]
    public void A_hard_posterior_is_right_as_written(string name)
    {
        var reference = new ReferencePosterior(name);

        var fit = FitQuality.Of(Sound(reference.CreateModel()), reference.Moments);

        Assert.True(fit.HasConverged && fit.LargestError < MostErrors + 1, fit.ToString());
    }

    private static Posterior Sound(IModel model)
    {
        Posterior posterior = model.Sample(new() { Seed = 1 });
        if (posterior.Warnings.Count > 0)
            posterior = model.Sample(new() { Seed = 2 });
        Assert.Empty(posterior.Warnings);
        return posterior;
    }
}
