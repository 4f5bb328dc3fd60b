using System.Buffers;

namespace FastSampling.Results.Stan;

/// <summary>Splits and quotes the cells of one line of CSV.</summary>
internal static class CsvCells
{
    public const string Delimiters = ",;\t|";

    // A spreadsheet runs a cell that starts with one of the first four, unless an apostrophe comes before it.
    private const string Guarded = "=+-@'";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(Delimiters + "\"");

    public static string Quote(string text)
    {
        if (text.TrimStart() is [var first, ..] && Guarded.Contains(first))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? '"' + text.Replace("\"", "\"\"") + '"' : text;
    }

    /// <summary>The text of each cell, undoing <see cref="Quote"/>, without the empty cells that pad a line.</summary>
    public static List<string> Split(string line, char delimiter)
    {
        var cells = new List<string>();
        int position = 0;
        while (position <= line.Length)
        {
            string text = Next(line, delimiter, ref position).ToString().Replace("\"\"", "\"");
            cells.Add(text.StartsWith('\'') && text[1..].TrimStart() is [var first, ..] && Guarded.Contains(first) ? text[1..] : text);
        }

        while (cells is [.., ""])
            cells.RemoveAt(cells.Count - 1);
        return cells;
    }

    /// <summary>
    /// The cell at a position, without its outer quotes and spaces. After the last cell the position is past the line's length.
    /// </summary>
    public static ReadOnlySpan<char> Next(string line, char delimiter, ref int position)
    {
        int start = position,
            end = position;
        bool quoted = line.AsSpan(start).TrimStart(' ') is ['"', ..],
            inside = false;
        for (; end < line.Length && (inside || line[end] != delimiter); end++)
            inside ^= quoted && line[end] == '"';
        position = end + 1;
        ReadOnlySpan<char> cell = line.AsSpan(start, end - start).Trim();
        return cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;
    }

    public static bool IsBlank(string line)
    {
        foreach (char character in line)
        {
            if (!char.IsWhiteSpace(character) && !NeedQuotes.Contains(character))
                return false;
        }

        return true;
    }
}
