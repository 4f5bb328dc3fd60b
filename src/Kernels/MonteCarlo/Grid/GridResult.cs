using System.ComponentModel;
using System.Text.Json.Serialization;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>What a grid says about one quantity.</summary>
/// <param name="Mean">Its mean.</param>
/// <param name="MeanError">Another name for <see cref="MeanMcse"/>.</param>
/// <param name="StandardDeviation">Its standard deviation.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct GridSummary(
    double Mean,
    [property: EditorBrowsable(EditorBrowsableState.Never)] double MeanError,
    double StandardDeviation
) : ISummary
{
    /// <summary>
    /// A grid is not random, so this is the most that the mean changes on grids with three quarters and a half as many points a side.
    /// </summary>
    public double MeanMcse => MeanError;
}

/// <summary>A model's normalising constant and means, by summing over a grid.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class GridResult : EvidenceResult
{
    // The relative error of a log density that is a sum of some tens of terms.
    private const double Rounding = 1e-14;

    private readonly string modelName;
    private readonly GridSummary[] summaries;

    /// <summary>Takes the sums of each quantity on the grid, then on the coarser ones.</summary>
    internal GridResult(string modelName, string[] names, long size, WeightedSums[][] grids, ProposalFit? chains)
        : base(names)
    {
        Survey? survey = chains?.Survey;
        (this.modelName, Size, LogEvidence) = (modelName, size, grids[0][0].LogTotal);
        double change = grids.Max(grid => Math.Abs(grid[0].LogTotal - LogEvidence));

        // Every grid shares its rounding, and whatever mass is lost at a bound.
        double shared = survey is null ? 0 : Rounding * (1 + Math.Abs(LogEvidence)) + survey.LostShare;
        LogEvidenceMcse = change + shared;
        summaries =
        [
            .. grids[0]
                .Select(
                    (sums, column) =>
                        new GridSummary(
                            sums.Mean,
                            grids.Max(grid => grid[column].Weight > 0 ? Math.Abs(grid[column].Mean - sums.Mean) : double.PositiveInfinity),
                            sums.StandardDeviation
                        )
                ),
        ];

        var findings = new List<Finding>();
        if (chains?.Doubt is { } doubt)
            findings.Add(doubt);
        if (change > 0.01)
            findings.Add(
                Finding.Of(
                    FindingCodes.CoarseGrid,
                    Invariant($"The log evidence changes by {change:G2} on a coarser grid. ")
                        + "Use more Points, or Ranges that fit the mass more closely."
                )
            );
        if (survey?.BoundWarning(change) is { } lost)
            findings.Add(lost);
        if (names.Where((_, column) => !double.IsFinite(summaries[column].Mean)).ToArray() is [var first, ..] undefined)
            findings.Add(
                Finding.Of(
                    FindingCodes.NotFinite,
                    $"'{first}' is NaN or infinite at some points, so it has no mean. Check how the model computes it.",
                    undefined
                )
            );
        Found = new FindingList(findings);
    }

    /// <summary>The number of points in the grid.</summary>
    public long Size { get; }

    /// <summary>The summary of each quantity, in the order of <see cref="EvidenceResult.Names"/>.</summary>
    public IReadOnlyList<GridSummary> Summaries => Array.AsReadOnly(summaries);

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => Found.Messages;

    private protected override FindingList Found { get; }

    /// <summary>The summary of one quantity.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public GridSummary this[string name] => summaries[Unknowns.IndexOf(Names, name)];

    private protected override string Describe() => Invariant($"{modelName}: a grid of {Size:N0} points");

    private protected override ISummary SummaryOf(int column) => summaries[column];
}
