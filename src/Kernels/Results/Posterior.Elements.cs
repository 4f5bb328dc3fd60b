using System.Collections.Concurrent;
using FastSampling.CompilerServices;
using FastSampling.Results;
using static System.FormattableString;

namespace FastSampling;

/// <content>Vectors and matrices, put together again from the names of their elements.</content>
public sealed partial class Posterior
{
    private ConcurrentDictionary<string, VectorSummary>? vectors;
    private ConcurrentDictionary<string, MatrixSummary>? matrices;

    /// <summary>The summaries of a vector such as <c>level</c>, by index or by label.</summary>
    /// <exception cref="KeyNotFoundException">There is no vector of that name, or the run kept only part of it.</exception>
    public VectorSummary Vector(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return (vectors ??= new()).GetOrAdd(name, static (name, posterior) => posterior.GatherVector(name), this);
    }

    /// <summary>The summaries of a matrix such as <c>w</c>, by index or by label.</summary>
    /// <exception cref="KeyNotFoundException">There is no matrix of that name, or the run kept only part of it.</exception>
    public MatrixSummary Matrix(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return (matrices ??= new()).GetOrAdd(name, static (name, posterior) => posterior.GatherMatrix(name), this);
    }

    private VectorSummary GatherVector(string name)
    {
        int length = SizesOf(name, rank: 1)[0];
        return new VectorSummary(Elements(name, length, i => Invariant($"{name}[{i}]")), LabelsOf(name, 0, length));
    }

    private MatrixSummary GatherMatrix(string name)
    {
        int[] sizes = SizesOf(name, rank: 2);
        AxisLabels columnLabels = LabelsOf(name, 1, sizes[1]);
        VectorSummary Row(int row) => new(Elements(name, sizes[1], column => Invariant($"{name}[{row},{column}]")), columnLabels);

        var rows = new List<VectorSummary>();
        while (rows.Count < sizes[0])
            rows.Add(Row(rows.Count));
        return new MatrixSummary([.. rows], sizes[1], LabelsOf(name, 0, sizes[0]), columnLabels);
    }

    /// <summary>The length along each axis: as declared, or without a model, as far as the names and labels reach.</summary>
    private int[] SizesOf(string name, int rank)
    {
        Parameter? declared = Run.Predicted.Contains(name)
            ? null
            : Run.Layout?.Parameters.FirstOrDefault(parameter => parameter.Name == name);
        if (declared is { IsScalar: false } && declared.IsMatrix == (rank == 2))
            return declared.IsMatrix ? [declared.RowCount, declared.RowLength] : [declared.Length];

        int[] sizes = [.. Enumerable.Range(0, rank).Select(axis => AxisLabels.Find(Run.Labels, name, axis).Count)];
        foreach (int column in ColumnsOf(name))
        {
            long[] indices = names[column] == name ? [] : ElementNames.Split(names[column]).Indices ?? [];
            if (indices.Length != rank)
            {
                string advice = indices.Length is 1 or 2 ? (rank == 1 ? nameof(Matrix) : nameof(Vector)) : "the posterior's indexer";
                throw new KeyNotFoundException($"'{name}' is not a {(rank == 1 ? "vector" : "matrix")}. Read it with {advice}.");
            }

            for (int axis = 0; axis < rank; axis++)
                sizes[axis] = Math.Max(sizes[axis], int.CreateSaturating(indices[axis] + 1));
        }

        return sizes;
    }

    private QuantitySummary[] Elements(string name, int count, Func<int, string> nameOf)
    {
        var elements = new List<QuantitySummary>();
        while (elements.Count < count)
        {
            string element = nameOf(elements.Count);
            elements.Add(
                Columns.TryGetValue(element, out int column)
                    ? Summaries[column]
                    : throw new KeyNotFoundException(
                        $"The posterior does not hold all of '{name}': it has no '{element}'. Keep it whole, or read its elements by name."
                    )
            );
        }

        return [.. elements];
    }

    /// <summary>A file that has lost some of an axis's labels gives none.</summary>
    private AxisLabels LabelsOf(string name, int axis, int length) =>
        new(name, axis, AxisLabels.Find(Run.Labels, name, axis) is { } labels && labels.Count == length ? labels : []);
}
