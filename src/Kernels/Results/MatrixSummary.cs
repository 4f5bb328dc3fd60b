using System.Collections;
using FastSampling.Results;

namespace FastSampling;

/// <summary>The summaries of a matrix's elements, by index or by label. As a list, it holds the rows.</summary>
public sealed class MatrixSummary : IReadOnlyList<VectorSummary>
{
    private readonly VectorSummary[] rows;
    private readonly AxisLabels rowLabels;

    internal MatrixSummary(VectorSummary[] rows, int columns, AxisLabels rowLabels, AxisLabels columnLabels) =>
        (this.rows, ColumnCount, this.rowLabels, ColumnLabels) = (rows, columns, rowLabels, columnLabels.Labels);

    /// <summary>The number of rows.</summary>
    public int Count => rows.Length;

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    /// <summary>The label of each row, if a <see cref="Factor"/> or an enum gives their number. Otherwise it is empty.</summary>
    public IReadOnlyList<string> RowLabels => rowLabels.Labels;

    /// <summary>As <see cref="RowLabels"/>, for the columns.</summary>
    public IReadOnlyList<string> ColumnLabels { get; }

    /// <summary>A row, counted from 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such row.</exception>
    public VectorSummary this[int row] =>
        (uint)row < (uint)Count
            ? rows[row]
            : throw new ArgumentOutOfRangeException(
                nameof(row),
                row,
                $"'{rowLabels.Name}' has {SummaryTable.Count(Count, "row")}, counted from 0."
            );

    /// <summary>The row that has a label.</summary>
    /// <exception cref="KeyNotFoundException">It is not among the <see cref="RowLabels"/>.</exception>
    public VectorSummary this[string row] => rows[rowLabels.IndexOf(row, "row")];

    /// <summary>The summary of an element, counted from 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such element.</exception>
    public QuantitySummary this[int row, int column] => this[row][column];

    /// <summary>The summary of the element that has these labels.</summary>
    /// <exception cref="KeyNotFoundException">There is no such row or column.</exception>
    public QuantitySummary this[string row, string column] => this[row][column];

    /// <inheritdoc/>
    public IEnumerator<VectorSummary> GetEnumerator() => ((IEnumerable<VectorSummary>)rows).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Its rows of the summary table, under their heading.</summary>
    public override string ToString() => SummaryTable.Format([.. rows.SelectMany(row => row)]);
}
