using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastSampling.Models;

/// <summary>
/// Factors the Gram matrix of weighted rows as L D L', so that a few rows of L' give the same sum of squares as them all.
/// </summary>
/// <remarks>
/// A Gram matrix squares the condition number, which in doubles would ruin uncentred or nearly collinear data. Here it is
/// summed and factored in pairs of doubles, about 32 digits, and only the factor is rounded. That is as if each datum had
/// moved in its last bit, whatever the number of rows.
/// </remarks>
internal sealed class GramFactorizer
{
    private const int MaxColumns = 1024;
    private const double NegligiblePivot = 1e-30;

    private double[] high = [], low = [], row = [], diagonal = [];
    private int[] touched = [];
    private int size, stride;

    /// <summary>False if there are too many columns, the weights differ in sign, or a square would leave the range of doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(SparseRows rows, int columns, SparseRows factor)
    {
        if (columns > MaxColumns)
            return false;

        Reset(columns);
        double unit = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            double weight = rows.Weight(i);
            unit = unit == 0 ? weight : unit;
            if (!Accumulate(rows[i], weight == 0 ? 0 : Math.Sqrt(weight / unit)))
                return false;
        }

        Eliminate(factor, unit);
        return true;
    }

    private void Reset(int columns)
    {
        // Each row is padded so that whole vectors can run past its end.
        (size, stride) = (columns, columns + Vector<double>.Count);
        if (row.Length < stride)
            (high, low, row, diagonal, touched) = (new double[size * stride], new double[size * stride], new double[stride], new double[size], new int[size]);
        Array.Clear(high);
        Array.Clear(low);
        Array.Clear(row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Accumulate(ReadOnlySpan<SparseRows.Entry> entries, double scale)
    {
        foreach (SparseRows.Entry entry in entries)
            row[entry.Column] += entry.Value * scale;

        int count = 0;
        for (int column = 0; column < size; column++)
        {
            if (row[column] == 0)
                continue;
            if (Math.Abs(row[column]) is not (> 1e-120 and < 1e120))
                return false;
            touched[count++] = column;
        }

        for (int i = 0; i < count; i++)
        {
            // Whole vectors that start at the columns in use: a dense row is covered once and a sparse one costs little.
            int first = touched[i], next = first;
            var x = new Vector<double>(row[first]);
            for (int j = i; j < count; j++)
            {
                if (touched[j] < next)
                    continue;
                AddProducts(first * stride + touched[j], x, new Vector<double>(row, touched[j]));
                next = touched[j] + Vector<double>.Count;
            }
        }

        foreach (int column in touched.AsSpan(0, count))
            row[column] = 0;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddProducts(int at, Vector<double> x, Vector<double> y)
    {
        Vector<double> product = x * y, before = new(high, at), sum = before + product, part = sum - before;
        Vector<double> lost = before - (sum - part) + (product - part) + Vector.FusedMultiplyAdd(x, y, -product);
        sum.CopyTo(high, at);
        (new Vector<double>(low, at) + lost).CopyTo(low, at);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(SparseRows factor, double unit)
    {
        factor.Clear();
        for (int i = 0; i < size; i++)
            diagonal[i] = high[i * stride + i];

        for (int i = 0; i < size; i++)
        {
            // What is left of a column that the earlier ones explain is rounding, and its row is dropped.
            Pair pivot = At(i, i);
            if (!(pivot.High > NegligiblePivot * diagonal[i]))
                continue;

            int count = 0;
            for (int j = i + 1; j < size; j++)
            {
                if (At(i, j).High != 0)
                    touched[count++] = j;
            }

            factor.Add(i, 1);
            for (int a = 0; a < count; a++)
            {
                int j = touched[a];
                Pair multiplier = At(i, j).Over(pivot);
                factor.Add(j, multiplier.High);
                foreach (int k in touched.AsSpan(a, count - a))
                    (high[j * stride + k], low[j * stride + k]) = At(j, k).Minus(multiplier.Times(At(i, k)));
            }

            factor.EndRow(unit * pivot.High);
        }
    }

    private Pair At(int i, int j) => Pair.Sum(high[i * stride + j], low[i * stride + j]);

    /// <summary>A number as the sum of two doubles (Dekker 1971).</summary>
    private readonly record struct Pair(double High, double Low)
    {
        public static Pair Sum(double x, double y)
        {
            double sum = x + y, part = sum - x;
            return new(sum, x - (sum - part) + (y - part));
        }

        public Pair Minus(Pair other)
        {
            Pair leading = Sum(High, -other.High);
            return Sum(leading.High, leading.Low + (Low - other.Low));
        }

        public Pair Times(Pair other)
        {
            double product = High * other.High;
            return Sum(product, Math.FusedMultiplyAdd(High, other.High, -product) + (High * other.Low + Low * other.High));
        }

        public Pair Over(Pair other)
        {
            double quotient = High / other.High;
            return Sum(quotient, Minus(other.Times(new(quotient, 0))).High / other.High);
        }
    }
}
