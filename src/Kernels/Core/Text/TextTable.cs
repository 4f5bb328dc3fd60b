using System.Globalization;
using System.Text;

namespace FastSampling.Text;

/// <summary>The layout of every printed result: an aligned table, then its findings.</summary>
internal static class TextTable
{
    private const int LineWidth = 100;
    private const int Gap = 2;

    // From here on, more digits before the point tell a reader nothing.
    private const double LargestInFull = 1e12;

    /// <summary>Lines up rows of cells, the first <paramref name="labels"/> of each to the left and the others to the right.</summary>
    public static string Align(string[][] rows, int labels = 1)
    {
        var widths = new int[rows[0].Length];
        foreach (string[] cells in rows)
        {
            for (int column = 0; column < widths.Length; column++)
                widths[column] = Math.Max(widths[column], cells[column].Length);
        }

        var text = new StringBuilder();
        foreach (string[] cells in rows)
        {
            if (cells != rows[0])
                text.AppendLine();
            for (int column = 0; column < cells.Length; column++)
            {
                text.Append(' ', column > 0 ? Gap : 0);
                text.Append(column < labels ? cells[column].PadRight(widths[column]) : cells[column].PadLeft(widths[column]));
            }
        }

        return text.ToString();
    }

    /// <summary>A number in a standard format, whatever the culture.</summary>
    public static string Cell(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A number in a fixed-point format, or with an exponent if that would run to many digits.</summary>
    public static string Rounded(double value, string format) => Cell(value, Math.Abs(value) < LargestInFull ? format : "G4");

    /// <summary>A user's text with a space for each character that would break a row or steer a terminal.</summary>
    public static string OneLine(string text)
    {
        char[] characters = text.ToCharArray();
        foreach (ref char character in characters.AsSpan())
            character = char.IsControl(character) || char.IsWhiteSpace(character) ? ' ' : character;
        return new string(characters);
    }

    /// <summary>The first few of some labels in quotes, and how many more there are.</summary>
    public static string Quoted(IReadOnlyList<string> labels)
    {
        const int MostListed = 10;
        string listed = string.Join(", ", labels.Take(MostListed).Select(label => $"'{label}'"));
        return labels.Count > MostListed ? $"{listed} and {Cell(labels.Count - MostListed, "N0")} more" : listed;
    }

    /// <summary>Findings as they follow a table, each after a blank line.</summary>
    public static string Paragraphs(IReadOnlyList<Finding> findings)
    {
        var text = new StringBuilder();
        for (int i = 0; i < findings.Count; i++)
            text.Append(Paragraph(findings[i].ToString()));
        return text.ToString();
    }

    /// <summary>Wrapped text after a blank line.</summary>
    public static string Paragraph(string paragraph)
    {
        StringBuilder text = new StringBuilder().AppendLine().AppendLine();
        int used = 0;
        foreach (string word in paragraph.Split(' '))
        {
            if (used > 0 && used + 1 + word.Length > LineWidth)
            {
                text.AppendLine().Append(' ');
                used = 1;
            }

            text.Append(used > 0 ? " " : "").Append(word);
            used += word.Length + (used > 0 ? 1 : 0);
        }

        return text.ToString();
    }
}
