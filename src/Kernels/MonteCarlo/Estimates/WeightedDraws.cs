using System.Text.Json.Serialization;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling;

/// <summary>Draws with weights, which together stand for a model's distribution. Summaries are computed on first use.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public abstract class WeightedDraws : EvidenceResult
{
    /// <summary>The most numbers that a result may hold: 2 GiB.</summary>
    internal const long MostCells = 1 << 28;

    private readonly double[][] columns;
    private readonly double[] logWeights;
    private readonly WeightedSummary?[] summaries;

    /// <summary>The arrays are padded to whole tiles with draws of weight zero.</summary>
    private protected WeightedDraws(string[] names, double[][] columns, double[] logWeights, int count, long seed)
        : base(names)
    {
        (this.columns, this.logWeights, Count, Seed) = (columns, logWeights, count, seed);
        summaries = new WeightedSummary?[names.Length];
    }

    /// <summary>The number of draws.</summary>
    public int Count { get; }

    /// <summary>The seed that repeats this result.</summary>
    public long Seed { get; }

    /// <summary>The summary of each quantity, in the order of <see cref="EvidenceResult.Names"/>.</summary>
    public IReadOnlyList<WeightedSummary> Summaries => field ??= [.. Enumerable.Range(0, Names.Count).Select(Summary)];

    /// <summary>The log of each draw's weight. The mean of the weights is the evidence.</summary>
    [JsonIgnore]
    public ReadOnlySpan<double> LogWeights => logWeights.AsSpan(0, Count);

    private protected ReadOnlySpan<double> PaddedLogWeights => logWeights;

    /// <summary>The weighted summary of one quantity.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public WeightedSummary this[string name] => Summary(Unknowns.IndexOf(Names, name));

    /// <summary>The draws of one quantity. They mean nothing without <see cref="LogWeights"/>; one of weight zero may be NaN.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public ReadOnlySpan<double> Draws(string name) => PaddedDraws(name)[..Count];

    /// <summary>Fills a span with equally weighted draws, picked from these and put in random order.</summary>
    /// <param name="random">The source of randomness.</param>
    /// <param name="draws">Laid out [draw][quantity], in the order of <see cref="EvidenceResult.Names"/>.</param>
    /// <param name="scheme">How to pick them.</param>
    /// <exception cref="ArgumentException">The span does not hold a whole number of draws.</exception>
    public void Resample(Random random, Span<double> draws, ResamplingScheme scheme = ResamplingScheme.Systematic)
    {
        var picked = new int[IndependentSampler.WholeDraws(draws, columns.Length)];
        Resampling.FromLogWeights(LogWeights, random, picked, scheme);
        random.Shuffle(picked);
        for (int draw = 0, cell = 0; draw < picked.Length; draw++)
        {
            foreach (double[] column in columns)
                draws[cell++] = column[picked[draw]];
        }
    }

    internal static double[][] Allocate(int columns, long draws, string advice)
    {
        if ((columns + 1) * draws > MostCells)
            throw new ArgumentException(
                Invariant($"{draws:N0} draws of {columns:N0} quantities and a weight are {(columns + 1) * draws:N0} numbers, ")
                    + Invariant($"over the limit of {MostCells:N0}. {advice}")
            );
        var table = new double[columns][];
        for (int column = 0; column < columns; column++)
            table[column] = GC.AllocateUninitializedArray<double>(Columns.RoundUp((int)draws));
        return table;
    }

    internal static WeightedSums Sum(ReadOnlySpan<double> logWeights, ReadOnlySpan<double> values)
    {
        const int Piece = 512;
        Span<double> weights = stackalloc double[Piece];
        WeightedSums sums = default;
        for (int start = 0; start < logWeights.Length; start += Piece)
        {
            ReadOnlySpan<double> logs = logWeights.Slice(start, Math.Min(Piece, logWeights.Length - start));
            double logScale = Math.Max(SpanMath.Max(logs), double.MinValue);
            SpanMath.Exp(logs, logScale, weights);
            sums.Merge(WeightKernels.Sums(weights[..logs.Length], values.IsEmpty ? weights : values[start..], logScale));
        }

        return sums;
    }

    private protected ReadOnlySpan<double> PaddedDraws(string name) => columns[Unknowns.IndexOf(Names, name)];

    private protected virtual double MeanError(in WeightedSums sums, ReadOnlySpan<double> values) => sums.MeanError;

    private protected override ISummary SummaryOf(int column) => Summary(column);

    /// <summary>Names the quantities that are not finite at a draw that counts, since their summaries will not be either.</summary>
    private protected void WarnOfUndefinedQuantities(List<Finding> findings)
    {
        if (Names.Where((_, column) => !double.IsFinite(Summary(column).Mean)).ToArray() is not [var first, ..] undefined)
            return;
        string message = $"'{first}' is NaN or infinite at some draws, so it has no mean. Check how the model computes it.";
        findings.Add(Finding.Of(FindingCodes.NotFinite, message, undefined));
    }

    private WeightedSummary Summary(int column)
    {
        if (summaries[column] is { } known)
            return known;
        WeightedSums sums = Sum(logWeights, columns[column]);
        return summaries[column] = new WeightedSummary(Names[column], sums, MeanError(sums, columns[column]), columns[column], logWeights);
    }
}
