using FastSampling.Distributions;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>The methods that learn a frame, from random starts at their default warm-up.</summary>
public sealed partial class MethodTests
{
    private const double Correlation = 0.99999;

    /// <summary>Scales that differ by 1e6, far from the origin, and a ridge.</summary>
    [LogDensity]
    internal static double Awkward(double wide, double narrow, double ridge, [Positive] double rate) =>
        Normal.LogPdf(wide, 20_000, 1000)
        + Normal.LogPdf(narrow, -50, 0.001)
        + Gamma.LogPdf(rate, 40, 0.01)
        + Normal.LogPdf(ridge, 7 + Correlation * (wide - 20_000) / 1000, Math.Sqrt(1 - Correlation * Correlation));

    [LogDensity]
    internal static double Regression([Data] double[] x, [Data] double[] y, double intercept, double slope, [Positive] double sigma)
    {
        double lp = -Math.Log(sigma);
        for (int i = 0; i < x.Length; i++)
            lp += Normal.LogPdf(y[i], intercept + slope * x[i], sigma);
        return lp;
    }

    [LogDensity]
    internal static double Sphere([Data] int n, [Size(nameof(n))] ReadOnlySpan<double> x)
    {
        double lp = 0;
        for (int i = 0; i < n; i++)
            lp += Normal.LogPdf(x[i], i, 1 + i % 7);
        return lp;
    }

    [LogDensity]
    internal static double Modes([Data] double lowerBy, double x) =>
        Special.LogSumExp(Normal.LogPdf(x, -1, 0.001), Normal.LogPdf(x, 1, 0.001) - lowerBy);

    [LogDensity]
    internal static double Plateau(double x) => -Special.Softplus(-x);

#pragma warning disable FSM012 // The call without source is the point.
    [LogDensity]
    internal static double Sourceless([Positive] double x, [Discrete(2)] int k) => (2 + k) * System.Numerics.Complex.Log(x).Real - 2 * x;
#pragma warning restore FSM012

    [Theory]
    [InlineData(SamplingMethod.Metropolis, 10)]
    [InlineData(SamplingMethod.Langevin, 2)]
    [InlineData(SamplingMethod.Independence, 2)]
    [InlineData(SamplingMethod.Slice, 1)]
    public void Badly_scaled_and_correlated_posteriors_are_found(SamplingMethod method, int thin)
    {
        var options = new SampleOptions
        {
            Seed = 1,
            Method = method,
            Thin = thin,
        };
        Posterior posterior = new AwkwardModel().Sample(options);
        foreach ((string name, double mean) in posterior.Names.Zip([20_000, -50, 7, 4000.0]))
            HasMean(mean, posterior, name);

        // Uncentred years and tiny residuals. Under this prior the posterior means are the least-squares estimates.
        var random = new XoshiroRandom(2);
        double[] x = [.. Enumerable.Range(0, 60).Select(i => 2000.0 + i % 10)],
            y = [.. x.Select(year => 5000 + 3 * year + new Normal(0, 0.01).Sample(random))];
        double slope = x.Zip(y, (a, b) => (a - 2004.5) * b).Sum() / x.Sum(a => (a - 2004.5) * (a - 2004.5));
        posterior = new RegressionModel(x, y).Sample(options);
        HasMean(slope, posterior, "slope");
        HasMean(y.Average() - 2004.5 * slope, posterior, "intercept");
    }

    /// <summary>Tuning ends on about 3,000 decisions, a standard error near 0.01. The tolerance is five of those.</summary>
    [Theory]
    [InlineData(SamplingMethod.Metropolis, 1, null, 0.44)]
    [InlineData(SamplingMethod.Metropolis, 30, null, 0.234)]
    [InlineData(SamplingMethod.Metropolis, 2, 0.7, 0.7)]
    [InlineData(SamplingMethod.Langevin, 10, null, 0.574)]
    public void Warm_up_reaches_the_target_acceptance(SamplingMethod method, int dimension, double? target, double expected) =>
        Assert.Equal(
            expected,
            new SphereModel(dimension)
                .Sample(
                    new()
                    {
                        Seed = 1,
                        Method = method,
                        TargetAcceptance = target,
                        Draws = 2000,
                    }
                )
                .AcceptanceRate,
            0.05
        );

    /// <summary>On a standard normal, a walk of scale s accepts (2 / pi) atan(2 / s) of its proposals.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(8.0)]
    public void A_fixed_scale_is_used_as_given(double scale)
    {
        Posterior posterior = new Targets.GaussianModel().Sample(
            new()
            {
                Seed = 1,
                Method = SamplingMethod.Metropolis,
                StepSize = scale,
                Chains = 32,
                Draws = 4000,
            }
        );
        Average(
            2 / Math.PI * Math.Atan(2 / scale),
            Enumerable.Range(0, 32).Select(chain => posterior.Statistic(DrawStatistic.Acceptance, chain).ToArray().Average())
        );
    }

    [Fact]
    public void Many_unknowns_get_a_diagonal_frame()
    {
        Posterior posterior = new SphereModel(210).Sample(
            new()
            {
                Seed = 1,
                Method = SamplingMethod.Slice,
                Chains = 8,
                Warmup = 60,
                Draws = 100,
            }
        );
        HasMean(209, posterior, "x[209]");
    }

    /// <summary>The density is x^(2 + k) exp(-2x), so k has the weights 2 / 8 and 6 / 16, and x the means 3 / 2 and 2.</summary>
    [Fact]
    public void A_model_without_a_gradient_is_slice_sampled_by_default()
    {
        Posterior posterior = new SourcelessModel().Sample(new() { Seed = 1 });
        Assert.Equal("slice", posterior.Method);
        HasMean(0.6, posterior, "k");
        HasMean(1.8, posterior, "x");
        Fails<ArgumentException>(() => new SourcelessModel().Sample(new() { Method = SamplingMethod.Nuts }), "needs a gradient");
        Fails<ArgumentException>(() => new SourcelessModel().Sample(new() { Method = SamplingMethod.Langevin }), "needs a gradient");
    }

    [Theory]
    [InlineData(SamplingMethod.Metropolis)]
    [InlineData(SamplingMethod.Slice)]
    public void Without_the_search_modes_of_comparable_mass_survive_and_a_negligible_one_does_not(SamplingMethod method)
    {
        var options = new SampleOptions
        {
            Seed = 1,
            Method = method,
            Chains = 48,
            Thin = 5,
            SearchForModes = false,
        };
        Posterior both = new ModesModel(1).Sample(options);
        Assert.True(both["x"].RHat > 1.1, both.ToString());
        Assert.Contains(both.Warnings, warning => warning.StartsWith("R-hat is above 1.01 for x (", StringComparison.Ordinal));
        HasMean(-1, new ModesModel(200).Sample(options), "x");
    }

    [Theory]
    [InlineData(SamplingMethod.Metropolis)]
    [InlineData(SamplingMethod.Slice)]
    public void An_improper_posterior_is_reported(SamplingMethod method) =>
        Fails<InvalidOperationException>(() => new PlateauModel().Sample(new() { Seed = 1, Method = method }), "improper", "'x'");
}
