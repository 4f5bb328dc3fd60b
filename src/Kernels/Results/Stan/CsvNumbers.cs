using System.Globalization;

namespace FastSampling.Results.Stan;

/// <summary>Reads the numbers of one file, which may use a decimal point or a decimal comma but not both.</summary>
internal sealed class CsvNumbers
{
    private static readonly NumberFormatInfo WithComma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "" };

    private char mark;
    private string? firstMarked;

    /// <summary>Reads a cell, and returns what is wrong with it, or null.</summary>
    public string? Read(ReadOnlySpan<char> cell, out double value)
    {
        bool comma = cell.Contains(',');
        if (!double.TryParse(cell, NumberStyles.Float, comma ? WithComma : NumberFormatInfo.InvariantInfo, out value))
            return ReadUnusual(cell.ToString(), out value);
        if (!comma && !cell.Contains('.'))
            return null;

        if (firstMarked is null)
            (mark, firstMarked) = (comma ? ',' : '.', cell.ToString());
        return comma == (mark == ',')
            ? null
            : $"'{cell}' and an earlier '{firstMarked}' have different decimal marks, so one may be a thousands separator. "
                + "Save the numbers in one plain format";
    }

    private string? ReadUnusual(string cell, out double value)
    {
        if (cell.Contains('\u2212'))
            return Read(cell.Replace('\u2212', '-'), out value);
        value = cell.ToLowerInvariant() switch
        {
            "inf" or "+inf" or "\u221E" => double.PositiveInfinity,
            "-inf" or "-\u221E" => double.NegativeInfinity,
            "na" or "-nan(ind)" => double.NaN,
            _ => 0,
        };
        if (value != 0)
            return null;
        if (cell.Length == 0)
            return "the cell is empty";
        string shown = cell.Length > 40 ? cell[..40] + "..." : cell;
        if (cell[0] == '#')
            return $"'{shown}' is a spreadsheet's error, as when it takes -inf for a formula. "
                + "Put the value back, or read the original file";
        return cell.Any(char.IsAsciiDigit) && cell.All(character => !char.IsLetter(character) || character is 'e' or 'E')
            ? $"'{shown}' is not a plain number. A spreadsheet may have added separators or taken it for a date: "
                + "import the original with a decimal point, and save it in the General format"
            : $"'{shown}' is not a number";
    }
}
