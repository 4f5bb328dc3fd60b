using FastSampling.Simd;

namespace FastSampling.Posteriors;

public class ReferenceTests
{
    public static TheoryData<string> Names => [.. ReferencePosterior.Names];

    // Null: the draws are from the reference posterior. Each of the 344 moments passes 4 standard errors with probability 6e-5,
    // so a correct sampler fails one of these ten tests on about 2% of seeds.
    [ReferenceTheory]
    [MemberData(nameof(Names))]
    public void Default_options_match_the_reference(string name)
    {
        var reference = new ReferencePosterior(name);

        Posterior posterior = reference.CreateModel().Sample(new() { Seed = 1 });

        var quality = FitQuality.Of(posterior, reference.Moments);
        Assert.True(quality.IsRight, quality.ToString());
        Assert.All(posterior.Warnings, warning => Assert.Contains("restarted", warning));
    }

    // Null and rate as above, for 32 moments: 0.2%.
    [ReferenceTheory]
    [InlineData("eight_schools")]
    [InlineData("kidiq")]
    public void Nuts_matches_the_reference(string name)
    {
        var reference = new ReferencePosterior(name);

        Posterior posterior = reference.CreateModel().Sample(new() { Seed = 1, Method = SamplingMethod.Nuts });

        var quality = FitQuality.Of(posterior, reference.Moments);
        Assert.Equal("nuts", posterior.Method);
        Assert.True(quality.IsRight, quality.ToString());
    }

    [ReferenceTheory]
    [MemberData(nameof(Names))]
    public void One_seed_gives_the_same_bits_at_every_width_and_thread_count(string name)
    {
        var reference = new ReferencePosterior(name);
        double[] Draw(int bits, int threads)
        {
            using var _ = VectorWidth.Use(bits);
            Posterior posterior = reference
                .CreateModel()
                .Sample(
                    new()
                    {
                        Seed = 7,
                        Chains = 11,
                        Warmup = 80,
                        Draws = 5,
                        MaxTreeDepth = 4,
                        Threads = threads,
                    }
                );
            return [.. posterior.Names.SelectMany(quantity => posterior.Draws(quantity).ToArray())];
        }

        double[] expected = Draw(512, 1);

        Assert.Equal(expected, Draw(256, 2));
        Assert.Equal(expected, Draw(128, 3));
    }

    // These have poor local modes that some of 16 starts find. Across 20 seeds, R-hat stays below 1.005 and the ESS above 3,000.
    [ReferenceTheory]
    [InlineData("hmm")]
    [InlineData("gauss_mix")]
    public void Poor_local_modes_are_left_on_every_seed(string name)
    {
        var reference = new ReferencePosterior(name);
        IModel model = reference.CreateModel();

        Assert.All(Enumerable.Range(2, 6), seed =>
        {
            var quality = FitQuality.Of(model.Sample(new() { Seed = seed }), reference.Moments);
            Assert.True(quality.HasConverged, quality.ToString());
        });
    }
}
