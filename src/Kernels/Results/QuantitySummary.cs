using System.Text.Json.Serialization;
using FastSampling.Diagnostics;
using FastSampling.Numerics;
using FastSampling.Results;
using FastSampling.Text;

namespace FastSampling;

/// <summary>
/// Estimates and convergence diagnostics of one quantity, as R's posterior package defines them (Vehtari et al. 2021).
/// Each is computed on first use. A NaN draw makes all of them NaN. The diagnostics are also NaN for constant draws,
/// and for chains too short: R-hat needs 4 draws in each chain, the others 6. Infinite draws have no MCSE or tail ESS.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class QuantitySummary : ISummary
{
    private readonly double[] draws;
    private readonly int chains;
    private Moments? moments;
    private Convergence? convergence;
    private double[]? sorted;

    /// <summary>Summarises chains of one length that lie end to end. The array is kept, not copied.</summary>
    internal QuantitySummary(string name, double[] draws, int chains) => (Name, this.draws, this.chains) = (name, draws, chains);

    /// <summary>The quantity's name.</summary>
    public string Name { get; }

    /// <summary>
    /// The label of an element that a <see cref="Factor"/> or an enum sizes, such as <c>Lima</c>, or in a matrix <c>Lima, Red</c>.
    /// Null if it has none.
    /// </summary>
    public string? Label { get; internal init; }

    /// <summary>The mean of all draws.</summary>
    public double Mean => Moments.Average;

    /// <summary>The standard deviation of all draws, with the divisor n - 1.</summary>
    public double StandardDeviation => Moments.StandardDeviation;

    /// <summary>The Monte Carlo standard error of <see cref="Mean"/>.</summary>
    public double MeanMcse => StandardDeviation / Math.Sqrt(Convergence.MeanEss);

    /// <summary>The 5% quantile of all draws.</summary>
    public double Q5 => Convergence.Lower;

    /// <summary>The 50% quantile of all draws.</summary>
    public double Median => Convergence.Median;

    /// <summary>The 95% quantile of all draws.</summary>
    public double Q95 => Convergence.Upper;

    /// <summary>
    /// Rank-normalised split R-hat: the larger of the one for location and the one for scale. It is near 1 when the chains
    /// agree, and infinite when each is stuck at its own value.
    /// </summary>
    public double RHat => Convergence.RHat;

    /// <summary>How many independent draws would locate the centre of the distribution as well. At most n log10 n.</summary>
    public double BulkEss => Convergence.BulkEss;

    /// <summary>
    /// The smaller effective sample size of the 5% and 95% quantiles. NaN if the 95% quantile is the largest value, as in 0/1 draws.
    /// </summary>
    public double TailEss => Convergence.TailEss;

    /// <summary>Its name and label, on one line.</summary>
    internal string Title => Label is null ? Name : Name + " " + TextTable.OneLine(Label);

    internal Moments Moments => moments ??= new Moments(draws);

    internal Convergence Convergence => convergence ??= new Convergence(draws, chains, Moments);

    /// <summary>The quantile of all draws, interpolated between the two nearest (R's default, type 7).</summary>
    /// <param name="p">A probability from 0 to 1.</param>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not a probability.</exception>
    public double Quantile(double p)
    {
        if (!(p >= 0 && p <= 1))
            throw new ArgumentOutOfRangeException(nameof(p), p, "A quantile needs a probability from 0 to 1.");
        return draws.Length == 0 || Moments.HasNaN ? double.NaN : OrderStatistics.QuantileOfSorted(sorted ??= SortedDraws.Copy(draws), p);
    }

    /// <summary>The quantity's row of the summary table, under its heading.</summary>
    public override string ToString() => SummaryTable.Format([this]);
}
