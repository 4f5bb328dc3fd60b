using System.Runtime.InteropServices;
using FastSampling.Text;

namespace FastSampling.Results.Stan;

/// <summary>Reads one Stan CSV file as a posterior of one chain.</summary>
internal sealed class StanCsvReader
{
    // Room for a title that someone typed, without reading all of a file that is something else.
    private const int MostLinesAboveHeader = 20;

    // Room for the names of a million quantities. A longer line is read only where the file has shown that it is Stan CSV.
    private const int LongestUnknownLine = 1 << 24,
        LongestLine = 1 << 29;

    private readonly string path;
    private readonly StanComments comments = new();
    private readonly CsvNumbers numbers = new();
    private List<string> headings = [];
    private List<double>[] columns = [];

    /// <summary>For a column that has held only words or nothing, the error that it is if a number follows.</summary>
    private InvalidDataException?[] notes = [];
    private char delimiter;
    private long lineNumber;
    private int rows;

    private StanCsvReader(string path) => this.path = path;

    public static Posterior Read(string path)
    {
        var reader = new StanCsvReader(path);
        using TextReader text = TextFile.Open(path);
        var lines = new LineReader(text);
        reader.ReadHeader(lines);
        while (reader.NextLine(lines) is { } line)
            reader.ReadRow(line);
        return reader.ToPosterior(TextFile.IsGuessed(text));
    }

    /// <summary>The next line that is neither blank nor a comment.</summary>
    private string? NextLine(LineReader lines)
    {
        while (ReadLine(lines) is { } line)
        {
            // Old tools end a file with Ctrl-Z.
            if (!CsvCells.IsBlank(line) && line != "\u001A" && !comments.TryAdd(line, rows))
                return line;
        }

        return null;
    }

    private string? ReadLine(LineReader lines)
    {
        int longest = comments.AreStans || headings.Count > 0 ? LongestLine : LongestUnknownLine;
        if (!lines.TryRead(longest, out string? line))
            throw new InvalidDataException(
                $"{path} is not Stan CSV: line {lineNumber + 1} is longer than {TextTable.Cell(longest, "N0")} characters."
            );
        lineNumber += line is null ? 0 : 1;
        return line;
    }

    /// <summary>Some of these methods write no <c>lp__</c>, and the first row of a variational file is its mean and no draw.</summary>
    private void RefuseOtherMethod(string header)
    {
        bool Has(string column) => header.Contains(column, StringComparison.OrdinalIgnoreCase);

        string? method = comments.OtherMethod;
        if (method is null && comments.Format is null && !Has("accept_stat__"))
            method =
                Has("lp_approx__") ? "pathfinder"
                : Has("log_q__") ? "laplace"
                : Has("log_g__") ? "variational"
                : null;
        if (method is not null)
            throw new InvalidDataException(
                $"{path} is the output of Stan's '{method}' method, not a chain of draws from its 'sample' method. "
                    + "To summarise any draws in it, use Posterior.FromDraws."
            );
    }

    private void ReadHeader(LineReader lines)
    {
        for (int tried = 0; headings.Count == 0; tried++)
        {
            string? line = tried > MostLinesAboveHeader ? null : NextLine(lines);
            RefuseOtherMethod(line ?? "");
            if (line is null)
                throw new InvalidDataException(
                    $"{path} is not Stan CSV: it has no header with the column lp__. For other tables of draws, use Posterior.FromDraws."
                );
            if (!line.Contains(StanNames.Statistics[(int)DrawStatistic.LogDensity], StringComparison.OrdinalIgnoreCase))
                continue;
            foreach (char candidate in CsvCells.Delimiters)
            {
                List<string> cells = CsvCells.Split(line, candidate);
                if (cells.Count > headings.Count && cells.Exists(cell => StanNames.StatisticOf(cell) == (int)DrawStatistic.LogDensity))
                    (headings, delimiter) = (cells, candidate);
            }
        }

        if (comments.Format > StanComments.FormatVersion)
            throw new InvalidDataException(
                $"{path} is in version {comments.Format} of FastSampling's format, "
                    + $"but this library reads up to version {StanComments.FormatVersion}. Update it."
            );

        var seen = new HashSet<string>();
        foreach (string heading in headings)
        {
            if (
                heading.Length > 0
                && !seen.Add(
                    StanNames.StatisticOf(heading) is >= 0 and int statistic ? StanNames.Statistics[statistic] : comments.NameOf(heading)
                )
            )
                throw Malformed($"the header has the column '{heading}' twice");
        }

        columns = [.. headings.Select(_ => new List<double>())];
        notes = new InvalidDataException?[headings.Count];
    }

    private void ReadRow(string line)
    {
        int column = 0;
        for (int position = 0; position <= line.Length; column++)
        {
            ReadOnlySpan<char> cell = CsvCells.Next(line, delimiter, ref position);
            if (column >= headings.Count || headings[column].Length == 0)
            {
                // R and pandas put row labels in a first column with no heading.
                if (column > 0 && !cell.IsEmpty)
                    throw Malformed($"cell {column + 1} has a value but no heading. The header has {headings.Count} columns");
            }
            else if (numbers.Read(cell, out double value) is { } problem)
            {
                if (cell.SequenceEqual(headings[column]))
                    throw Malformed("the header appears again. Keep each chain in a file of its own");
                InvalidDataException error = Malformed($"in the column '{headings[column]}', {problem}");
                if (columns[column].Count > 0 || !(cell.IsEmpty || char.IsLetter(cell[0])) || StanNames.StatisticOf(headings[column]) >= 0)
                    throw error;
                notes[column] ??= error;
            }
            else
            {
                columns[column].Add(notes[column] is { } error ? throw error : value);
            }
        }

        if (column < headings.Count)
            throw Malformed($"the row has {column} of the header's {headings.Count} cells. If the file was cut short, remove this line");
        rows++;
    }

    private Posterior ToPosterior(bool guessedEncoding)
    {
        if (comments.Format is not null && !comments.HasClosingLines)
            throw Malformed("the file ends before its closing comments, so it was cut short. Write or copy it again");
        int warmup = Math.Min(comments.WarmupRows, rows),
            draws = rows - warmup;
        if (draws == 0 && comments.ExpectedDraws != 0)
            throw Malformed(rows == 0 ? "the file ends with no draws" : "the file ends during warm-up, with no draws");

        var statistics = new double[]?[DrawTable.StatisticCount];
        double[] savedWarmup = [];
        List<string> names = [];
        List<Finding> findings = [];
        List<double[]> quantities = [];
        for (int column = 0; column < headings.Count; column++)
        {
            if (headings[column].Length == 0 || StanNames.IsIgnored(headings[column]))
                continue;
            if (notes[column] is not null)
            {
                findings.Add(
                    Finding.Of(
                        FindingCodes.ColumnSkipped,
                        $"The column '{headings[column]}' of {Path.GetFileName(path)} holds no numbers, so it was left out."
                    )
                );
                continue;
            }

            Span<double> values = CollectionsMarshal.AsSpan(columns[column]);
            int statistic = StanNames.StatisticOf(headings[column]);
            if (statistic < 0)
            {
                names.Add(comments.NameOf(headings[column]));
                quantities.Add(values[warmup..].ToArray());
            }
            else if (!comments.IsPlaceholder((DrawStatistic)statistic))
            {
                statistics[statistic] = values[warmup..].ToArray();
                if (statistic == (int)DrawStatistic.LogDensity)
                    savedWarmup = values[..warmup].ToArray();
            }
        }

        if (names.Count == 0)
            throw new InvalidDataException($"{path} has only the sampler's columns, and no quantity.");
        if (comments.ExpectedDraws is { } expected && expected != draws)
            findings.Add(
                Finding.Of(
                    FindingCodes.DrawCountDiffers,
                    $"{Path.GetFileName(path)} has {draws} draws, but its comments say {expected}. "
                        + "Check that the run finished and that no rows were added or lost."
                )
            );
        if (guessedEncoding && TextFile.GuessedNames(path, names) is { } guessed)
            findings.Add(guessed);
        int[] order = StanNames.Order(names, byColumns: false);
        return new Posterior(
            [.. order.Select(i => names[i])],
            new DrawTable([.. order.Select(i => quantities[i])], 1, draws),
            new DrawTable(statistics, 1, draws),
            comments.ToRun(savedWarmup, findings)
        );
    }

    private InvalidDataException Malformed(string problem) => new($"{path}, line {lineNumber}: {problem}.");
}
