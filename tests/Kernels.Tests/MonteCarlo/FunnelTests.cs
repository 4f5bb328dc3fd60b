using FastSampling.Distributions;
using FastSampling.Simd;
using static FastSampling.Tests.MonteCarlo.FunnelTargets;

namespace FastSampling.Tests.MonteCarlo;

public class FunnelTests
{
    private const string Funnel = "sets the spread of other unknowns";

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Centred_eight_schools_are_right(int seed) => CheckHierarchy(SchoolEffects, SchoolErrors, seed);

    /// <summary>With a spread of 1.8 the bulk is hardly a funnel, and the neck lies far from it.</summary>
    [Theory]
    [InlineData(5, 1.5)]
    [InlineData(15, 1.8)]
    [InlineData(30, 1)]
    public void A_centred_hierarchy_is_right(int groups, double spread) =>
        CheckHierarchy(GroupMeans(groups, spread), [.. Enumerable.Repeat(1.0, groups)], seed: 1);

    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    public void Neals_funnel_is_right(int size)
    {
        foreach (WeightedDraws result in Both(new NealModel(size), seed: 1))
        {
            Check.Evidence(0, result, 0.015);
            Check.Near(0, result["v"], 0.06);
            Assert.Empty(result.Warnings);
        }
    }

    [Fact]
    public void A_second_funnel_gets_a_warning() =>
        Assert.All(Both(new TwinModel(), seed: 1), result => Assert.Matches($"'[vw]' {Funnel}", string.Concat(result.Warnings)));

    [Fact]
    public void A_given_start_that_misses_the_neck_gets_a_warning()
    {
        SmcResult result = new NealModel(4).SequentialMonteCarlo(new() { Seed = 1, Start = new Normal(0, 5) });
        Assert.Contains($"'v' {Funnel}", string.Concat(result.Warnings));
    }

    [Fact]
    public void SMC_keeps_a_mode_that_lies_outside_the_funnel() =>
        Check.Near(0.2, new FunnelAndModeModel().SequentialMonteCarlo(new() { Seed = 1, Replicates = 32 })["far"], 0.02);

    [Fact]
    public void Models_with_no_neck_get_no_warning_of_one()
    {
        IModel[] models =
        [
            new NonCentredModel(SchoolEffects, SchoolErrors),
            new CentredModel(GroupMeans(8, 6), [.. Enumerable.Repeat(1.0, 8)]),
            new RidgeModel(),
        ];
        Assert.All(models.SelectMany(model => Both(model, seed: 1)), result =>
            Assert.DoesNotContain(Funnel, string.Concat(result.Warnings))
        );
    }

    [Fact]
    public void A_seed_gives_the_same_bits_at_each_width_and_thread_count()
    {
        static double Run(int bits)
        {
            using var width = VectorWidth.Use(bits);
            return new NealModel(3).ImportanceSample(new() { Seed = 1, Threads = bits / 128 }).LogEvidence;
        }

        Assert.Single(Widths.All.Select(Run).Distinct());
    }

    private static void CheckHierarchy(double[] y, double[] sigma, int seed)
    {
        (double logEvidence, double tau) = Exact(y, sigma);
        foreach (WeightedDraws result in Both(new CentredModel(y, sigma), seed))
        {
            Check.Evidence(logEvidence, result, 0.015);
            Check.Near(tau, result["tau"], 0.025 * tau);
            Assert.Empty(result.Warnings);
        }
    }

    private static WeightedDraws[] Both(IModel model, int seed) =>
        [model.ImportanceSample(new() { Seed = seed }), model.SequentialMonteCarlo(new() { Seed = seed })];
}
