using FastSampling.Threading;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public class ConcurrencyTests
{
    private static readonly LocationModel Model = new(Heights);

    [Fact]
    public async Task One_model_serves_many_threads_at_once()
    {
        Posterior[] together = await Task.WhenAll(
            Enumerable
                .Range(0, 6)
                .Select(seed =>
                    Model.SampleAsync(
                        new()
                        {
                            Seed = seed,
                            Threads = 2,
                            Draws = 2000,
                        }
                    )
                )
        );

        Assert.All(Enumerable.Range(0, 6), seed => Assert.Equal(
                Model
                    .Sample(
                        new()
                        {
                            Seed = seed,
                            Threads = 1,
                            Draws = 2000,
                        }
                    )
                    .All(),
                together[seed].All()
            ));
    }

    [Fact]
    public void A_sampler_refuses_a_second_caller()
    {
        Sampler? sampler = null;
        Exception? refusal = null;
        sampler = Model.CreateSampler(
            new() { Seed = 1, Progress = new Listener(_ => refusal ??= Record.Exception(() => sampler!.Fill(new double[160]))) }
        );

        Assert.Equal(Model.CreateSampler(new() { Seed = 1 }).Next(3), sampler.Next(3));
        Assert.Contains("already running", Assert.IsType<InvalidOperationException>(refusal).Message);
    }

    // Chains pass 4.8 about once in a million draws, so it takes a long, threaded run to get there.
    [Fact]
    public void An_exception_in_the_model_reaches_the_caller_and_ends_the_sampler()
    {
        Sampler sampler = new FragileModel(4.8).CreateSampler(
            new()
            {
                Seed = 1,
                Chains = 64,
                Threads = 3,
                StepSize = 0.5,
                LeapfrogSteps = 3,
                Warmup = 0,
            }
        );

        Assert.Throws<TimeoutException>(() => sampler.Summarize(long.MaxValue));
        Assert.IsType<TimeoutException>(Assert.Throws<InvalidOperationException>(() => sampler.Next(1)).InnerException);
    }

    [Fact]
    public void An_exception_on_a_helper_thread_stops_the_other_parts()
    {
        var team = new Team(2);
        var work = new FailingWork(Environment.CurrentManagedThreadId);

        // Helpers are shared with other tests, so one may not be free for the first round.
        Exception? thrown = Enumerable
            .Range(0, 500)
            .Select(_ => Record.Exception(() => team.Run(work, 4, isLong: true)))
            .FirstOrDefault(exception => exception is not null);

        Assert.IsType<TimeoutException>(thrown);
        Assert.Equal(1, work.Thrown);
    }

    private sealed class FailingWork(int caller) : IParallelWork
    {
        public int Thrown { get; private set; }

        public void Run(int part)
        {
            if (Environment.CurrentManagedThreadId != caller)
                throw new TimeoutException($"Failure {++Thrown}.");
            SpinWait.SpinUntil(() => Thrown > 0, 20);
        }
    }
}
