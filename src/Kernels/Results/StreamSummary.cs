using System.Text.Json.Serialization;
using static FastSampling.Text.TextTable;

namespace FastSampling;

/// <summary>The summaries of a run whose draws were not kept.</summary>
public sealed class StreamSummary
{
    private readonly Dictionary<string, StreamedQuantity> quantities;
    private readonly FindingList findings;

    internal StreamSummary(StreamedQuantity[] list, int chains, long drawsPerChain, long divergences, List<Finding> findings)
    {
        quantities = list.ToDictionary(quantity => quantity.Name);
        Names = Array.AsReadOnly(Array.ConvertAll(list, quantity => quantity.Name));
        Summaries = Array.AsReadOnly(list);
        (Chains, DrawsPerChain, Divergences, this.findings) = (chains, drawsPerChain, divergences, new FindingList(findings));
    }

    /// <summary>The recorded quantities.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The summary of each quantity, in the order of <see cref="Names"/>.</summary>
    public IReadOnlyList<StreamedQuantity> Summaries { get; }

    /// <summary>The number of chains.</summary>
    public int Chains { get; }

    /// <summary>The number of draws that each chain made.</summary>
    public long DrawsPerChain { get; }

    /// <summary>The number of draws that followed a divergent transition.</summary>
    public long Divergences { get; }

    /// <summary>What the method found out about this result, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => findings.IsReliable;

    /// <summary>The messages of the <see cref="Findings"/>, notices included.</summary>
    public IReadOnlyList<string> Warnings => findings.Messages;

    /// <summary>The summary of one quantity over all chains.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public StreamedQuantity this[string name] =>
        quantities.TryGetValue(name, out StreamedQuantity? quantity)
            ? quantity
            : throw new KeyNotFoundException(
                $"The summary has no quantity '{name}'. It has: {string.Join(", ", Names.Take(20))}{(Names.Count > 20 ? ", ..." : ".")}"
            );

    /// <summary>An aligned table of summaries, then the findings.</summary>
    public override string ToString()
    {
        string[] headings = ["name", "mean", "mcse", "sd", "5%", "50%", "95%", "ESS", "R-hat"];
        return FormattableString.Invariant($"{Chains:N0} chains of {DrawsPerChain:N0} draws{Environment.NewLine}")
            + Align([headings, .. Names.Select(name => Cells(quantities[name]))])
            + Paragraphs(Findings);
    }

    private static string[] Cells(StreamedQuantity row) =>
        [
            row.Name,
            Cell(row.Mean, "G7"),
            Cell(row.MeanMcse, "G2"),
            Cell(row.StandardDeviation, "G5"),
            Cell(row.Quantile(0.05), "G3"),
            Cell(row.Quantile(0.5), "G3"),
            Cell(row.Quantile(0.95), "G3"),
            Cell(row.MeanEss, "N0"),
            Cell(row.RHat, "F3"),
        ];
}

/// <summary>
/// One quantity of a <see cref="StreamSummary"/>. The moments use every draw; quantiles and R-hat use an evenly spaced sample.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class StreamedQuantity : ISummary
{
    private readonly QuantitySummary sample;

    internal StreamedQuantity(QuantitySummary sample, double mean, double standardDeviation, double meanMcse) =>
        (this.sample, Mean, StandardDeviation, MeanMcse) = (sample, mean, standardDeviation, meanMcse);

    /// <summary>The quantity's name.</summary>
    public string Name => sample.Name;

    /// <summary>The mean of all draws.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation of all draws.</summary>
    public double StandardDeviation { get; }

    /// <summary>The Monte Carlo standard error of <see cref="Mean"/>, from batch means.</summary>
    public double MeanMcse { get; }

    /// <summary>The number of independent draws that would give the same <see cref="MeanMcse"/>.</summary>
    public double MeanEss => Math.Pow(StandardDeviation / MeanMcse, 2);

    /// <summary>The 5% quantile of the sample.</summary>
    public double Q5 => sample.Q5;

    /// <summary>The 50% quantile of the sample.</summary>
    public double Median => sample.Median;

    /// <summary>The 95% quantile of the sample.</summary>
    public double Q95 => sample.Q95;

    /// <summary>The rank-normalised split R-hat of the sample.</summary>
    public double RHat => sample.RHat;

    /// <summary>A quantile of the sample, which has at most 2,048 draws of each chain.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not from 0 to 1.</exception>
    public double Quantile(double p) => sample.Quantile(p);
}
