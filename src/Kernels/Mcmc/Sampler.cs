using System.Diagnostics;
using FastSampling.Mcmc;
using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// A set of chains that each call continues. Use it from one thread at a time; it spreads its own work over
/// <see cref="MonteCarloOptions.Threads"/>.
/// </summary>
public partial class Sampler
{
    // Made beforehand, since a lambda is allocated on its first use.
    private readonly Func<Sampler, int> fillUnguarded = static sampler => sampler.FillLentSpan();
    private readonly Func<Sampler, int> fillGuarded = static sampler => sampler.Guarded(sampler.fillUnguarded);

    private readonly int[] kept;
    private Ensemble ensemble;
    private ModeTracker? modes;
    private SpanSink spanSink;
    private IReadOnlyList<string>? names;
    private double warmupSeconds;
    private int firstChain;
    private int inUse;
    private Exception? failure;

    /// <summary>Finds a start for each chain. A model's <c>CreateSampler</c> calls this.</summary>
    /// <exception cref="ArgumentException">An option or a given start is not valid.</exception>
    /// <exception cref="InvalidOperationException">The log density is never finite.</exception>
    protected Sampler(IModel model, SampleOptions? options)
        : this(EnsembleFor(model, options)) { }

    internal Sampler(Ensemble ensemble)
    {
        this.ensemble = ensemble;
        kept = QuantitySelection.Resolve(ensemble.Target.Layout, ensemble.Options.Keep);
        spanSink = new SpanSink(ensemble.Chains, kept);
        ensemble.Start();
    }

    /// <summary>The recorded quantities, in the order that <see cref="Fill"/> writes them.</summary>
    public IReadOnlyList<string> Names => names ??= Array.AsReadOnly(KeptNames());

    /// <summary>The number of chains.</summary>
    public int Chains => ensemble.Chains;

    /// <summary>The draws that each chain has delivered, those before a checkpoint included.</summary>
    public long DrawsPerChain { get; private set; }

    /// <summary>
    /// How many draws, over all chains, followed a divergent transition since this sampler was made or loaded a checkpoint.
    /// </summary>
    public long Divergences => ensemble.Divergences;

    internal Ensemble Ensemble => ensemble;

    /// <summary>Moves the chains into the posterior and tunes the kernel. It runs once; the first draw calls it if you have not.</summary>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    /// <exception cref="InvalidOperationException">The posterior appears to be improper.</exception>
    public void Warmup() =>
        Exclusively(static sampler =>
        {
            sampler.ensemble.StartThreads();
            sampler.WarmUpOnce();
            sampler.ensemble.StartThreads();
            sampler.PrepareToStream();
            return 0;
        });

    /// <summary>Writes the next draws, laid out [draw][chain][quantity]. After <see cref="Warmup"/> it allocates nothing.</summary>
    /// <param name="draws">Room for a whole number of draws of <see cref="Chains"/> times <see cref="Names"/> values.</param>
    /// <returns>The draws written for each chain: all there was room for, unless the run was cancelled.</returns>
    /// <exception cref="ArgumentException">The length is not a whole number of draws.</exception>
    public int Fill(Span<double> draws)
    {
        long drawLength = (long)Chains * kept.Length;
        if (drawLength == 0 || draws.Length % drawLength != 0)
            throw new ArgumentException(
                Invariant(
                    $"The span has {draws.Length} elements, which is not a multiple of {Chains} chains times {kept.Length} quantities."
                ),
                nameof(draws)
            );

        Enter();
        try
        {
            return spanSink.Destination.Lend(draws, this, fillGuarded);
        }
        finally
        {
            Volatile.Write(ref inUse, 0);
        }
    }

    /// <summary>
    /// Makes the next <see cref="SampleOptions.Draws"/> draws, or draws until the options' ESS or time limit.
    /// A cancelled run returns the draws so far, with a warning.
    /// </summary>
    /// <exception cref="ArgumentException">The draws would not fit in memory.</exception>
    /// <exception cref="InvalidOperationException">The posterior appears to be improper.</exception>
    public Posterior Sample()
    {
        PosteriorCollector.DrawLimit(ensemble, kept.Length);
        return Exclusively(_ =>
        {
            // Draws are given up only where nobody can have seen or saved the tuning that made them.
            int retunings = ensemble.IsWarm ? 0 : Continuation.MostRetunings,
                made;
            bool isWarm = StartTimedRun();
            PosteriorCollector collector;
            do
            {
                collector = new PosteriorCollector(ensemble, kept, KeptNames(), modes is null ? [] : [.. modes.Neck]);
                made = isWarm ? collector.Collect(mayRetune: retunings-- > 0 && ensemble.CanAdaptAgain) : 0;
                isWarm = collector.NeedsRetuning && TryWarmUp(again: true);
            } while (collector.NeedsRetuning);

            DrawsPerChain += made;
            return collector.Finish(firstChain, warmupSeconds, modes?.Visited() ?? [], modes?.CheckDiscreteUnknowns(made) ?? []);
        });
    }

    internal static Ensemble EnsembleFor(IModel model, SampleOptions? options)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Methods.Create(model.Compiled, options ?? new SampleOptions());
    }

    private string[] KeptNames()
    {
        string[] all = ensemble.Target.Layout.Names,
            list = new string[kept.Length];
        for (int i = 0; i < list.Length; i++)
            list[i] = all[kept[i]];
        return list;
    }

    /// <summary>Makes every allocation that <see cref="Fill"/> and <see cref="Refit"/> would otherwise make on first use.</summary>
    private void PrepareToStream()
    {
        if (beforeRefit is null)
        {
            beforeRefit = new EnsembleSnapshot(ensemble);
            modes?.Reserve();
        }

        foreach (ChainGroup group in ensemble.Groups)
            group.PrepareRecording();
    }

    private int FillLentSpan()
    {
        if (!ensemble.IsWarm && !TryWarmUp(again: false))
            return 0;

        int count = spanSink.Destination.Span.Length / (Chains * kept.Length);
        ensemble.Progress.Begin(SamplePhase.Sampling);
        int made = (int)ensemble.Draw(spanSink, 0, count, count);
        DrawsPerChain += made;
        if (made == count)
            ensemble.Progress.Finish();
        return made;
    }

    /// <summary>Starts the clock and warms up. Returns false if the run ended before that was done.</summary>
    private bool StartTimedRun()
    {
        if (ensemble.Options.TimeLimit is { } limit)
            ensemble.Stop.Deadline = Stopwatch.GetTimestamp() + (long)Math.Min(limit.TotalSeconds * Stopwatch.Frequency, long.MaxValue / 2);
        return TryWarmUp(again: false);
    }

    private bool TryWarmUp(bool again)
    {
        foreach (ChainGroup group in ensemble.Groups)
            group.Tally.Clear();
        if (again)
            ensemble.GiveUpDraws();

        try
        {
            WarmUpOnce();
            return true;
        }
        catch (OperationCanceledException) when (ensemble.WasInterrupted)
        {
            return false;
        }
    }

    private void WarmUpOnce()
    {
        if (ensemble.IsWarm)
            return;

        long start = Stopwatch.GetTimestamp();
        ensemble.Progress.Begin(SamplePhase.Warmup);
        ExploreOnce();
        ensemble.Adapt();
        ensemble.IsWarm = true;
        warmupSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        ensemble.Progress.Finish();
    }

    private void ExploreOnce()
    {
        if (modes is not null || !ModeTracker.Suits(ensemble))
            return;

        var tracker = new ModeTracker(ensemble);
        Ensemble next = tracker.Explore();
        next.Progress.Continue(ensemble.Progress);
        (ensemble, modes) = (next, tracker);
    }

    private TResult Exclusively<TResult>(Func<Sampler, TResult> work)
    {
        Enter();
        try
        {
            return Guarded(work);
        }
        finally
        {
            ensemble.Stop.Deadline = long.MaxValue;
            Volatile.Write(ref inUse, 0);
        }
    }

    /// <summary>An exception in the middle of a round leaves the chains half moved, so nothing more may be drawn from them.</summary>
    private TResult Guarded<TResult>(Func<Sampler, TResult> work)
    {
        try
        {
            return work(this);
        }
        catch (Exception exception) when (ensemble.IsMidRound)
        {
            failure = exception;
            throw;
        }
    }

    private void Enter()
    {
        if (failure is not null)
            throw new InvalidOperationException(
                "This sampler stopped at an exception in the middle of a transition. Create a new one.",
                failure
            );
        if (Interlocked.Exchange(ref inUse, 1) == 1)
            throw new InvalidOperationException(
                "This sampler is already running. Share the model between threads, and give each its own sampler."
            );
    }
}
