using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Text;

namespace FastSampling.Results;

/// <summary>The labels along one index of a vector or matrix.</summary>
/// <param name="name">The parameter's name, with no index.</param>
/// <param name="axis">0 for the first index, 1 for the second.</param>
/// <param name="labels">One for each value of that index. The list cannot be changed.</param>
internal sealed class AxisLabels(string name, int axis, IReadOnlyList<string> labels)
{
    public string Name => name;

    public int Axis => axis;

    public IReadOnlyList<string> Labels => labels;

    private Dictionary<string, int> Indices =>
        field ??= Labels.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index);

    /// <summary>A size with an offset has none, since nothing says which level was left out.</summary>
    public static AxisLabels[] Of(ModelLayout layout)
    {
        AxisLabels[] all = [];
        foreach (Parameter parameter in layout.Parameters)
        {
            if (parameter.SizeLevels is { } rows && rows.Count == parameter.Size)
                all = [.. all, new(parameter.Name, 0, [.. rows])];
            if (parameter.ColumnLevels is { } columns && columns.Count == parameter.RowLength)
                all = [.. all, new(parameter.Name, 1, [.. columns])];
        }

        return all;
    }

    /// <summary>The labels of an axis, which are empty if it has none.</summary>
    public static IReadOnlyList<string> Find(AxisLabels[] all, string name, int axis)
    {
        foreach (AxisLabels labels in all)
        {
            if (labels.Name == name && labels.Axis == axis)
                return labels.Labels;
        }

        return [];
    }

    /// <summary>The labels of an element's indices, or null if none has one.</summary>
    public static string? OfElement(AxisLabels[] all, string element)
    {
        if (all.Length == 0 || ElementNames.Split(element) is not ({ } name, { } indices))
            return null;

        string? text = null;
        for (int axis = 0; axis < indices.Length; axis++)
        {
            IReadOnlyList<string> labels = Find(all, name, axis);
            if (indices[axis] < labels.Count)
                text = (text is null ? "" : text + ", ") + labels[(int)indices[axis]];
        }

        return text;
    }

    /// <summary>The index of a label. <paramref name="noun"/> is what it labels: an element, a row or a column.</summary>
    /// <exception cref="KeyNotFoundException">It is not among them.</exception>
    public int IndexOf(string label, string noun)
    {
        ArgumentNullException.ThrowIfNull(label);
        if (Indices.TryGetValue(label, out int index))
            return index;

        throw new KeyNotFoundException(
            $"'{Name}' has no {noun} labelled '{label}'. "
                + (
                    Labels.Count > 0
                        ? $"It has: {TextTable.Quoted(Labels)}."
                        : "Labels come from a [Size] that is a Factor or an enum, with no Offset."
                )
        );
    }
}
