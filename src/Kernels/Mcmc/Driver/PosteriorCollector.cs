using System.Diagnostics;
using System.Runtime.CompilerServices;
using FastSampling.Results;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Draws until the options say stop, keeps the draws, and makes the <see cref="Posterior"/>.</summary>
internal sealed class PosteriorCollector : DrawSink
{
    // A run with no fixed number of draws stops at this size. Growing the table and summarising it take a few times more.
    private const long OpenEndedBytes = 1L << 28;

    private readonly Ensemble ensemble;
    private readonly int[] kept;
    private readonly string[] names;
    private readonly List<Finding> findings = [];
    private readonly double[] neck;
    private readonly int limit;
    private DrawTable draws;
    private DrawTable statistics;
    private int made;
    private int spacing = 1;
    private double seconds;

    /// <exception cref="ArgumentException">The draws would not fit in memory.</exception>
    public PosteriorCollector(Ensemble ensemble, int[] kept, string[] names, double[] neck)
    {
        (this.ensemble, this.kept, this.names, this.neck) = (ensemble, kept, names, neck);
        limit = DrawLimit(ensemble, kept.Length);
        draws = new DrawTable(kept.Length, ensemble.Chains, 0);
        statistics = DrawTable.ForStatistics(ensemble.Chains, 0, ensemble.Groups[0].StatisticCount == Statistic.HamiltonianCount);
    }

    /// <summary>The mean for a draw, or zero for a kernel that takes none.</summary>
    private double Gradients => Total(Statistic.Leapfrogs) / ensemble.Chains / made;

    private bool IsFixedLength => ensemble.Options.IsFixedLength;

    /// <summary>The most draws that each chain may make.</summary>
    /// <exception cref="ArgumentException">The draws would not fit in memory.</exception>
    public static int DrawLimit(Ensemble ensemble, int quantities)
    {
        long bytesPerDraw = (long)ensemble.Chains * (quantities + ensemble.Groups[0].StatisticCount) * sizeof(double);
        int limit = ensemble.Options.DrawLimit ?? (int)Math.Max(OpenEndedBytes / bytesPerDraw, 500);
        double bytes = (double)bytesPerDraw * limit;
        bool isLarge = ensemble.Options.IsFixedLength && bytes > OpenEndedBytes;
        if (isLarge && (bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes || (long)limit * ensemble.Chains > Array.MaxLength))
        {
            throw new ArgumentException(
                Invariant($"{ensemble.Chains:N0} chains of {limit:N0} Draws need {bytes / 1e9:N1} GB, which is more than a ")
                    + "posterior can hold here. Record fewer with Keep or Thin, or use a sampler's Summarize or Fill."
            );
        }

        return limit;
    }

    /// <summary>
    /// Whether the draws diverged, or fell so far short that a better tuning is the sooner way. They may then be given up.
    /// </summary>
    public bool NeedsRetuning { get; private set; }

    /// <summary>Makes the draws, and returns how many each chain made.</summary>
    /// <param name="mayRetune">Whether to stop as soon as the run <see cref="NeedsRetuning"/>.</param>
    public int Collect(bool mayRetune = false)
    {
        long start = Stopwatch.GetTimestamp();
        if (!ensemble.Records(Statistic.TreeDepth))
            statistics.Drop(Statistic.TreeDepth);

        ensemble.Progress.Begin(SamplePhase.Sampling);
        bool finished = ensemble.Options.TargetEss is double target ? DrawToEss(target) : DrawTo(limit, limit) && GoOn(mayRetune);
        if (!finished)
            findings.AddRange(RunWarnings.Stopped(ensemble, made));
        else if (made == limit && ensemble.Options is { DrawLimit: null, TargetEss: null })
            findings.Add(
                Finding.Of(
                    FindingCodes.MemoryLimit,
                    Invariant($"The run ended before its time limit, at {made:N0} draws a chain, to bound its memory. ")
                        + "Set Draws for more, or use a sampler's Summarize."
                )
            );
        if (neck.Length > 0 && !ensemble.Stop.IsRaised && !NeedsRetuning)
            CheckNeck(mayRetune);
        if (!ensemble.Options.CancellationToken.IsCancellationRequested && !NeedsRetuning)
            ensemble.Progress.Finish();
        seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        return made;
    }

    public Posterior Finish(int firstChain, double warmupSeconds, IReadOnlyList<PosteriorMode> modes, IEnumerable<Finding> doubts)
    {
        Resize(made);
        if (!ensemble.IsWarm)
            findings.AddRange(RunWarnings.Stopped(ensemble, 0));
        findings.AddRange(RunWarnings.Of(ensemble));
        findings.AddRange(doubts);
        return new Posterior(
            names,
            draws,
            statistics,
            new RunInfo
            {
                Model = ensemble.Target,
                Method = ensemble.MethodName,
                Seed = ensemble.Seed,
                FirstChain = firstChain,
                MaxDepth = ensemble.Records(Statistic.TreeDepth) ? ensemble.Options.MaxTreeDepth : 0,
                Threads = ensemble.Options.Threads,
                Thin = ensemble.Options.Thin * spacing,
                Warmup = ensemble.WarmupTransitions,
                WarmupLogDensity = ensemble.Trace.ByChain(),
                InverseMetric = ensemble.InverseMetric,
                WarmupSeconds = warmupSeconds,
                SamplingSeconds = seconds,
                Modes = modes,
                Findings = findings,
            }
        );
    }

    public override void Reserve(long count)
    {
        if (count <= draws.Length)
            return;
        if (IsFixedLength)
            (draws, statistics) = (Uncleared(draws, limit), Uncleared(statistics, limit));
        else
            Resize((int)Math.Min(limit, Math.Max(count, Math.Max(256, 2L * draws.Length))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Write(in DrawBlock block)
    {
        for (int column = 0; column < kept.Length; column++)
            Transpose(block, kept[column], draws.Column(column));
        for (int column = 0; column < block.Group.StatisticCount; column++)
        {
            if (statistics.Has(column))
                Transpose(block, block.ValueCount + column, statistics.Column(column));
        }
    }

    /// <summary>Every cell is written or cut off, and clearing them would be work that the threads cannot share.</summary>
    private static DrawTable Uncleared(DrawTable empty, int length)
    {
        double[]?[] columns = new double[empty.ColumnCount][];
        for (int column = 0; column < columns.Length; column++)
            columns[column] = empty.Has(column) ? GC.AllocateUninitializedArray<double>(DrawTable.SizeOf(empty.Chains, length)) : null;
        return new DrawTable(columns, empty.Chains, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Transpose(in DrawBlock block, int column, double[] destination)
    {
        ReadOnlySpan<double> cells = block.Cells;
        int stride = block.Stride;
        for (int lane = 0; lane < block.Group.Count; lane++)
        {
            Span<double> chain = destination.AsSpan((block.Group.FirstChain + lane) * draws.Length + (int)block.FirstDraw, block.Count);
            for (int draw = 0, at = column * block.Group.Lanes + lane; draw < chain.Length; draw++, at += stride)
                chain[draw] = cells[at];
        }
    }

    private void Resize(int length)
    {
        draws.Resize(length);
        statistics.Resize(length);
    }

    private bool DrawTo(int end, double expected)
    {
        made = (int)ensemble.Draw(this, made, end, expected, spacing);
        return made == end;
    }

    /// <summary>Doubles the run and keeps every other draw, for as long as that is worth it.</summary>
    private bool GoOn(bool mayRetune)
    {
        while (ensemble.Options.MayGoOn && !ensemble.IsOnNaturalScale)
        {
            double shortfall = Math.Max(Shortfall.Of(draws, ensemble.Stop), Shortfall.OfEnergy(statistics));
            NeedsRetuning = mayRetune && Continuation.ShouldRetune(shortfall, isBiased: Total(Statistic.Divergent) > 0, Gradients);
            if (NeedsRetuning || !Continuation.ShouldGrow(shortfall, spacing, Gradients))
                break;

            // A draw's count of steps and its mark of divergence cover all the transitions since the one before.
            for (int column = 0; column < draws.ColumnCount; column++)
                draws.Halve(column, static (_, later) => later);
            for (int column = 0; column < statistics.ColumnCount; column++)
            {
                statistics.Halve(
                    column,
                    column == Statistic.Leapfrogs ? static (earlier, later) => earlier + later
                        : column == Statistic.Divergent ? Math.Max
                        : static (_, later) => later
                );
            }

            (made, spacing) = (made / 2, 2 * spacing);
            if (!DrawTo(limit, limit))
                return false;
        }

        return true;
    }

    private void CheckNeck(bool mayRetune)
    {
        Resize(made);
        Finding[] found = NeckWarning.Of(ensemble, neck, quantity =>
            Array.IndexOf(kept, quantity) is >= 0 and var column ? draws.Column(column) : null
        );
        findings.AddRange(found);
        NeedsRetuning =
            mayRetune && ensemble.Options.MayGoOn && Continuation.ShouldRetune(shortfall: 0, isBiased: found.Length > 0, Gradients);
    }

    private double Total(int statistic) => statistics.Has(statistic) ? statistics.Column(statistic).Sum() : 0;

    /// <summary>The batches depend on the draws alone, so a seed fixes the length of the run too.</summary>
    private bool DrawToEss(double target)
    {
        var goal = new EssGoal(target);
        int end = (int)Math.Min(limit, Math.Clamp(target / ensemble.Chains, 100, 1000));
        double expected = Math.Max(end, target / ensemble.Chains);
        while (DrawTo(end, Math.Min(expected, limit)))
        {
            Resize(made);
            (double ess, double rHat) = WorstDiagnostics();
            if (goal.IsMet(ess, rHat))
                return true;
            if (made == limit || goal.HasStalled(made, ess))
            {
                // A high R-hat has a warning of its own.
                if (ess < target)
                    findings.Add(goal.Missed(made, ess, made == limit));
                return true;
            }

            expected = made * goal.Growth(ess, rHat);
            end = (int)Math.Min(limit, Math.Min(expected, 4.0 * made));
        }

        return false;
    }

    /// <summary>A constant quantity has no ESS, and does not count.</summary>
    private (double Ess, double RHat) WorstDiagnostics()
    {
        double smallest = double.NaN,
            largest = 1;
        for (int column = 0; column < names.Length; column++)
        {
            if (ensemble.Stop.IsRaised)
                return (1, largest);
            var summary = new QuantitySummary(names[column], draws.Column(column), ensemble.Chains);
            smallest = double.MinNumber(smallest, double.MinNumber(summary.BulkEss, summary.TailEss));
            largest = double.MaxNumber(largest, summary.RHat);
        }

        return (double.IsNaN(smallest) ? 1 : smallest, largest);
    }
}
