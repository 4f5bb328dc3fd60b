using System.Text.Json.Serialization;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>What weighted draws say about one quantity.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class WeightedSummary : ISummary
{
    private readonly Lazy<(double[] Values, double[] Cumulative)> sorted;

    internal WeightedSummary(string name, WeightedSums sums, double meanError, double[] values, double[] logWeights)
    {
        (Name, Mean, StandardDeviation, MeanMcse) = (name, sums.Mean, sums.StandardDeviation, meanError);
        sorted = new(() => Sort(values, logWeights, sums.LogScale));
    }

    /// <summary>The quantity's name.</summary>
    public string Name { get; }

    /// <summary>The self-normalised estimate of its mean.</summary>
    public double Mean { get; }

    /// <summary>The Monte Carlo standard error of <see cref="Mean"/>.</summary>
    public double MeanMcse { get; }

    /// <summary>Its standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>
    /// The least draw with at least a share <paramref name="p"/> of the weight at or below it. NaN if any draw that counts is.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not from 0 to 1.</exception>
    public double Quantile(double p)
    {
        Require.That(p is >= 0 and <= 1, p, "from 0 to 1");
        (double[] values, double[] cumulative) = sorted.Value;
        int found = Array.BinarySearch(cumulative, p * cumulative[^1]);
        return double.IsNaN(values[0]) ? double.NaN
            : p == 1 ? values[^1]
            : values[found < 0 ? ~found : found];
    }

    /// <summary>The name, mean, error and standard deviation.</summary>
    public override string ToString() => Invariant($"{Name}: mean {Mean:G7} +/- {MeanMcse:G2}, sd {StandardDeviation:G4}");

    private static (double[] Values, double[] Cumulative) Sort(double[] draws, double[] logWeights, double logScale)
    {
        double[] values = new double[draws.Length],
            weights = new double[draws.Length];
        int count = 0;
        for (int i = 0; i < draws.Length; i++)
        {
            (values[count], weights[count]) = (draws[i], Math.Exp(logWeights[i] - logScale));
            count += weights[count] > 0 ? 1 : 0;
        }

        Array.Sort(values, weights, 0, count);
        for (int i = 1; i < count; i++)
            weights[i] += weights[i - 1];
        return (values[..count], weights[..count]);
    }
}
