using System.Text;
using static System.FormattableString;

namespace FastSampling;

/// <summary>The result of a method that integrates a model's density.</summary>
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
    public double LogEvidenceError { get; private protected init; }

    /// <summary>Reasons to doubt the result, in plain words.</summary>
    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>The log Bayes factor for this model against another. Its error takes the runs to be independent, so give them different seeds.</summary>
    /// <exception cref="ArgumentNullException"><paramref name="other"/> is null.</exception>
    public (double Value, double StandardError) LogBayesFactor(EvidenceResult other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return (LogEvidence - other.LogEvidence, double.Hypot(LogEvidenceError, other.LogEvidenceError));
    }

    /// <summary>The evidence, a table of means, then the warnings.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(Describe()).AppendLine();
        text.AppendLine(Invariant($"log evidence {LogEvidence:F4} +/- {LogEvidenceError:G2}")).AppendLine();
        int width = Names.Take(MostRows).Append("name").Max(name => name.Length);
        text.Append("name".PadRight(width)).Append(Invariant($"{"mean", 16}{"error", 10}{"sd", 12}"));
        for (int column = 0; column < Math.Min(Names.Count, MostRows); column++)
        {
            (double mean, double error, double deviation) = Row(column);
            text.AppendLine().Append(Names[column].PadRight(width)).Append(Invariant($"{mean, 16:G7}{error, 10:G2}{deviation, 12:G4}"));
        }

        if (Names.Count > MostRows)
            text.AppendLine().Append(Invariant($"and {Names.Count - MostRows:N0} more"));
        foreach (string warning in Warnings)
            text.AppendLine().AppendLine().Append("Warning: ").Append(warning);
        return text.ToString();
    }

    private protected abstract string Describe();

    private protected abstract (double Mean, double Error, double StandardDeviation) Row(int column);
}
