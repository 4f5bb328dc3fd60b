using System.Globalization;
using static System.FormattableString;

namespace FastSampling.Results.Stan;

/// <summary>
/// Writes labels as comments, one to a line, and reads them back. A line holds a name, an axis, an index and the label in brackets.
/// Names and labels are percent-encoded, so that neither a spreadsheet nor another reader finds anything but one word in them.
/// </summary>
internal sealed class StanLabels
{
    public const string Key = "fastsampling_label";

    private readonly Dictionary<(string Name, int Axis), List<string>> axes = [];

    public static IEnumerable<string> Lines(AxisLabels axis) =>
        axis.Labels.Select(
            (label, index) => Invariant($"{Uri.EscapeDataString(axis.Name)} {axis.Axis} {index} [{Uri.EscapeDataString(label)}]")
        );

    /// <summary>Passes over a line that is damaged or out of turn, so that a label never lands on another element.</summary>
    public void Add(string line)
    {
        if (line.Split(' ') is not [var name, "0" or "1", var index, ['[', .. var label, ']']] words)
            return;

        (string, int) key = (Uri.UnescapeDataString(name), words[1] == "0" ? 0 : 1);
        if (!axes.TryGetValue(key, out List<string>? labels))
            axes[key] = labels = [];
        if (index == labels.Count.ToString(CultureInfo.InvariantCulture))
            labels.Add(Uri.UnescapeDataString(label));
    }

    public AxisLabels[] ToArray() => [.. axes.Select(axis => new AxisLabels(axis.Key.Name, axis.Key.Axis, axis.Value.AsReadOnly()))];
}
