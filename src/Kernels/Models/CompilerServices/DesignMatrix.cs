using System.ComponentModel;
using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.CompilerServices;

/// <summary>
/// The coefficients, fixed by the data, of sums that are linear in a vector of unknowns. For generated code, not for direct use.
/// </summary>
/// <remarks>
/// Each run of the model's loop over rows has a section of its own. A row is as long as its sum, so rows may differ in length.
/// Products are taken of whole panels of eight rows, and their arrays must have room for that.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class DesignMatrix
{
    // What an element and a row of the sparse form cost, in multiplications of the packed one. Its sums are chains, in short loops.
    private const int SparseElementCost = 4,
        SparseRowCost = 6;

    private readonly PackedMatrix packed = new();
    private readonly SparseRows sparse = new();
    private readonly List<(int Start, int Width)> sections = [];
    private readonly List<int> lengths = [];
    private int current;
    private bool isSparse,
        isFinite;

    /// <summary>Forgets the rows, and keeps the memory.</summary>
    public void Clear()
    {
        packed.Clear();
        sections.Clear();
        lengths.Clear();
    }

    /// <summary>Turns to a section, and makes it if it is new.</summary>
    public void BeginSection(int section, int rows)
    {
        while (sections.Count <= section)
            sections.Add((-1, 0));
        if (sections[section].Start < 0)
            sections[section] = (packed.AddRows(rows), 0);
        while (lengths.Count < PackedMatrix.Padded(packed.Rows))
            lengths.Add(0);
        current = section;
    }

    /// <summary>Sets an element of the current section. Those of a row come in order.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Set(int row, int column, double value)
    {
        (int start, int width) = sections[current];
        packed.Set(start + row, column, value);
        lengths[start + row] = column + 1;
        if (column >= width)
            sections[current] = (start, column + 1);
    }

    /// <summary>Chooses how to multiply, and returns the length of the longest row.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Finish()
    {
        packed.Finish();
        long nonzeros = 0;
        isFinite = true;
        for (int row = 0; row < packed.Rows; row++)
        {
            for (int column = 0, length = lengths[row]; column < length; column++)
            {
                double value = packed[row, column];
                nonzeros += value != 0 ? 1 : 0;
                isFinite &= double.IsFinite(value);
            }
        }

        isSparse = SparseElementCost * nonzeros + (long)SparseRowCost * packed.Rows < packed.Work;
        if (isSparse)
            ListNonzeros();
        return packed.Columns;
    }

    /// <summary>Makes it one section of the given rows, whose entries may come in any order and share a column.</summary>
    [MethodImpl(AggressiveOptimization)]
    internal void SetRows(SparseRows rows, int columns)
    {
        Clear();
        BeginSection(0, rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            Set(row, columns - 1, 0);
            foreach (SparseRows.Entry entry in rows[row])
                packed.Set(row, entry.Column, packed[row, entry.Column] + entry.Value);
        }

        Finish();
    }

    [MethodImpl(AggressiveInlining)]
    private static bool AreFinite<T>(ReadOnlySpan<T> values)
        where T : unmanaged, ILanes<T>
    {
        // A finite value less itself has no bit set.
        T bits = default;
        foreach (T value in values)
            bits |= value - value;
        return T.All(T.Equal(bits, default));
    }

    [MethodImpl(AggressiveOptimization)]
    private void ListNonzeros()
    {
        sparse.Clear();
        for (int row = 0; row < lengths.Count; row++)
        {
            for (int column = 0, length = lengths[row]; column < length; column++)
            {
                if (packed[row, column] != 0)
                    sparse.Add(column, packed[row, column]);
            }

            sparse.EndRow(1);
        }
    }

    /// <summary>Zeros may be skipped only while the input is finite, since zero times infinity is NaN. The bits are the same.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Multiply<T>(int firstRow, ReadOnlySpan<T> input, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        if (!AreFinite(input))
            MultiplyEveryElement(firstRow, input, output);
        else if (isSparse)
            sparse.Multiply(firstRow, input, output);
        else
            packed.Multiply(firstRow, input, output, skipsZeros: true);
    }

    private void MultiplyEveryElement<T>(int firstRow, ReadOnlySpan<T> input, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        packed.Multiply(firstRow, input, output, skipsZeros: false);
        for (int row = firstRow; row < firstRow + output.Length; row++)
        {
            // The zeros that fill out a short row are no part of its sum.
            if (lengths[row] == packed.Width(row))
                continue;

            T sum = default;
            for (int column = 0; column < lengths[row]; column++)
                sum = T.MultiplyAdd(input[column], packed[row, column], sum);
            output[row - firstRow] = sum;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddTransposed<T>(int firstRow, ReadOnlySpan<T> weights, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        if (!isFinite)
            AddWeighedRows(firstRow, weights, output);
        else if (isSparse)
            sparse.AddTransposed(firstRow, weights, output);
        else
            packed.AddTransposed(firstRow, weights, output);
    }

    /// <summary>A row that the density does not move with adds nothing to the gradient, even if it is infinite.</summary>
    private void AddWeighedRows<T>(int firstRow, ReadOnlySpan<T> weights, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        for (int row = firstRow; row < firstRow + weights.Length; row++)
        {
            T weight = weights[row - firstRow];
            T isFlat = T.Equal(weight, default);
            for (int column = 0; column < lengths[row]; column++)
                output[column] = T.Where(isFlat, output[column], T.MultiplyAdd(weight, packed[row, column], output[column]));
        }
    }
}
