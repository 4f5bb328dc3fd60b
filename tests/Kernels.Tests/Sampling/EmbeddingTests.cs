using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public class EmbeddingTests
{
    private static readonly LocationModel Model = new(Heights);

    [Fact]
    public async Task Cancelling_keeps_the_draws_so_far()
    {
        using var source = new CancellationTokenSource();
        var options = new SampleOptions
        {
            Seed = 1,
            Thin = 50,
            Draws = 50_000,
            Keep = ["mu"],
        };
        var progress = new Listener(report =>
        {
            if (report is { Phase: SamplePhase.Sampling, Fraction: > 0 })
                source.Cancel();
        });

        Posterior posterior = await Model.SampleAsync(options with { CancellationToken = source.Token, Progress = progress });

        Assert.InRange(posterior.DrawsPerChain, 1, 49_999);
        Assert.Contains(posterior.Warnings, warning => warning.Contains("cancelled"));
        Assert.Equal(Model.Sample(options with { Draws = posterior.DrawsPerChain }).All(), posterior.All());
    }

    [Fact]
    public void Cancelling_before_warm_up_ends_gives_no_draws()
    {
        var options = new SampleOptions { CancellationToken = new CancellationToken(canceled: true) };
        Sampler sampler = Model.CreateSampler(options);

        Assert.Contains("cancelled during warm-up", Model.Sample(options).ToString().ReplaceLineEndings(" "));
        Assert.Throws<OperationCanceledException>(sampler.Warmup);
        Assert.Equal(0, sampler.Fill(new double[160]));
        Assert.Contains("cancelled during warm-up", sampler.Summarize(10).ToString());
    }

    [Fact]
    public void Progress_runs_through_both_phases_and_counts_divergences()
    {
        List<SampleProgress> reports = [];

        // A slow display, so that reports come due however fast the run is.
        var progress = new Listener(report =>
        {
            reports.Add(report);
            Thread.Sleep(60);
        });
        Posterior posterior = new AboveModel(0).Sample(
            new()
            {
                Seed = 1,
                StepSize = 0.5,
                Warmup = 5,
                Draws = 100,
                Progress = progress,
            }
        );

        Assert.Equal(reports.OrderBy(report => report.Phase).ThenBy(report => report.Fraction), reports);
        Assert.Equal(new SampleProgress(SamplePhase.Warmup, 0, 0, null), reports[0]);
        Assert.Equal(new SampleProgress(SamplePhase.Sampling, 1, posterior.Divergences, TimeSpan.Zero), reports[^1]);
        Assert.Contains(reports, report => report is { Fraction: > 0 and < 1, TimeLeft.Ticks: > 0, Divergences: > 0 });
    }

    [Fact]
    public void A_time_limit_alone_draws_until_it_has_passed()
    {
        Sampler sampler = Model.CreateSampler(
            new()
            {
                Seed = 1,
                Thin = 100,
                TimeLimit = TimeSpan.FromMilliseconds(300),
            }
        );
        sampler.Warmup();
        var clock = System.Diagnostics.Stopwatch.StartNew();

        Posterior posterior = sampler.Sample();

        Assert.True(clock.ElapsedMilliseconds >= 299);
        Assert.Equal(sampler.DrawsPerChain, posterior.DrawsPerChain);
    }

    [Fact]
    public void A_run_goes_on_to_its_target_ess_and_not_far_past_it()
    {
        Posterior posterior = Model.Sample(
            new()
            {
                Seed = 1,
                TargetEss = 30_000,
                Keep = ["mu", "sigma"],
            }
        );

        Assert.InRange(posterior.Names.Min(name => Math.Min(posterior[name].BulkEss, posterior[name].TailEss)), 30_000, 60_000);
        Assert.Empty(posterior.Warnings);
    }

    [Fact]
    public void A_target_ess_that_is_out_of_reach_ends_with_a_warning()
    {
        Posterior capped = Model.Sample(
            new()
            {
                Seed = 1,
                TargetEss = 1e6,
                Draws = 300,
            }
        );
        Posterior stuck = new NormalsModel([0], 1).Sample(
            new()
            {
                Seed = 1,
                TargetEss = 1000,
                StepSize = 1e-7,
                LeapfrogSteps = 1,
            }
        );

        Assert.Equal(300, capped.DrawsPerChain);
        Assert.Contains(capped.Warnings, warning => warning.Contains("short of the TargetEss"));
        Assert.Contains(stuck.Warnings, warning => warning.Contains("do not mix"));
    }

    [Fact]
    public void A_time_limit_ends_a_run_that_would_take_days()
    {
        Posterior posterior = Model.Sample(
            new()
            {
                Seed = 1,
                Warmup = int.MaxValue,
                StepSize = 0.1,
                TimeLimit = TimeSpan.FromMilliseconds(50),
            }
        );

        Assert.Contains(posterior.Warnings, warning => warning.Contains("TimeLimit passed during warm-up"));
    }

    [Fact]
    public void Keep_records_the_same_draws_of_fewer_quantities()
    {
        Posterior all = Model.Sample(new() { Seed = 1, Draws = 20 }),
            some = Model.Sample(
                new()
                {
                    Seed = 1,
                    Draws = 20,
                    Keep = ["residual[3]", "sigma", "residual"],
                }
            );

        Assert.Equal(
            [
                "residual[3]",
                "sigma",
                "residual[0]",
                "residual[1]",
                "residual[2]",
                "residual[4]",
                "residual[5]",
                "residual[6]",
                "residual[7]",
            ],
            some.Names
        );
        Assert.All(some.Names, name => Assert.Equal(all.Draws(name).ToArray(), some.Draws(name).ToArray()));
    }

    [Fact]
    public void Streaming_summaries_equal_those_of_the_kept_draws()
    {
        var model = new NormalsModel([1e9], 1);
        Posterior kept = model.Sample(new() { Seed = 1, Draws = 9001 });

        StreamSummary streamed = model.CreateSampler(new() { Seed = 1 }).Summarize(9001);

        Assert.Equal(kept["x[0]"].Mean, streamed["x[0]"].Mean, 1e-5);
        Assert.Equal(kept["x[0]"].StandardDeviation, streamed["x[0]"].StandardDeviation, 1e-6);

        // Each MCSE is good to about 2%, and the median of 18,000 draws to 0.01: the limits are 5 standard errors.
        Assert.Equal(1, streamed["x[0]"].MeanMcse / kept["x[0]"].MeanMcse, 0.15);
        Assert.Equal(1e9, streamed["x[0]"].Quantile(0.5), 0.05);
        Assert.Empty(streamed.Warnings);
    }

    [Fact]
    public void A_hundred_million_draws_take_no_more_memory_than_a_hundred_thousand()
    {
        (long Bytes, StreamSummary Summary) Run(long drawsPerChain)
        {
            Sampler sampler = new NormalsModel([2], 1).CreateSampler(new() { Seed = 1, Threads = 1 });
            sampler.Warmup();
            long before = GC.GetAllocatedBytesForCurrentThread();
            StreamSummary summary = sampler.Summarize(drawsPerChain);
            return (GC.GetAllocatedBytesForCurrentThread() - before, summary);
        }

        (long few, _) = Run(6250);
        (long many, StreamSummary summary) = Run(6_250_000);

        Assert.InRange(many, 0, 1.2 * few);
        Assert.Equal(2, summary["x[0]"].Mean, 5 * summary["x[0]"].MeanMcse);
        Assert.InRange(summary["x[0]"].MeanEss, 5e7, 2e8);
    }
}
