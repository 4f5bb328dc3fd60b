using System.Text;
using FastSampling.Reports.Plots;
using FastSampling.Results;
using static FastSampling.Reports.Labels;
using static FastSampling.Results.SummaryTable;

namespace FastSampling.Reports;

/// <summary>Lays out the report. Every part is bounded, so the page stays small whatever the posterior.</summary>
internal sealed class ReportPage
{
    private const int MostWarnings = 30,
        LongestWarning = 2000,
        MostRows = 1000,
        MostPlotted = 20;

    // Rows of plots come last, and the one that passes this is taken back.
    private const int ByteBudget = 4_900_000;

    // The size of a plot in CSS pixels, and how many image pixels each of those gets.
    private const int Width = 280,
        Height = 180;
    private const double Zoom = 1.5;

    private static readonly PlotKind[] QuantityPlots = [PlotKind.Trace, PlotKind.Rank, PlotKind.Density, PlotKind.Autocorrelation];

    private readonly StringBuilder html = new();
    private readonly Posterior posterior;
    private readonly Dictionary<QuantitySummary, double> severities;
    private readonly QuantitySummary[] worstFirst;

    /// <summary>The quantities that have something to show, the worst first.</summary>
    private readonly QuantitySummary[] varying;
    private long bytes;

    public ReportPage(Posterior posterior)
    {
        this.posterior = posterior;
        QuantitySummary[] summaries = posterior.Diagnosed();
        severities = summaries.ToDictionary(summary => summary, summary => PosteriorChecks.Severity(posterior, summary));
        worstFirst = [.. summaries.OrderByDescending(summary => severities[summary])];
        varying =
            posterior.DrawsPerChain < 2
                ? []
                : Array.FindAll(worstFirst, summary => severities[summary] > 0 || !PosteriorChecks.IsFixed(summary));
    }

    public string Render()
    {
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        string title = Html(posterior.Run.ModelName ?? "Posterior");
        Add(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title}: FastSampling report</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{title}</h1>
            """
        );
        AddVerdict();
        AddTable();
        AddSampler();
        AddPairs();
        AddQuantities();
        Add("</body>\n</html>");
        return html.ToString();
    }

    private void AddVerdict()
    {
        Add(
            $"<p class=\"note\">{Html(Describe(posterior, withModel: false), 200)}"
                + (posterior.Statistics.Has((int)DrawStatistic.Divergent) ? $", {Count(posterior.Divergences, "divergence")}" : "")
                + (double.IsFinite(posterior.AcceptanceRate) ? $", mean acceptance {Fixed(posterior.AcceptanceRate, 2)}" : "")
                + "</p>"
        );
        if (posterior.Modes.Count > 0)
            Add($"<p>{Html(DescribeModes(posterior.Modes), LongestWarning)}</p>");
        Finding[] warnings = [.. posterior.Findings.Where(finding => finding.Severity == FindingSeverity.Warning)],
            notices = [.. posterior.Findings.Where(finding => finding.Severity == FindingSeverity.Notice)];
        if (posterior.IsReliable)
            Add(
                "<section class=\"verdict good\"><strong>No problems found.</strong> The chains agree, "
                    + "and every quantity that varies has enough effective draws.</section>"
            );
        else
            AddFindings("verdict bad", $"{Count(warnings.Length, "warning")} to read before you use these results.", warnings);
        if (notices.Length > 0)
            AddFindings("verdict notice", $"{Count(notices.Length, "notice")}, with no bearing on the estimates.", notices);
    }

    private void AddFindings(string style, string heading, Finding[] findings)
    {
        Add($"<section class=\"{style}\"><strong>{heading}</strong><ul>");
        foreach (Finding finding in findings.Take(MostWarnings))
            Add($"<li>{Html(finding.Message, LongestWarning)} <span class=\"note\">{Html(finding.Code)}</span></li>");
        if (findings.Length > MostWarnings)
            Add($"<li>The other {Count(findings.Length - MostWarnings)} are in Posterior.Findings.</li>");
        Add("</ul></section>");
    }

    private void AddTable()
    {
        bool few = worstFirst.Length <= MostPlotted;
        Add("<h2>Summary</h2>");
        if (!few)
            Add($"<p class=\"note\">{Showing(Math.Min(MostRows, worstFirst.Length), worstFirst.Length)}</p>");
        Add(
            $"<div class=\"rows\"><table><thead><tr>{string.Concat(Headings.Select(heading => $"<th>{heading}</th>"))}</tr></thead><tbody>"
        );
        foreach (QuantitySummary summary in few ? posterior.Summaries : worstFirst.Take(MostRows))
        {
            string cells = string.Concat(Cells(summary).Select(cell => $"<td>{Html(cell)}</td>"));
            Add($"<tr{(severities[summary] > 1 ? " class=\"bad\"" : "")}>{cells}</tr>");
        }

        Add("</tbody></table></div>");
    }

    private void AddSampler()
    {
        if (
            !posterior.Statistics.Has((int)DrawStatistic.LogDensity)
            || (posterior.DrawsPerChain == 0 && posterior.Run.WarmupLogDensity is null)
        )
            return;
        Add("<h2>Sampler</h2>\n<p class=\"note\">All chains should climb to one band of log density before warm-up ends.");
        double[] ebfmi =
        [
            .. Enumerable
                .Range(0, posterior.Chains)
                .Select(chain => ChainDiagnostics.Ebfmi(posterior.Statistic(DrawStatistic.Energy, chain)))
                .Where(double.IsFinite),
        ];
        if (ebfmi.Length > 0)
            Add(
                "Changes in energy should spread about as widely as the energy itself. "
                    + $"The lowest E-BFMI of a chain is {Fixed(ebfmi.Min(), 2)}."
            );
        Add("</p>\n<div class=\"plots two\">");
        AddPlot(PlotKind.LogDensity, 2 * Width, 220);
        if (ebfmi.Length > 0)
            AddPlot(PlotKind.Energy, 2 * Width, 220);
        Add("</div>");
    }

    private void AddPairs()
    {
        string[] names = PairPlots.Choose(posterior, varying);
        if (names.Length < 2)
            return;
        Add(
            "<h2>Pairs</h2>\n<p class=\"note\">"
                + (
                    posterior.Divergences == 0
                        ? "The slowest to mix, from different parameters where possible. "
                            + "A narrow ridge or a funnel between unknowns is hard to sample."
                        : "Red draws ended in a divergence. "
                            + "Where they gather, as in the neck of a funnel, the model needs reparameterising."
                            + (
                                posterior.Divergences > PairPlots.MostDivergent
                                    ? $" {Count(PairPlots.MostDivergent)} of them are shown."
                                    : ""
                            )
                )
                + "</p>\n<div class=\"plots three\">"
        );
        for (int first = 0; first < names.Length; first++)
        {
            foreach (string other in names[(first + 1)..])
                AddPlot(PlotKind.Pair, 4 * Width / 3, 240, other, names[first]);
        }

        Add("</div>");
    }

    private void AddQuantities()
    {
        if (varying.Length == 0)
            return;
        Add(
            "<h2>Quantities, the worst first</h2>\n<p class=\"note\">Each colour is a chain. "
                + "Traces should overlap, ranks stay near 1, densities agree and autocorrelation fall to 0."
                + (posterior.Divergences > 0 ? " Red dots under a trace mark divergences." : "")
                + (
                    posterior.Chains > ChainChoice.Most
                        ? $" {ChainChoice.Most} chains are drawn, spread from the lowest mean to the highest."
                        : ""
                )
                + "</p>"
        );
        int shown = 0;
        for (; shown < Math.Min(varying.Length, MostPlotted); shown++)
        {
            int start = html.Length;
            QuantitySummary summary = varying[shown];
            Add(
                $"<h3{(severities[summary] > 1 ? " class=\"bad\"" : "")}>{Html(summary.Title)} <span class=\"note\">R-hat "
                    + $"{RHat(summary.RHat)}, "
                    + $"bulk ESS {Fixed(summary.BulkEss, 0)}, tail ESS {Fixed(summary.TailEss, 0)}</span></h3>\n<div class=\"plots four\">"
            );
            foreach (PlotKind kind in QuantityPlots)
                AddPlot(kind, Width, Height, summary.Name);
            Add("</div>");
            if (bytes > ByteBudget)
            {
                html.Length = start;
                break;
            }
        }

        if (shown < varying.Length)
            Add($"<p class=\"note\">{Showing(shown, varying.Length)} SavePlot draws any of the others.</p>");
    }

    private static string Showing(int shown, int total) =>
        shown < total
            ? $"These are the worst {Count(shown)} of {Count(total)} quantities, by R-hat and ESS."
            : $"All {Count(total)} quantities, the worst first by R-hat and ESS.";

    private void AddPlot(PlotKind kind, int width, int height, params string[] names)
    {
        using Chart chart = Chart.Of(posterior, kind, names)!;
        string description =
            kind == PlotKind.LogDensity
                ? "Log density plot"
                : $"{kind} plot{(names.Length > 0 ? " of " : "")}{string.Join(" and ", names)}";
        Add(
            $"<img alt=\"{Html(description, 200)}\" width=\"{width}\" height=\"{height}\" "
                + $"src=\"data:image/png;base64,{Convert.ToBase64String(chart.ToPng(width, height, Zoom))}\">"
        );
    }

    private void Add(string line)
    {
        html.Append(line).Append('\n');
        bytes += Encoding.UTF8.GetByteCount(line) + 1;
    }
}
