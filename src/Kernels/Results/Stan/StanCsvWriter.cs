using System.Globalization;
using static System.FormattableString;

namespace FastSampling.Results.Stan;

/// <summary>
/// Writes one chain as CmdStan would. What CmdStan has no setting for goes in comments that start with <c>fastsampling_</c>.
/// </summary>
internal sealed class StanCsvWriter
{
    // A spreadsheet keeps a comment in one cell, and cells have a limited length.
    private const int TraceValuesPerLine = 50;

    // cmdstanpy needs a limit on tree depth where there was none, and counts the draws that reach it.
    private const int UnreachedDepth = 99;

    private readonly Posterior posterior;
    private readonly List<double[]> columns = [];
    private readonly List<string> headings = [];
    private readonly List<string> placeholders = [];
    private readonly Dictionary<string, string> flatHeadings;
    private readonly bool isHamiltonian;

    public StanCsvWriter(Posterior posterior)
    {
        this.posterior = posterior;
        isHamiltonian = posterior.Statistics.Has((int)DrawStatistic.StepSize);
        for (int statistic = 0; statistic < DrawTable.StatisticCount; statistic++)
        {
            // Stan's readers need the first two, which CmdStan fills with zeros when no sampler ran. With a step size cmdstanpy needs all.
            bool recorded = posterior.Statistics.Has(statistic);
            if (!recorded && !isHamiltonian && statistic > (int)DrawStatistic.Acceptance)
                continue;
            if (!recorded)
                placeholders.Add(StanNames.Statistics[statistic]);
            headings.Add(StanNames.Statistics[statistic]);
            columns.Add(recorded ? posterior.Statistics.Column(statistic) : new double[posterior.Chains * posterior.DrawsPerChain]);
        }

        flatHeadings = StanHeadings.OfIncompleteArrays(posterior.Names);
        var seen = new HashSet<string>();
        foreach (int column in StanNames.Order(posterior.Names, byColumns: true))
        {
            string heading = flatHeadings.GetValueOrDefault(posterior.Names[column]) ?? StanNames.ToStan(posterior.Names[column]);
            if (!seen.Add(heading.Trim()) || StanNames.StatisticOf(heading.Trim()) >= 0 || StanNames.IsIgnored(heading.Trim()))
                throw new InvalidOperationException(
                    $"The quantity '{posterior.Names[column]}' cannot be written, "
                        + $"because in Stan's format '{heading}' names another column. Rename it."
                );
            headings.Add(CsvCells.Quote(heading));
            columns.Add(posterior.Table.Column(column));
        }
    }

    public void Write(TextWriter text, int chain)
    {
        RunInfo run = posterior.Run;
        text.WriteLine("# stan_version_major = 2\n# stan_version_minor = 32\n# stan_version_patch = 0");
        text.WriteLine("# model = " + StanComments.Escape(run.ModelName ?? StanComments.UnnamedModel));

        // These come first because rstan takes the last comment that mentions "thin", say, for that setting.
        WriteOwnComments(text, chain);
        WriteSettings(text, chain);
        text.WriteLine(string.Join(',', headings));
        if (isHamiltonian)
            WriteAdaptation(text, chain);
        WriteDraws(text, chain);
        text.WriteLine("# ");
        text.WriteLine(Invariant($"#  Elapsed Time: {run.WarmupSeconds:F3} seconds (Warm-up)"));
        text.WriteLine(Invariant($"#                {run.SamplingSeconds:F3} seconds (Sampling)"));
        text.WriteLine(Invariant($"#                {run.WarmupSeconds + run.SamplingSeconds:F3} seconds (Total)"));
        text.WriteLine("# ");
    }

    private static string Join(string separator, double[] values) =>
        string.Join(separator, values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    private void WriteOwnComments(TextWriter text, int chain)
    {
        RunInfo run = posterior.Run;
        text.WriteLine($"# fastsampling_format = {StanComments.FormatVersion}");
        text.WriteLine("# fastsampling_method = " + StanComments.Escape(run.Method ?? ""));
        text.WriteLine($"# fastsampling_code = {run.CodeHash:x16}\n# fastsampling_data = {run.DataHash:x16}");
        foreach (string line in run.Labels.SelectMany(StanLabels.Lines))
            text.WriteLine($"# {StanLabels.Key} = {line}");
        if (placeholders.Count > 0)
            text.WriteLine($"# {StanComments.PlaceholdersKey} = {string.Join(' ', placeholders)}");
        foreach ((string name, string heading) in flatHeadings)
            text.WriteLine($"# {StanHeadings.Key} = {Uri.EscapeDataString(heading)} {Uri.EscapeDataString(name)}");
        foreach (Finding finding in run.Findings)
            StanFindings.Write(text, finding);
        foreach (double[] values in (run.WarmupLogDensity?[chain] ?? []).Chunk(TraceValuesPerLine))
            text.WriteLine("# fastsampling_warmup_lp = " + Join(" ", values));
    }

    private void WriteSettings(TextWriter text, int chain)
    {
        RunInfo run = posterior.Run;
        text.WriteLine(
            Invariant($"# method = sample\n#   sample\n#     num_samples = {(long)posterior.DrawsPerChain * run.Thin}\n#     ")
                + Invariant($"num_warmup = {run.Warmup}")
        );
        text.WriteLine(Invariant($"#     save_warmup = 0\n#     thin = {run.Thin}"));
        if (isHamiltonian)
        {
            text.WriteLine("#     algorithm = hmc\n#       hmc");
            text.WriteLine(run.Method == "hmc" ? "#         engine = static" : "#         engine = nuts\n#           nuts");
            text.WriteLine(Invariant($"#             max_depth = {(run.MaxDepth > 0 ? run.MaxDepth : UnreachedDepth)}"));
        }
        else
        {
            // Stan's readers know one method without gradients.
            text.WriteLine("#     algorithm = " + (posterior.Statistics.Has((int)DrawStatistic.LogDensity) ? "rwm" : "fixed_param"));
        }

        // cmdstanpy looks this up for any method, and unit_e is the one value that it does not expect to be followed by a matrix.
        text.WriteLine("#         metric = " + (isHamiltonian && run.InverseMetric is not null ? "diag_e" : "unit_e"));
        text.WriteLine(Invariant($"# id = {posterior.NumberOf(chain) + 1L}"));
        if (run.Seed is { } seed)
            text.WriteLine(Invariant($"# random\n#   seed = {seed}"));
    }

    /// <summary>After any other method, Stan's readers would take these comments for the end of the draws.</summary>
    private void WriteAdaptation(TextWriter text, int chain)
    {
        double stepSize = posterior.Statistic(DrawStatistic.StepSize, chain) is [var first, ..] ? first : double.NaN;
        text.WriteLine(Invariant($"# Adaptation terminated\n# Step size = {stepSize}"));
        if (posterior.Run.InverseMetric is { } metric)
            text.WriteLine("# Diagonal elements of inverse mass matrix:\n# " + Join(", ", metric));
    }

    private void WriteDraws(TextWriter text, int chain)
    {
        Span<char> digits = stackalloc char[32];
        for (int cell = chain * posterior.DrawsPerChain; cell < (chain + 1) * posterior.DrawsPerChain; cell++)
        {
            for (int column = 0; column < columns.Count; column++)
            {
                double value = columns[column][cell];
                value.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
                text.Write(double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf") : digits[..length]);
                text.Write(column + 1 < columns.Count ? ',' : '\n');
            }
        }
    }
}
