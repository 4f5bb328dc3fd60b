using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Numerics;

/// <summary>
/// Least squares in which columns enter and leave, by sweeping their matrix of products (Efroymson 1960; Goodnight 1979). One object
/// serves many regressions, up to a given number of columns.
/// </summary>
internal sealed class StepwiseRegression(int capacity)
{
    // A column that has less than this share of its squared length left is a combination of those that are in.
    private const double Dependent = 1e-11;

    // Two columns may matter only together, so a column enters for this share of what it must be worth to stay.
    private const double ShareToEnter = 0.25;

    private readonly double[] products = new double[(capacity + 1) * (capacity + 1)],
        swept = new double[(capacity + 1) * (capacity + 1)],
        lengths = new double[capacity + 1];
    private readonly bool[] isIn = new bool[capacity];
    private int count;

    /// <summary>The residual sum of squares.</summary>
    public double Squares => Math.Max(Row(count)[count], 0) * lengths[count] * lengths[count];

    /// <summary>Takes the first columns as predictors, and the one after them as the response. None is in.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Load(Columns columns, int predictors)
    {
        count = predictors;
        for (int i = 0; i <= count; i++)
        {
            lengths[i] = Math.Sqrt(Matrices.Dot(columns[i], columns[i]));
            for (int j = 0; j <= i; j++)
            {
                double cosine = j < i ? Matrices.Dot(columns[i], columns[j]) / (lengths[i] * lengths[j]) : lengths[i] / lengths[i];
                products[i * (count + 1) + j] = products[j * (count + 1) + i] = double.IsFinite(cosine) ? cosine : 0;
            }
        }

        Reset();
    }

    /// <summary>Goes back to how things stood after <see cref="Load"/>.</summary>
    public void Reset()
    {
        products.AsSpan(0, (count + 1) * (count + 1)).CopyTo(swept);
        Array.Clear(isIn, 0, count);
    }

    /// <summary>Adds a multiple of a coefficient's square to what is minimised. It comes before any column enters.</summary>
    public void Penalise(int column, double weight) =>
        Row(column)[column] += lengths[column] > 0 ? weight / (lengths[column] * lengths[column]) : 0;

    /// <summary>The product of what is left of two columns that are out, of which either may be the response.</summary>
    public double Product(int left, int right) => Row(left)[right] * lengths[left] * lengths[right];

    public bool IsIn(int column) => isIn[column];

    public double Coefficient(int column) => isIn[column] ? Row(column)[count] * lengths[count] / lengths[column] : 0;

    /// <summary>By how much the sum of squares is lower with a column than without it.</summary>
    public double Worth(int column)
    {
        double pivot = Row(column)[column],
            product = Row(column)[count] * lengths[count];
        return isIn[column] || pivot > Dependent ? product * product / Math.Abs(pivot) : 0;
    }

    /// <summary>Replaces the response by a multiple of itself plus a multiple of a column that is out. There is no going back.</summary>
    public void Combine(int column, double own, double other)
    {
        other *= lengths[column] / lengths[count];
        for (int i = 0; i <= count; i++)
            Row(i)[count] = own * Row(i)[count] + other * Row(i)[column];
        for (int i = 0; i <= count; i++)
            Row(count)[i] = own * Row(count)[i] + other * Row(column)[i];
    }

    /// <summary>Of the columns in a range that are out, the one of most worth, or -1.</summary>
    public int Best(int first, int end) => Extreme(first, end, inside: false);

    public void Enter(int column)
    {
        if (!isIn[column] && Row(column)[column] > Dependent)
            Sweep(column);
    }

    /// <summary>
    /// Of the columns from <paramref name="first"/> to below <paramref name="end"/>, keeps at most so many, each worth at least
    /// <paramref name="floor"/> plus <paramref name="share"/> of the residual sum of squares.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Select(int first, int end, double floor, double share, int most = int.MaxValue)
    {
        for (int entered = 0; entered < most; entered++)
        {
            int best = Best(first, end);
            if (best < 0 || !(Worth(best) > ShareToEnter * (floor + share * Squares)))
                break;
            Sweep(best);
        }

        while (Extreme(first, end, inside: true) is >= 0 and var worst && Worth(worst) < floor + share * Squares)
            Sweep(worst);
    }

    [MethodImpl(AggressiveInlining)]
    private Span<double> Row(int index) => swept.AsSpan(index * (count + 1), count + 1);

    /// <summary>The column of least worth among those that are in, or of most among those that are out, or -1.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int Extreme(int first, int end, bool inside)
    {
        (int found, double best) = (-1, double.NegativeInfinity);
        for (int column = first; column < end; column++)
        {
            if (isIn[column] == inside && (inside ? -Worth(column) : Worth(column)) is var score && score > best)
                (found, best) = (column, score);
        }

        return found;
    }

    /// <summary>Brings a column in, or takes it out.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Sweep(int column)
    {
        Span<double> pivotRow = Row(column);
        double inverse = 1 / pivotRow[column],
            signed = isIn[column] ? -inverse : inverse;
        for (int i = 0; i <= count; i++)
        {
            if (i == column)
                continue;
            Span<double> row = Row(i);
            double entry = row[column];
            Matrices.AddScaled(-entry * inverse, pivotRow, row);
            row[column] = entry * signed;
        }

        foreach (ref double entry in pivotRow)
            entry *= signed;
        (pivotRow[column], isIn[column]) = (-inverse, !isIn[column]);
    }
}
