using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using FastSampling.Diagnostics;
using FastSampling.Results;
using FastSampling.Results.Stan;
using FastSampling.Threading;

namespace FastSampling;

/// <summary>
/// The draws of a run, with their summaries and findings. Summaries are computed on first use.
/// It never changes, and is safe to share between threads.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed partial class Posterior
{
    private readonly string[] names;
    private Dictionary<string, int>? columns;
    private QuantitySummary[]? summaries;
    private FindingList? findings;

    internal Posterior(string[] names, DrawTable draws, DrawTable? statistics, RunInfo run)
    {
        (this.names, Table, Run) = (names, draws, run);
        Statistics = statistics ?? new DrawTable(new double[DrawTable.StatisticCount][], draws.Chains, draws.Length);
        if (names.Length != draws.ColumnCount || Statistics.Chains != draws.Chains || Statistics.Length != draws.Length)
            throw new ArgumentException("The names, draws and statistics of a posterior must agree in size.", nameof(draws));
        Names = new ReadOnlyCollection<string>(names);
    }

    /// <summary>The model's quantities in the order declared, with zero-based elements: <c>mu</c>, <c>z[0]</c>, <c>L[1,0]</c>.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The number of chains.</summary>
    public int Chains => Table.Chains;

    /// <summary>The number of draws in each chain. It is less than was asked for if the run ended early.</summary>
    public int DrawsPerChain => Table.Length;

    /// <summary>
    /// The zero-based number that each chain has in its run. These differ from 0, 1, 2, ... when a run is split across processes.
    /// </summary>
    public IReadOnlyList<int> ChainNumbers
    {
        get
        {
            var numbers = new int[Chains];
            for (int chain = 0; chain < numbers.Length; chain++)
                numbers[chain] = NumberOf(chain);
            return numbers;
        }
    }

    /// <summary>The seed that repeats the run, or null if there is no single known one.</summary>
    public long? Seed => Run.Seed;

    /// <summary>The method that made the draws, in lower case, such as <c>nuts</c> or <c>slice</c>; null if it is not known.</summary>
    public string? Method => Run.Method;

    /// <summary>The number of draws whose trajectory diverged.</summary>
    public int Divergences => CountAtLeast(DrawStatistic.Divergent, 1);

    /// <summary>The mean acceptance probability, or NaN if none was recorded.</summary>
    public double AcceptanceRate =>
        Statistics.Has((int)DrawStatistic.Acceptance) ? Moments.Mean(Statistics.Column((int)DrawStatistic.Acceptance)) : double.NaN;

    /// <summary>What the method found out about this result, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<Finding> Findings => Found;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => Found.IsReliable;

    /// <summary>The messages of the <see cref="Findings"/>, notices included.</summary>
    public IReadOnlyList<string> Warnings => Found.Messages;

    /// <summary>The modes that the chains moved between, the heaviest first. Empty unless the run found several that hold mass.</summary>
    public IReadOnlyList<PosteriorMode> Modes => Run.Modes;

    /// <summary>The summary of each quantity, in the order of <see cref="Names"/>.</summary>
    public IReadOnlyList<QuantitySummary> Summaries => field ??= Array.AsReadOnly(SummaryArray);

    internal DrawTable Table { get; }

    internal DrawTable Statistics { get; }

    internal RunInfo Run { get; }

    private QuantitySummary[] SummaryArray
    {
        get
        {
            if (summaries is { } known)
                return known;
            var list = new QuantitySummary[names.Length];
            for (int column = 0; column < list.Length; column++)
                list[column] = new QuantitySummary(names[column], Table.Column(column), Chains)
                {
                    Label = AxisLabels.OfElement(Run.Labels, names[column]),
                };
            return summaries = list;
        }
    }

    private FindingList Found => findings ??= new FindingList(PosteriorChecks.Run(this));

    private Dictionary<string, int> Columns
    {
        get
        {
            if (columns is { } known)
                return known;
            known = new Dictionary<string, int>(names.Length);
            for (int i = 0; i < names.Length; i++)
                known[names[i]] = i;
            return columns = known;
        }
    }

    /// <summary>The summary of one quantity over all chains.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public QuantitySummary this[string name] => SummaryArray[ColumnOf(name)];

    /// <summary>One chain's draws of a quantity, in order.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="chain">From 0 to below <see cref="Chains"/>.</param>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    /// <exception cref="ArgumentOutOfRangeException">There is no such chain.</exception>
    public ReadOnlySpan<double> Draws(string name, int chain) => Table.Chain(ColumnOf(name), Checked(chain));

    /// <summary>All draws of a quantity, one chain after another.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public ReadOnlySpan<double> Draws(string name) => Table.Column(ColumnOf(name));

    /// <summary>What the sampler recorded at each draw of a chain. Empty if the method does not record it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such statistic or chain.</exception>
    public ReadOnlySpan<double> Statistic(DrawStatistic statistic, int chain) =>
        (uint)statistic < DrawTable.StatisticCount
            ? Statistics.Chain((int)statistic, Checked(chain))
            : throw new ArgumentOutOfRangeException(nameof(statistic), statistic, "There is no such statistic.");

    /// <summary>The estimates and findings without the draws, as plain data that can be kept, sent as JSON and read back.</summary>
    public PosteriorSummary ToSummary() =>
        new()
        {
            Method = Method,
            Seed = Seed,
            Chains = Chains,
            DrawsPerChain = DrawsPerChain,
            Divergences = Divergences,
            Findings = Findings,
            Summaries = Array.AsReadOnly(Array.ConvertAll(Diagnosed(), QuantityEstimate.Of)),
        };

    /// <summary>An aligned table of summaries, then the findings.</summary>
    public override string ToString() => SummaryTable.Format(this);

    /// <summary>The summaries, of which the diagnostics have been computed on several threads if that pays.</summary>
    internal QuantitySummary[] Diagnosed()
    {
        if (Run.Threads > 1 && (long)names.Length * Chains * DrawsPerChain > 1_000_000)
            ForEachInParallel(SummaryArray);
        return SummaryArray;

        void ForEachInParallel(QuantitySummary[] all) => Team.For(all.Length, Run.Threads, i => _ = all[i].Convergence);
    }

    internal int NumberOf(int chain) => Run.ChainNumbers is { } numbers ? numbers[chain] : Run.FirstChain + chain;

    internal int CountAtLeast(DrawStatistic statistic, double least) =>
        Statistics.Has((int)statistic) ? Moments.CountAtLeast(Statistics.Column((int)statistic), least) : 0;

    internal int ColumnOf(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Columns.TryGetValue(name, out int column) ? column : throw Unknown(name);
    }

    /// <summary>The columns of a span's elements, in order, or the one column of a single quantity.</summary>
    internal int[] ColumnsOf(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        var found = new List<int>();
        string prefix = name + "[";
        for (int column = 0; column < names.Length; column++)
        {
            if (names[column] == name || names[column].StartsWith(prefix, StringComparison.Ordinal))
                found.Add(column);
        }

        if (found.Count == 0)
            throw Unknown(name);

        // Draws from elsewhere may name the elements in any order.
        return Array.ConvertAll(StanNames.Order(found.ConvertAll(column => names[column]), byColumns: false), i => found[i]);
    }

    private KeyNotFoundException Unknown(string name)
    {
        const int Listed = 20;
        var groups = names
            .GroupBy(other => other.Split('[')[0])
            .Take(Listed + 1)
            .Select(
                (group, i) =>
                    i == Listed ? "..."
                    : group.Count() == 1 ? group.First()
                    : $"{group.First()} to {group.Last()}"
            );
        return new KeyNotFoundException($"The posterior has no quantity '{name}'. It has: {string.Join(", ", groups)}.");
    }

    private int Checked(int chain) =>
        (uint)chain < (uint)Chains
            ? chain
            : throw new ArgumentOutOfRangeException(nameof(chain), chain, $"The posterior has {Chains} chains, counted from 0.");
}
