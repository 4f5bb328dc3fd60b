using FastSampling.Simd;
using FastSampling.Tests.Modes;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public sealed class CheckpointTests : IDisposable
{
    private static readonly LocationModel Model = new(Heights);
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string Saved => Path.Combine(folder.FullName, "run", "chains.checkpoint");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Nuts)]
    [InlineData(SamplingMethod.Metropolis)]
    [InlineData(SamplingMethod.Slice)]
    public void A_resumed_run_equals_the_uninterrupted_one_at_any_width(SamplingMethod method)
    {
        Sampler first = Model.CreateSampler(
            new()
            {
                Seed = 1,
                Chains = 11,
                Thin = 2,
                Method = method,
            }
        );
        first.Next(37);
        first.SaveCheckpoint(Saved);
        double[] expected = first.Next(50);

        Assert.All(Widths.All, bits =>
        {
            using var _ = VectorWidth.Use(bits);
            Sampler resumed = Model.CreateSampler(new() { Thin = 2, Method = method });
            resumed.LoadCheckpoint(Saved);

            Assert.Equal(expected, resumed.Next(50));
            Assert.Equal(87, resumed.DrawsPerChain);
        });
    }

    [Fact]
    public void Refits_go_on_alike_after_a_checkpoint()
    {
        var first = new NormalsModel([0], 1).CreateSampler(new() { Seed = 1 });
        first.Refit([5], 0.01);
        first.SaveCheckpoint(Saved);
        var resumed = new NormalsModel([5], 0.01).CreateSampler();
        resumed.LoadCheckpoint(Saved);

        Assert.Equal(first.Next(5), resumed.Next(5));
        first.Refit([9], 2);
        resumed.Refit([9], 2);
        Assert.Equal(first.Next(5), resumed.Next(5));
    }

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Nuts)]
    public void Chains_split_from_one_checkpoint_merge_into_the_whole_run(SamplingMethod method)
    {
        var options = new SampleOptions
        {
            Seed = 1,
            Draws = 60,
            Method = method,
        };
        Model.CreateSampler(options).SaveCheckpoint(Saved);
        Posterior Part(int first, int count)
        {
            Sampler sampler = Model.CreateSampler(options with { Seed = null });
            sampler.LoadCheckpoint(Saved, first, count);
            return sampler.Sample();
        }

        Posterior merged = Posterior.Merge(Part(6, 10), Part(0, 1), Part(1, 5));

        Assert.Equal(Model.Sample(options).All(), merged.All());
        Assert.Equal(1, merged.Seed);
        Assert.Contains("chains 0 to 15", Assert.Throws<ArgumentOutOfRangeException>(() => Part(10, 7)).Message);
    }

    [Fact]
    public void Another_model_other_data_or_other_options_are_refused_with_the_reason()
    {
        Model.CreateSampler(new() { Seed = 1 }).SaveCheckpoint(Saved);

        Assert.Contains("another model", Refusal(new SkewedModel().CreateSampler()));
        Assert.Contains("other data", Refusal(new LocationModel([.. Heights[..^1], 1.9000001]).CreateSampler()));
        Assert.Contains("Thin 1", Refusal(Model.CreateSampler(new() { Thin = 2 })));
        Assert.Contains("Method Auto", Refusal(Model.CreateSampler(new() { Method = SamplingMethod.Slice })));
    }

    [Fact]
    public void Every_truncation_and_every_damaged_byte_is_refused_and_nothing_is_lost()
    {
        Model.CreateSampler(new() { Seed = 1, Chains = 1 }).SaveCheckpoint(Saved);
        byte[] whole = File.ReadAllBytes(Saved);
        Sampler sampler = Model.CreateSampler(new() { Seed = 2 });

        for (int at = 0; at < whole.Length; at++)
        {
            File.WriteAllBytes(Saved, whole[..at]);
            Assert.Contains("truncated", Refusal(sampler));
            File.WriteAllBytes(Saved, [.. whole[..at], (byte)(whole[at] ^ 0x10), .. whole[(at + 1)..]]);
            Assert.Matches(
                at < 8 ? "not a FastSampling checkpoint"
                    : at < 12 ? "format version"
                    : "damaged|truncated",
                Refusal(sampler)
            );
        }

        Assert.Equal(Model.CreateSampler(new() { Seed = 2 }).Next(3), sampler.Next(3));
    }

    // The fixture is the checkpoint of Normals([3, -1], 2) with seed 1, after 10 draws. It must never be written again.
    [Fact]
    public void A_version_1_file_loads_and_saves_as_the_same_bytes()
    {
        string fixture = Path.Combine(AppContext.BaseDirectory, "Sampling", "Fixtures", "version-1.checkpoint");
        Sampler sampler = new NormalsModel([3, -1], 2).CreateSampler();

        sampler.LoadCheckpoint(fixture);
        sampler.SaveCheckpoint(Saved);

        Assert.Equal(File.ReadAllBytes(fixture), File.ReadAllBytes(Saved));
        Assert.Equal(10, sampler.DrawsPerChain);
        AssertMean(3, sampler.Sample()["x[0]"]);
    }

    // The fixtures are of Pair(0.3, 20), Select(2) and Neck(4) with seed 1, after 10 draws. They must never be written again.
    [Theory]
    [InlineData("version-2-modes.checkpoint", "x", 6)]
    [InlineData("version-2-scales.checkpoint", "g", 0.4188826)]
    [InlineData("version-3.checkpoint", "v", 0)]
    public void A_later_version_loads_and_saves_as_the_same_bytes(string name, string quantity, double mean)
    {
        string fixture = Path.Combine(AppContext.BaseDirectory, "Sampling", "Fixtures", name);
        Sampler sampler = InOtherCoordinates(quantity).CreateSampler();

        sampler.LoadCheckpoint(fixture);
        sampler.SaveCheckpoint(Saved);

        Assert.Equal(File.ReadAllBytes(fixture), File.ReadAllBytes(Saved));
        AssertMean(mean, sampler.Sample()[quantity]);
    }

    [Theory]
    [InlineData("x")]
    [InlineData("g")]
    [InlineData("v")]
    public void Chains_in_other_coordinates_resume_bit_for_bit(string quantity)
    {
        Sampler first = InOtherCoordinates(quantity).CreateSampler(new() { Seed = 1 }),
            resumed = InOtherCoordinates(quantity).CreateSampler();
        first.Next(10);
        first.SaveCheckpoint(Saved);

        resumed.LoadCheckpoint(Saved);

        Assert.Equal(first.Next(50), resumed.Next(50));
        Assert.Equal(first.Sample().ToString().Split('\n')[1..], resumed.Sample().ToString().Split('\n')[1..]);
    }

    private static IModel InOtherCoordinates(string quantity) =>
        quantity switch
        {
            "x" => new ModeTargets.PairModel(0.3, 20),
            "g" => new ModeTargets.SelectModel(2),
            _ => new Targets.NeckModel(4),
        };

    private string Refusal(Sampler sampler) => Assert.Throws<InvalidDataException>(() => sampler.LoadCheckpoint(Saved)).Message;
}
