using System.Collections;
using FastSampling.Models;

namespace FastSampling;

/// <summary>
/// A column of labels, coded as levels: <c>factor[i]</c> is the level of row i, from 0. As <c>[Data]</c> it gives an unknown one
/// element for each level, with <c>[Size(nameof(factor))]</c>, and results show those elements under their labels.
/// </summary>
public sealed class Factor : IReadOnlyList<int>
{
    private readonly int[] codes;
    private readonly LevelSet levels;

    private Factor(int[] codes, LevelSet levels) => (this.codes, this.levels) = (codes, levels);

    /// <summary>The number of rows.</summary>
    public int Count => codes.Length;

    /// <summary>The number of levels.</summary>
    public int LevelCount => levels.Names.Count;

    /// <summary>The label of each level as text, which does not depend on the culture.</summary>
    public IReadOnlyList<string> Levels => levels.Names;

    /// <summary>The level of a row.</summary>
    public int this[int row] => codes[row];

    /// <summary>
    /// Codes labels of any type. The levels are the distinct labels in their own order, which for text is ordinal, or in the order of
    /// the rows if the type has none.
    /// </summary>
    /// <exception cref="ArgumentException">A label is null or NaN.</exception>
    public static Factor Of<T>(IEnumerable<T> labels)
    {
        T[] rows = Checked(labels, nameof(labels));
        return Coded(rows, new LevelSet([.. LabelOrder.Sort(rows.Distinct().Cast<object>())]));
    }

    /// <summary>Codes labels by the given levels, in their order. A level need not occur among the labels.</summary>
    /// <exception cref="ArgumentException">A level is repeated, null or NaN, or a label is not among the levels.</exception>
    public static Factor Of<T>(IEnumerable<T> labels, IEnumerable<T> levels) =>
        Coded(Checked(labels, nameof(labels)), new LevelSet([.. Checked(levels, nameof(levels)).Cast<object>()]));

    /// <summary>Codes new rows with this factor's levels, as a refit or a prediction needs.</summary>
    /// <exception cref="ArgumentException">A label is not among the levels.</exception>
    public Factor Code<T>(IEnumerable<T> labels) => Coded(Checked(labels, nameof(labels)), levels);

    /// <summary>The level of one label.</summary>
    /// <exception cref="ArgumentException">It is not among the levels.</exception>
    public int LevelOf<T>(T label)
    {
        ArgumentNullException.ThrowIfNull(label);
        return levels.Find(label) ?? throw new ArgumentException($"The label {levels.DescribeUnseen(label)}", nameof(label));
    }

    /// <inheritdoc/>
    public IEnumerator<int> GetEnumerator() => ((IEnumerable<int>)codes).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static T[] Checked<T>(IEnumerable<T> labels, string name)
    {
        ArgumentNullException.ThrowIfNull(labels, name);
        IReadOnlyList<T> rows = CompilerServices.Sequences.List(labels, name);
        for (int row = 0; row < rows.Count; row++)
        {
            if (rows[row] is null or double.NaN or float.NaN)
                throw new ArgumentException(
                    FormattableString.Invariant($"{name}[{row}] is missing. Give such rows a label of their own, or leave them out."),
                    name
                );
        }

        return [.. rows];
    }

    private static Factor Coded<T>(T[] labels, LevelSet levels)
    {
        int[] codes = new int[labels.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = levels.Find(labels[row]!)
                ?? throw new ArgumentException(
                    FormattableString.Invariant($"In row {row}, the label {levels.DescribeUnseen(labels[row]!)}"),
                    nameof(labels)
                );
        }

        return new Factor(codes, levels);
    }
}
