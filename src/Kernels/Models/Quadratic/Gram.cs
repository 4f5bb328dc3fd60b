using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastSampling.Models;

/// <summary>
/// Factors the Gram matrix of weighted rows as L D L', so that a few rows of L' give the same sum of squares as them all.
/// A subclass stores the upper triangle.
/// </summary>
/// <remarks>
/// A Gram matrix squares the condition number, which in doubles would ruin uncentred or nearly collinear data. Here it is
/// summed and factored in pairs of doubles, about 32 digits, and only the factor is rounded. That is as if each datum had
/// moved in its last bit, whatever the number of rows.
/// </remarks>
internal abstract class Gram
{
    private const double NegligiblePivot = 1e-30;

    // Elimination may cost this many evaluations of the rows. Sampling makes thousands.
    private const int Patience = 200;

    private double[] row = [],
        diagonal = [];
    private int[] touched = [];

    /// <summary>How many elements it has had to find room for, beyond what it set aside at the start.</summary>
    protected abstract int Stored { get; }

    protected abstract Pair this[int row, int column] { get; set; }

    /// <summary>
    /// False if the factor would be no smaller than the rows, the weights differ in sign, or a square would leave the range of doubles.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(SparseRows rows, int columns, SparseRows factor)
    {
        if (diagonal.Length < columns)
            (row, diagonal, touched) = (new double[columns + Vector<double>.Count], new double[columns], new int[columns]);
        Array.Clear(row);
        Reset(columns);

        double unit = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            double weight = rows.Weight(i);
            unit = unit == 0 ? weight : unit;
            if (!Accumulate(rows[i], weight == 0 ? 0 : Math.Sqrt(weight / unit)) || Stored > rows.Work)
                return false;
        }

        return Eliminate(columns, factor, unit, rows.Work);
    }

    protected abstract void Reset(int columns);

    /// <summary>Adds the outer product of a row that is zero outside the given columns, which may be reordered.</summary>
    protected abstract void AddOuterProduct(double[] row, Span<int> columns);

    /// <summary>Lists in order the columns after the diagonal that a row uses, and returns their number.</summary>
    protected abstract int LaterColumns(int row, Span<int> columns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Accumulate(ReadOnlySpan<SparseRows.Entry> entries, double scale)
    {
        // A column may have several entries. The diagonal is not needed yet, and marks those that have been listed.
        int count = 0;
        foreach (SparseRows.Entry entry in entries)
            (row[entry.Column], diagonal[entry.Column]) = (row[entry.Column] + entry.Value * scale, 0);
        foreach (SparseRows.Entry entry in entries)
        {
            if (row[entry.Column] == 0 || diagonal[entry.Column] != 0)
                continue;
            if (Math.Abs(row[entry.Column]) is not (> 1e-120 and < 1e120))
                return false;
            (touched[count++], diagonal[entry.Column]) = (entry.Column, 1);
        }

        AddOuterProduct(row, touched.AsSpan(0, count));
        foreach (SparseRows.Entry entry in entries)
            row[entry.Column] = 0;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eliminate(int size, SparseRows factor, double unit, long workOfRows)
    {
        factor.Clear();
        for (int i = 0; i < size; i++)
            diagonal[i] = this[i, i].High;

        long updates = 0;
        for (int i = 0; i < size; i++)
        {
            // What is left of a column that the earlier ones explain is rounding, and its row is dropped.
            Pair pivot = this[i, i];
            if (!(pivot.High > NegligiblePivot * diagonal[i]))
                continue;

            Span<int> later = touched.AsSpan(0, LaterColumns(i, touched));
            updates += (long)later.Length * later.Length / 2;
            if (updates > Patience * workOfRows || (Stored > 0 && Stored + (long)later.Length * later.Length / 2 > 2 * workOfRows))
                return false;

            factor.Add(i, 1);
            for (int a = 0; a < later.Length; a++)
            {
                Pair multiplier = this[i, later[a]].Over(pivot);
                factor.Add(later[a], multiplier.High);
                foreach (int column in later[a..])
                    this[later[a], column] = this[later[a], column].Minus(multiplier.Times(this[i, column]));
            }

            factor.EndRow(unit * pivot.High);
        }

        return factor.Work < workOfRows;
    }
}
