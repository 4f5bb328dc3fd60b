using FastSampling;

namespace MarkovChains;

/// <summary>Prints estimates beside their exact values.</summary>
internal sealed class Report
{
    public bool AllAgree { get; private set; } = true;

    public void Compare(string label, QuantitySummary summary, double exact) => Compare(label, summary.Mean, summary.MeanMcse, exact);

    public void Compare(string label, double estimate, double error, double exact)
    {
        bool agrees = Math.Abs(estimate - exact) <= 5 * error;
        AllAgree &= agrees;
        Console.WriteLine(
            FormattableString.Invariant(
                $"  {label.PadRight(28)} {estimate:F4} +- {error:F4}   exact {exact:F4}{(agrees ? "" : "   DISAGREES")}"
            )
        );
    }
}
