using FastSampling.Distributions;

namespace FastSampling.Tests.Results;

/// <summary>Results of real runs, where the other tests here use made-up draws.</summary>
public partial class SampledResultTests
{
    private static readonly double[] Observations = [0.3, -0.8, 1.1, 0.4, -0.2, 0.9, -1.3, 0.1];

    [Fact]
    public void The_constants_of_a_Cholesky_factor_raise_no_alarm_before_or_after_a_trip_through_CSV()
    {
        Posterior posterior = new CorrelationModel().Sample(new() { Seed = 1, Draws = 200 });
        using var folder = new ScratchFolder();
        posterior.WriteStanCsv(folder.Path);
        Assert.Equal((0, double.NaN), (posterior["factor[0,1]"].Mean, posterior["factor[0,1]"].RHat));
        Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains("never moved") || warning.Contains("factor[0,"));
        Assert.Equal(posterior.ToString(), Posterior.ReadStanCsv(folder.Path).ToString());
    }

    [Fact]
    public void Chains_whose_every_step_is_rejected_are_reported()
    {
        Posterior posterior = new LocationModel(Observations).Sample(
            new()
            {
                Seed = 1,
                Chains = 2,
                Warmup = 0,
                Draws = 20,
                StepSize = 1e4,
            }
        );
        Assert.Contains(posterior.Warnings, warning => warning.StartsWith("Chains 0 and 1 never moved", StringComparison.Ordinal));
    }

    // Null: each estimate is the exact leave-one-out density. Its Monte Carlo error is about that of the mean log likelihood,
    // at most 1.4 times it for this model, so 7 of those are 5 standard errors: under 1 false alarm in 100,000 for all eight.
    [Fact]
    public void Cross_validation_matches_the_closed_form_of_a_conjugate_model()
    {
        Posterior posterior = new LocationModel(Observations).Sample(new() { Seed = 1 });
        LooResult loo = posterior.Loo("logLikelihood");
        for (int i = 0; i < Observations.Length; i++)
        {
            double mean = (Observations.Sum() - Observations[i]) / Observations.Length,
                variance = 1 + 1.0 / Observations.Length;
            double exact = -0.5 * (Math.Log(Math.Tau * variance) + Math.Pow(Observations[i] - mean, 2) / variance);
            Assert.Equal(exact, loo.PointwiseElpd[i], 7 * posterior[$"logLikelihood[{i}]"].MeanMcse);
        }
    }

    [LogDensity]
    private static double Correlation([CholeskyCorrelation, Size(3)] ReadOnlySpan<double> factor) => Lkj.CholeskyLogPdf(factor, 2);

    [LogDensity]
    private static double Location([Data] double[] y, double mu, [Size(nameof(y))] Span<double> logLikelihood)
    {
        double lp = Normal.LogPdf(mu, 0, 1);
        for (int i = 0; i < y.Length; i++)
        {
            logLikelihood[i] = Normal.LogPdf(y[i], mu, 1);
            lp += logLikelihood[i];
        }

        return lp;
    }
}
