using System.Globalization;
using System.Text;

namespace FastSampling;

/// <summary>The summaries of a run whose draws were not kept.</summary>
public sealed class StreamSummary
{
    private readonly Dictionary<string, StreamedQuantity> quantities;

    internal StreamSummary(StreamedQuantity[] list, int chains, long drawsPerChain, long divergences, List<string> warnings)
    {
        quantities = list.ToDictionary(quantity => quantity.Name);
        Names = Array.AsReadOnly(Array.ConvertAll(list, quantity => quantity.Name));
        (Chains, DrawsPerChain, Divergences, Warnings) = (chains, drawsPerChain, divergences, warnings.AsReadOnly());
    }

    /// <summary>The recorded quantities.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The number of chains.</summary>
    public int Chains { get; }

    /// <summary>The number of draws that each chain made.</summary>
    public long DrawsPerChain { get; }

    /// <summary>The number of draws that followed a divergent transition.</summary>
    public long Divergences { get; }

    /// <summary>Reasons to doubt the summaries, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The summary of one quantity over all chains.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public StreamedQuantity this[string name] =>
        quantities.TryGetValue(name, out StreamedQuantity? quantity)
            ? quantity
            : throw new KeyNotFoundException(
                $"The summary has no quantity '{name}'. It has: {string.Join(", ", Names.Take(20))}{(Names.Count > 20 ? ", ..." : ".")}"
            );

    /// <summary>An aligned table of summaries, then the warnings.</summary>
    public override string ToString()
    {
        int width = Names.Select(name => name.Length).DefaultIfEmpty().Max();
        var text = new StringBuilder();
        text.AppendLine(CultureInfo.InvariantCulture, $"{Chains:N0} chains of {DrawsPerChain:N0} draws");
        text.Append(' ', width)
            .Append(
                CultureInfo.InvariantCulture,
                $" {"mean", 14} {"sd", 12} {"mcse", 9} {"5%", 10} {"50%", 10} {"95%", 10} {"ess", 15} {"r-hat", 6}"
            );
        foreach (StreamedQuantity row in Names.Select(name => quantities[name]))
        {
            text.AppendLine()
                .Append(row.Name.PadRight(width))
                .Append(
                    CultureInfo.InvariantCulture,
                    $" {row.Mean, 14:G7} {row.StandardDeviation, 12:G5} {row.MeanMcse, 9:G2} {row.Quantile(0.05), 10:G3} {row.Quantile(0.5), 10:G3} {row.Quantile(0.95), 10:G3} {row.MeanEss, 15:N0} {row.RHat, 6:F3}"
                );
        }

        foreach (string warning in Warnings)
            text.AppendLine().Append("Warning: ").Append(warning);
        return text.ToString();
    }
}

/// <summary>One quantity of a <see cref="StreamSummary"/>. The moments use every draw; quantiles and R-hat use an evenly spaced sample.</summary>
public sealed class StreamedQuantity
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

    /// <summary>The rank-normalised split R-hat of the sample.</summary>
    public double RHat => sample.RHat;

    /// <summary>A quantile of the sample, which has at most 2,048 draws of each chain.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not from 0 to 1.</exception>
    public double Quantile(double p) => sample.Quantile(p);
}
