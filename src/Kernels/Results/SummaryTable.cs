using System.Globalization;
using System.Text;
using FastSampling.Diagnostics;
using FastSampling.Text;

namespace FastSampling.Results;

/// <summary>
/// Prints summaries. Most programs end here, so it keeps to library code that ships precompiled: no LINQ, no generics over numbers.
/// </summary>
internal static class SummaryTable
{
    public static readonly string[] Headings = ["name", "mean", "mcse", "sd", "5%", "50%", "95%", "bulk ESS", "tail ESS", "R-hat"];

    public static string Format(Posterior posterior)
    {
        var text = new StringBuilder(Describe(posterior, withModel: true)).AppendLine().AppendLine();
        return text.Append(Format(posterior.Diagnosed()))
            .Append(posterior.Modes.Count > 0 ? TextTable.Paragraph(DescribeModes(posterior.Modes)) : "")
            .Append(TextTable.Paragraphs(posterior.Findings))
            .ToString();
    }

    public static string DescribeModes(IReadOnlyList<PosteriorMode> modes)
    {
        const int Listed = 6;
        string listed = string.Join("; ", modes.Take(Listed)) + (modes.Count > Listed ? $"; and {Count(modes.Count - Listed)} more" : "");
        return $"The posterior has {Count(modes.Count, "mode")}, and the draws cover them together, "
            + $"so a mean may lie between them: {listed}.";
    }

    public static string Format(QuantitySummary[] summaries)
    {
        var rows = new string[summaries.Length + 1][];
        for (int row = 0; row < rows.Length; row++)
            rows[row] = row == 0 ? Headings : Cells(summaries[row - 1]);
        return TextTable.Align(rows);
    }

    /// <summary>One line on how the draws were made.</summary>
    public static string Describe(Posterior posterior, bool withModel)
    {
        RunInfo run = posterior.Run;
        return (withModel && run.ModelName is not null ? run.ModelName + ": " : "")
            + Count(posterior.Chains, "chain")
            + " of "
            + Count(posterior.DrawsPerChain, "draw")
            + (run.Method is null ? "" : " by " + (run.Method is "nuts" or "hmc" ? run.Method.ToUpperInvariant() : run.Method))
            + (run.Seed is { } seed ? ", seed " + seed.ToString(CultureInfo.InvariantCulture) : "");
    }

    /// <summary>A row's text, in the order of <see cref="Headings"/>.</summary>
    public static string[] Cells(QuantitySummary summary)
    {
        Convergence convergence = summary.Convergence;

        // Three digits of the spread, so that 5000.012 and 0.000012 are both legible. A heavy tail inflates the sd but not the quantiles.
        double spread = summary.StandardDeviation,
            range = convergence.Upper - convergence.Lower;
        if (range > 0 && !(spread < range))
            spread = range;
        return
        [
            summary.Title,
            Number(summary.Mean, spread),
            Number(summary.MeanMcse, 10 * summary.MeanMcse),
            Number(summary.StandardDeviation, spread),
            Number(convergence.Lower, spread),
            Number(convergence.Median, spread),
            Number(convergence.Upper, spread),
            Fixed(summary.BulkEss, 0),
            Fixed(summary.TailEss, 0),
            RHat(summary.RHat),
        ];
    }

    public static string Fixed(double value, int decimals)
    {
        string text = TextTable.Rounded(value, "F" + decimals.ToString(CultureInfo.InvariantCulture));
        return text[0] == '-' && text.Replace("0", "") is "-" or "-." ? text.Substring(1) : text;
    }

    public static string RHat(double value) => value < 1000 ? Fixed(value, 3) : value.ToString("G3", CultureInfo.InvariantCulture);

    public static string Count(int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(int count, string noun) => Count(count) + " " + noun + (count == 1 ? "" : "s");

    /// <summary>A value to the decimal place of the third digit of <paramref name="spread"/>.</summary>
    private static string Number(double value, double spread)
    {
        if (value == 0 && !(spread > 0))
            return "0";
        if (!double.IsFinite(value) || !double.IsFinite(spread) || spread <= 0)
            return value.ToString("G6", CultureInfo.InvariantCulture);
        int decimals = 2 - (int)Math.Floor(Math.Log10(spread));
        if (decimals <= 8 && Math.Abs(value) < 1e9)
            return Fixed(value, Math.Max(decimals, 0));
        int digits = value == 0 ? 2 : Math.Min(Math.Max(decimals + (int)Math.Floor(Math.Log10(Math.Abs(value))), 1), 9);
        return value.ToString("0." + new string('0', digits) + "e+00", CultureInfo.InvariantCulture);
    }
}
