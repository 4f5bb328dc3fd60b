using System.Collections;
using FastSampling.Results;

namespace FastSampling;

/// <summary>The summaries of a vector's elements, or of one row of a matrix, by index or by label.</summary>
public sealed class VectorSummary : IReadOnlyList<QuantitySummary>
{
    private readonly QuantitySummary[] elements;
    private readonly AxisLabels labels;

    internal VectorSummary(QuantitySummary[] elements, AxisLabels labels) => (this.elements, this.labels) = (elements, labels);

    /// <summary>The number of elements.</summary>
    public int Count => elements.Length;

    /// <summary>The label of each element, if a <see cref="Factor"/> or an enum gives the size. Otherwise it is empty.</summary>
    public IReadOnlyList<string> Labels => labels.Labels;

    private string Noun => labels.Axis == 0 ? "element" : "column";

    /// <summary>The summary of an element, counted from 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such element.</exception>
    public QuantitySummary this[int index] =>
        (uint)index < (uint)Count
            ? elements[index]
            : throw new ArgumentOutOfRangeException(
                nameof(index),
                index,
                $"'{labels.Name}' has {SummaryTable.Count(Count, Noun)}, counted from 0."
            );

    /// <summary>The summary of the element that has a label.</summary>
    /// <exception cref="KeyNotFoundException">It is not among the <see cref="Labels"/>.</exception>
    public QuantitySummary this[string label] => elements[labels.IndexOf(label, Noun)];

    /// <inheritdoc/>
    public IEnumerator<QuantitySummary> GetEnumerator() => ((IEnumerable<QuantitySummary>)elements).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Its rows of the summary table, under their heading.</summary>
    public override string ToString() => SummaryTable.Format(elements);
}
