using System.ComponentModel;
using System.Text;
using System.Text.Json.Serialization;
using static System.FormattableString;
using static FastSampling.Text.TextTable;

namespace FastSampling;

/// <summary>The result of a method that integrates a model's density.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public abstract class EvidenceResult
{
    private const int MostRows = 200;

    private protected EvidenceResult(string[] names) => Names = Array.AsReadOnly(names);

    /// <summary>The model's quantities, derived ones too.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>
    /// The log of the integral of exp(log density) over the unknowns on their natural scale. It is the log marginal
    /// likelihood when the model's priors and likelihood include their constants.
    /// </summary>
    public double LogEvidence { get; private protected init; }

    /// <summary>The standard error of <see cref="LogEvidence"/>. For a grid, the most that it changes on coarser ones.</summary>
    public double LogEvidenceMcse { get; private protected init; }

    /// <summary>Another name for <see cref="LogEvidenceMcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double LogEvidenceError => LogEvidenceMcse;

    /// <summary>What the method found out about this result, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<Finding> Findings => Found;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => Found.IsReliable;

    /// <summary>The messages of the <see cref="Findings"/>, notices included.</summary>
    public abstract IReadOnlyList<string> Warnings { get; }

    private protected abstract FindingList Found { get; }

    /// <summary>
    /// The log Bayes factor for this model against another. Its error takes the runs to be independent, so give them different seeds.
    /// </summary>
    /// <exception cref="ArgumentNullException"><paramref name="other"/> is null.</exception>
    public (double Value, double StandardError) LogBayesFactor(EvidenceResult other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return (LogEvidence - other.LogEvidence, double.Hypot(LogEvidenceMcse, other.LogEvidenceMcse));
    }

    /// <summary>The evidence, a table of means, then the findings.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(Describe()).AppendLine();
        text.AppendLine(Invariant($"log evidence {LogEvidence:F4} +/- {LogEvidenceMcse:G2}")).AppendLine();
        text.Append(
            Align([
                ["name", "mean", "mcse", "sd"],
                .. Enumerable.Range(0, Math.Min(Names.Count, MostRows)).Select(Cells),
            ])
        );

        if (Names.Count > MostRows)
            text.AppendLine().Append(Invariant($"and {Names.Count - MostRows:N0} more"));
        return text + Paragraphs(Findings);
    }

    private protected abstract string Describe();

    private protected abstract ISummary SummaryOf(int column);

    private string[] Cells(int column)
    {
        ISummary summary = SummaryOf(column);
        return [Names[column], Cell(summary.Mean, "G7"), Cell(summary.MeanMcse, "G2"), Cell(summary.StandardDeviation, "G4")];
    }
}
