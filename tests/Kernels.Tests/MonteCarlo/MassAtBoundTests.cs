using FastSampling.Distributions;
using FastSampling.Simd;
using static FastSampling.Tests.MonteCarlo.BoundTargets;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>The evidence, and the chance of each model's event "deep", are from mpmath's incomplete gamma and beta functions.</summary>
public class MassAtBoundTests
{
    private const string Lost = "so near a bound";

    private static readonly Dictionary<string, (IModel Model, double LogEvidence, double Deep)> Known = new()
    {
        ["Counts"] = (new CountsModel(), -0.008517393171418904, 0.7960665605846432),
        ["Coin"] = (new CoinModel(), -1.026467241458522, 0.02593118069358982),
        ["Shifted"] = (new ShiftedModel(), 2.459957631203209, 0.05218415274476541),
        ["Rates"] = (new RatesModel([0, 4, 0], [2, 3, 0.5]), -7.639400479275968, 0.6325616577175468),
        ["Shares"] = (new SharesModel(), -1.104592366329699, 0.2025032503961458),
        ["Variance"] = (new VarianceModel(), 0, 0.446493086887269),
        ["Lifted"] = (new LiftedModel(), 1000, 0.303277710972468),
        ["Switched"] = (new SwitchedModel(), 0, 0.251791354538474),
    };

    public static TheoryData<string> Names => [.. Known.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Importance_sampling_and_SMC_count_it(string name)
    {
        (IModel model, double logEvidence, double deep) = Known[name];
        WeightedDraws[] results =
        [
            model.ImportanceSample(new() { Seed = 1 }),
            model.SequentialMonteCarlo(
                new()
                {
                    Seed = 1,
                    Replicates = 32,
                    Particles = 256,
                }
            ),
        ];
        foreach (WeightedDraws result in results)
        {
            Check.Evidence(logEvidence, result, 0.04);
            Check.Near(deep, result["deep"], 0.015);

            // The inverse gamma really has no mean.
            Assert.All(result.Warnings, warning => Assert.Contains("'variance' is NaN or infinite", warning));
        }
    }

    [Theory]
    [InlineData("Counts", 0.01)]
    [InlineData("Coin", 1e-12)]
    [InlineData("Shifted", 1e-12)]
    [InlineData("Lifted", 1e-4)]
    public void The_grid_counts_it(string name, double mostError)
    {
        (IModel model, double logEvidence, double deep) = Known[name];
        GridResult result = model.IntegrateOnGrid();
        Check.Evidence(logEvidence, result, mostError);
        Check.Near(deep, result["deep"].Mean, result["deep"].MeanMcse, 0.01);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Slice_sampling_and_Metropolis_reach_it(string name)
    {
        CheckChains(name, SamplingMethod.Slice, draws: 1000);
        CheckChains(name, SamplingMethod.Metropolis, draws: 10_000);
    }

    [Theory]
    [InlineData("Counts")]
    [InlineData("Coin")]
    [InlineData("Shifted")]
    [InlineData("Shares")]
    [InlineData("Lifted")]
    public void Hamiltonian_chains_reach_it(string name) => CheckChains(name, SamplingMethod.Hmc, draws: 2000);

    [Fact]
    public void A_seed_gives_the_same_bits_at_each_width()
    {
        IModel model = Known["Rates"].Model;
        (double, double, double) Run(int bits)
        {
            using var width = VectorWidth.Use(bits);
            ImportanceResult result = model.ImportanceSample(new() { Seed = 2, Draws = 2000 });
            return (result.LogEvidence, result["deep"].Mean, model.SequentialMonteCarlo(new() { Seed = 2, Particles = 64 }).LogEvidence);
        }

        Assert.Single(Widths.All.Select(Run).Distinct());
    }

    [Fact]
    public void Every_method_names_the_unknown_whose_mass_is_lost()
    {
        Assert.All(AllWarnings(new SumOfPowersModel()), warnings => Assert.Matches($"where 'rate' is {Lost}", warnings));
        Assert.All(AllWarnings(Opaque(0.1)), warnings => Assert.Matches($"where 'x' is {Lost}", warnings));
    }

    /// <summary>For Beta(2, 0.1), mpmath puts 2.6% of the mass within 2^-54 of 1.</summary>
    [Fact]
    public void The_warning_estimates_the_share() => Assert.Matches(@"Roughly [23](\.\d)?% of", Opaque(0.1).IntegrateOnGrid().Warnings[0]);

    [Fact]
    public void A_pole_that_loses_next_to_nothing_gets_no_warning()
    {
        Assert.All(AllWarnings(Opaque(0.5)), warnings => Assert.DoesNotContain(Lost, warnings));
        Check.Evidence(Math.Log(4.0 / 3), Opaque(0.5).IntegrateOnGrid(), 1e-7);
    }

    [Fact]
    public void Negligible_mass_at_a_bound_does_not_spoil_a_derived_mean()
    {
        GridResult result = new NearlyCertainModel().IntegrateOnGrid();
        Assert.Equal(400.0 / 2, result["odds"].Mean, 1e-8);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_given_distribution_cannot_reach_it_and_says_so()
    {
        var prior = new Gamma(0.001, 0.001);
        Assert.Contains(new CountsModel().ImportanceSample(new() { Seed = 1, Proposal = prior }).Warnings, text => text.Contains(Lost));
        Assert.Contains(new CountsModel().SequentialMonteCarlo(new() { Seed = 1, Start = prior }).Warnings, text => text.Contains(Lost));
    }

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Slice)]
    public void A_tail_that_never_falls_is_still_improper(SamplingMethod method)
    {
        var error = Assert.Throws<InvalidOperationException>(() => new ImproperModel().Sample(new() { Seed = 1, Method = method }));
        Assert.Matches("improper.*'rate'", error.Message);
    }

    private static void CheckChains(string name, SamplingMethod method, int draws)
    {
        (IModel model, _, double deep) = Known[name];
        Posterior posterior = model.Sample(
            new()
            {
                Seed = 1,
                Method = method,
                Draws = draws,
            }
        );
        Check.Near(deep, posterior["deep"].Mean, posterior["deep"].MeanMcse, 0.02);
        Assert.DoesNotContain(posterior.Warnings, warning => warning.Contains(Lost) || warning.Contains("improper"));
    }

    private static IEnumerable<string> AllWarnings(IModel model)
    {
        yield return string.Concat(model.ImportanceSample(new() { Seed = 1 }).Warnings);
        yield return string.Concat(model.SequentialMonteCarlo(new() { Seed = 1 }).Warnings);
        yield return string.Concat(model.IntegrateOnGrid().Warnings);
        foreach (SamplingMethod method in new[] { SamplingMethod.Auto, SamplingMethod.Slice, SamplingMethod.Metropolis })
            yield return string.Concat(model.Sample(new() { Seed = 1, Method = method }).Warnings);
    }
}
