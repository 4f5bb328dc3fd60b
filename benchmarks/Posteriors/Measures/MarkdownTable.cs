namespace FastSampling.Posteriors;

/// <summary>Prints a table a row at a time, since a row may take minutes. Names go to the left and figures to the right.</summary>
internal sealed class MarkdownTable
{
    private const int NameWidth = 46;
    private const int LeastWidth = 9;

    private readonly int[] widths;

    public MarkdownTable(params string[] headings)
    {
        widths = [NameWidth, .. headings.Skip(1).Select(heading => Math.Max(heading.Length, LeastWidth))];
        Row(headings);
        Console.WriteLine(
            $"|{string.Join('|', widths.Select((width, column) => new string('-', width + 1) + (column == 0 ? '-' : ':')))}|"
        );
    }

    public void Row(params string[] cells)
    {
        IEnumerable<string> padded = cells.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]));
        Console.WriteLine($"| {string.Join(" | ", padded)} |");
    }
}
