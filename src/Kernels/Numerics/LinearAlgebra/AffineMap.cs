using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Numerics;

/// <summary>
/// The map x = centre + L z with a lower triangular L, which takes a standard normal z to a normal x of covariance L L'. Its inverse
/// whitens. Leading zeros in a row of L are skipped, so a banded matrix costs only its band.
/// </summary>
internal sealed class AffineMap
{
    /// <summary>Past this size, a few thousand draws estimate a full covariance too poorly to be worth its cost.</summary>
    public const int LargestDenseEstimate = 200;

    private readonly int[] firstColumns;

    /// <summary>Takes over the arrays, which the caller has checked.</summary>
    /// <param name="centre">The image of the origin.</param>
    /// <param name="lower">L as a square matrix row by row, or the diagonal alone if there is nothing else.</param>
    public AffineMap(double[] centre, double[] lower)
    {
        (Centre, Lower, firstColumns) = (centre, lower, new int[centre.Length]);
        Update();
    }

    public double[] Centre { get; }

    /// <summary>L, in the form that it was given in.</summary>
    public double[] Lower { get; }

    public int Size => Centre.Length;

    public bool IsDiagonal => Lower.Length == Size;

    public double LogDeterminant { get; private set; }

    public static AffineMap Identity(int size) => new(new double[size], Matrices.Ones(size));

    /// <summary>Takes note that the arrays have been rewritten in place, by an owner who must not allocate.</summary>
    public void Update()
    {
        LogDeterminant = 0;
        for (int i = 0; i < Size; i++)
        {
            firstColumns[i] = IsDiagonal ? i : Math.Max(0, Lower.AsSpan(i * Size, i + 1).IndexOfAnyExcept(0.0));
            LogDeterminant += Math.Log(Row(i)[^1]);
        }
    }

    /// <summary>Becomes a copy of a map of the same form.</summary>
    public void CopyFrom(AffineMap other)
    {
        other.Centre.CopyTo(Centre, 0);
        other.Lower.CopyTo(Lower, 0);
        Update();
    }

    /// <summary>A row of L, from its first element that is not zero to its diagonal.</summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<double> Row(int i) =>
        IsDiagonal ? Lower.AsSpan(i, 1) : Lower.AsSpan(i * Size + firstColumns[i], i + 1 - firstColumns[i]);

    /// <summary>The standard deviation of one coordinate of x.</summary>
    public double Scale(int i) => Math.Sqrt(Special.Dot(Row(i), Row(i)));

    public AffineMap Widen(double factor) => new(Centre, Matrices.Scaled(Lower, factor));

    /// <summary>This map applied after another. A map fitted to whitened points becomes one for the points themselves.</summary>
    [MethodImpl(AggressiveOptimization)]
    public AffineMap After(AffineMap inner)
    {
        bool diagonal = IsDiagonal && inner.IsDiagonal;
        double[] centre = [.. Centre],
            lower = new double[diagonal ? Size : Size * Size];
        for (int i = 0; i < Size; i++)
        {
            for (int k = firstColumns[i]; k <= i; k++)
            {
                double weight = Row(i)[k - firstColumns[i]];
                centre[i] += weight * inner.Centre[k];
                Matrices.AddScaled(weight, inner.Row(k), lower.AsSpan(diagonal ? i : i * Size + inner.firstColumns[k]));
            }
        }

        return new AffineMap(centre, lower);
    }

    /// <summary>Replaces z by centre + <paramref name="spread"/> L z.</summary>
    public void Apply(Span<double> point, double spread = 1)
    {
        for (int i = Size - 1; i >= 0; i--)
            point[i] = Centre[i] + spread * Special.Dot(Row(i), point[firstColumns[i]..(i + 1)]);
    }

    /// <summary>Writes the z of a point, which it may overwrite.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Whiten(ReadOnlySpan<double> point, Span<double> white)
    {
        for (int i = 0; i < Size; i++)
        {
            ReadOnlySpan<double> row = Row(i);
            white[i] = (point[i] - Centre[i] - Special.Dot(row[..^1], white[firstColumns[i]..i])) / row[^1];
        }
    }

    /// <summary>Replaces each z by its x, in the first <see cref="Size"/> columns.</summary>
    public void Apply(Columns points)
    {
        Multiply(points.Cells, points.Stride, points.Length, inverse: false);
        for (int i = 0; i < Size; i++)
            SpanMath.Affine(points[i], 1, Centre[i], points[i]);
    }

    /// <summary>Writes the z of each point, which it may overwrite, and the squared length of that z.</summary>
    public void Whiten(Columns points, Columns white, Span<double> squaredLengths)
    {
        for (int i = 0; i < Size; i++)
            SpanMath.Affine(points[i], 1, -Centre[i], white[i]);
        Multiply(white.Cells, white.Stride, white.Length, inverse: true, squaredLengths);
    }

    /// <summary>
    /// Multiplies points by L or its inverse, in place. The stride and count are multiples of <see cref="Columns.Tile"/>.
    /// </summary>
    /// <param name="cells">Coordinate i of point p is at i * stride + p.</param>
    /// <param name="stride">The distance between coordinates.</param>
    /// <param name="count">The number of points.</param>
    /// <param name="inverse">Whether to solve.</param>
    /// <param name="squaredLengths">Receives the squared length of each product, unless it is empty.</param>
    public void Multiply(Span<double> cells, int stride, int count, bool inverse, Span<double> squaredLengths = default)
    {
        switch (VectorWidth.Bits)
        {
            case 512:
                Multiply(Columns.Vectors<Lanes512>(cells), stride / 8, count / 8, inverse, Columns.Vectors<Lanes512>(squaredLengths));
                break;
            case 256:
                Multiply(Columns.Vectors<Lanes256>(cells), stride / 4, count / 4, inverse, Columns.Vectors<Lanes256>(squaredLengths));
                break;
            default:
                Multiply(Columns.Vectors<Lanes128>(cells), stride / 2, count / 2, inverse, Columns.Vectors<Lanes128>(squaredLengths));
                break;
        }
    }

    /// <summary>Multiplies one vector in each lane by L' or its inverse, in place. That carries a gradient from x to z, or back.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void MultiplyTransposed<T>(Span<T> values, bool inverse)
        where T : unmanaged, ILanes<T>
    {
        for (int step = 0; step < Size; step++)
        {
            int i = inverse ? Size - 1 - step : step;
            ReadOnlySpan<double> row = Row(i);
            T own = values[i];
            values[i] = inverse ? own / row[^1] : own * row[^1];
            T share = inverse ? -values[i] : own;
            Span<T> earlier = values[firstColumns[i]..i];
            for (int j = 0; j < earlier.Length; j++)
                earlier[j] = T.MultiplyAdd(row[j], share, earlier[j]);
        }
    }

    /// <summary>The same at one width, with the stride and count in vectors.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Multiply<T>(Span<T> cells, int stride, int count, bool inverse, Span<T> squaredLengths)
        where T : unmanaged, ILanes<T>
    {
        squaredLengths.Clear();
        for (int step = 0; step < Size; step++)
        {
            // A solve needs the earlier coordinates' results, and a product their inputs.
            int i = inverse ? step : Size - 1 - step,
                done = 0;
            ReadOnlySpan<double> row = Row(i)[..^1];
            T diagonal = inverse ? 1 / Row(i)[^1] : Row(i)[^1];
            Span<T> earlier = cells[(firstColumns[i] * stride)..],
                own = cells.Slice(i * stride, count);
            for (; done + 4 <= count; done += 4)
            {
                // Four sums at once keep the multiply-add units busy.
                T a = 0.0,
                    b = 0.0,
                    c = 0.0,
                    d = 0.0;
                for (int j = 0; j < row.Length; j++)
                {
                    Span<T> z = earlier.Slice(j * stride + done, 4);
                    T weight = row[j];
                    a = T.MultiplyAdd(weight, z[0], a);
                    b = T.MultiplyAdd(weight, z[1], b);
                    c = T.MultiplyAdd(weight, z[2], c);
                    d = T.MultiplyAdd(weight, z[3], d);
                }

                Span<T> four = own.Slice(done, 4);
                four[0] = Finish(four[0], a, diagonal, inverse);
                four[1] = Finish(four[1], b, diagonal, inverse);
                four[2] = Finish(four[2], c, diagonal, inverse);
                four[3] = Finish(four[3], d, diagonal, inverse);
            }

            for (; done < count; done++)
            {
                T sum = 0.0;
                for (int j = 0; j < row.Length; j++)
                    sum = T.MultiplyAdd(row[j], earlier[j * stride + done], sum);
                own[done] = Finish(own[done], sum, diagonal, inverse);
            }

            for (int k = 0; k < own.Length && !squaredLengths.IsEmpty; k++)
                squaredLengths[k] = T.MultiplyAdd(own[k], own[k], squaredLengths[k]);
        }

        [MethodImpl(AggressiveInlining)]
        static T Finish(T own, T others, T diagonal, bool inverse) =>
            inverse ? (own - others) * diagonal : T.MultiplyAdd(own, diagonal, others);
    }
}
