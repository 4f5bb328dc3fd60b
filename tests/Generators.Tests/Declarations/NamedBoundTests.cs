using FastSampling.Distributions;
using FastSampling.Simd;

namespace FastSampling.Tests.Generators;

/// <summary>Bounds that are data or earlier unknowns, through refits, starts and checkpoints.</summary>
public sealed partial class NamedBoundTests
{
    private const double Infinity = double.PositiveInfinity;

    public readonly record struct Limits(int Least, float Most);

    [LogDensity]
    public static double Wait([Data] double least, [Bounded(nameof(least), Infinity)] double t) => -t;

    [LogDensity]
    public static double PlainWait([Data] double least, [Bounded(nameof(least), Infinity)] double t) => -Expect.Opaque(t);

    [LogDensity]
    public static double Between([Data] Limits limits, [Bounded(upper: nameof(limits.Most), lower: "limits.Least")] double x) => 0;

    // Half of its mass lies below 1e-300, where only the log that the transform carries is exact.
    [LogDensity]
    public static double Power([Data] double most, [Bounded(0, nameof(most))] double x, out double logX)
    {
        logX = Math.Log(x);
        return -0.999 * Math.Log(x);
    }

    [LogDensity]
    public static double Chain([Data] double least, [Bounded(nameof(least), Infinity)] double a, [Bounded(nameof(a), Infinity)] double b) =>
        Exponential.LogPdf(a - least, 1) + Exponential.LogPdf(b - a, 1);

    [LogDensity]
    public static double Crossed([Bounded(-2, -1)] double top, [Bounded(0, nameof(top))] double x) => 0;

    [Theory]
    [InlineData(128, SamplingMethod.Auto)]
    [InlineData(256, SamplingMethod.Slice)]
    [InlineData(512, SamplingMethod.Nuts)]
    public void A_refit_moves_a_bound_and_leaves_the_model_alone(int bits, SamplingMethod method)
    {
        using var width = VectorWidth.Use(bits);
        var model = new WaitModel(2);
        var sampler = model.CreateSampler(new() { Seed = 1, Method = method });
        foreach (double least in (double[])[50, -7, 3])
        {
            sampler.Refit(least);
            Posterior posterior = sampler.Sample();
            Expect.Mean(least + 1, posterior["t"]);
            Assert.True(posterior["t"].Quantile(0) > least);
        }

        Assert.Equal(-3, model.LogDensity([0]), 1e-15);
    }

    [Fact]
    public void A_refit_moves_a_bound_in_plain_code()
    {
        var sampler = new PlainWaitModel(2).CreateSampler(new() { Seed = 1 });
        sampler.Refit(50);
        Expect.Mean(51, sampler.Sample()["t"]);
        Expect.Message<ArgumentException>("not to or from infinity", () => sampler.Refit(-Infinity));
    }

    [Fact]
    public void A_refit_that_moves_a_bound_allocates_nothing()
    {
        var sampler = new ChainModel(0).CreateSampler(new() { Seed = 1 });
        double[] draws = new double[4 * sampler.Chains * 2];
        sampler.Fill(draws);
        sampler.Refit(1);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int least = 2; least <= 20; least++)
        {
            sampler.Refit(least);
            sampler.Fill(draws);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.All(draws, draw => Assert.True(draw > 20));
    }

    [Fact]
    public void A_refused_refit_keeps_the_bounds()
    {
        var sampler = new BetweenModel(new(1, 2)).CreateSampler(new() { Seed = 1 });
        sampler.Refit(new(10, 14));
        Expect.Message<ArgumentException>("'x' the bounds 5 and 5, which enclose nothing", () => sampler.Refit(new(5, 5)));
        Expect.Message<ArgumentException>("not to or from infinity", () => sampler.Refit(new(5, float.PositiveInfinity)));
        Expect.Mean(12, sampler.Sample()["x"]);
    }

    [Fact]
    public void Data_whose_bounds_enclose_nothing_are_refused()
    {
        Expect.Message<ArgumentException>("'x' the bounds 3 and 2.5, which enclose nothing", () => _ = new BetweenModel(new(3, 2.5f)));
        Expect.Message<ArgumentException>("'t' the bounds Infinity and Infinity", () => _ = new WaitModel(Infinity));
        Expect.Message<ArgumentException>("least is NaN", () => _ = new WaitModel(double.NaN));
    }

    [Fact]
    public void An_infinite_datum_leaves_its_end_open() => Assert.Equal([-4], Expect.Quantities(new WaitModel(-Infinity), -4));

    [Fact]
    public void The_log_from_a_constant_end_stays_exact_when_the_other_moves()
    {
        var sampler = new PowerModel(1).CreateSampler(new() { Seed = 1 });
        sampler.Refit(1e200);

        // log(most / x) is exponential with the rate 0.001.
        Expect.Mean(Math.Log(1e200) - 1000, sampler.Sample()["logX"]);
    }

    [Fact]
    public void A_start_is_held_to_the_bound_that_it_gives()
    {
        static Posterior From(Dictionary<string, double> start) =>
            new ChainModel(0).Sample(
                new()
                {
                    Seed = 1,
                    Starts = [start],
                    Warmup = 0,
                    Draws = 1,
                    Method = SamplingMethod.Hmc,
                    StepSize = 1e-9,
                    LeapfrogSteps = 1,
                }
            );

        Assert.Equal(5.5, From(new() { ["a"] = 5, ["b"] = 5.5 })["b"].Mean, 1e-6);
        Expect.Message<ArgumentException>("strictly between 'a' and Infinity", () => From(new() { ["a"] = 5, ["b"] = 4 }));
        Expect.Message<ArgumentException>("gives 'b' but not its bound 'a'", () => From(new() { ["b"] = 4 }));
    }

    [Fact]
    public void Bounds_that_always_cross_are_named() =>
        Expect.Message<InvalidOperationException>("'x' is", () => new CrossedModel().Sample(new() { Seed = 1 }));

    [Fact]
    public void A_checkpoint_after_a_refit_continues_on_a_model_of_the_new_data()
    {
        string path = Path.GetTempFileName();
        try
        {
            var sampler = new ChainModel(0).CreateSampler(new() { Seed = 1 });
            sampler.Refit(9);
            sampler.SaveCheckpoint(path);
            var resumed = new ChainModel(9).CreateSampler(new() { Seed = 1 });
            resumed.LoadCheckpoint(path);

            Posterior posterior = resumed.Sample();
            Assert.Equal(sampler.Sample().Draws("b"), posterior.Draws("b"));
            Expect.Mean(11, posterior["b"]);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
