using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Distributions;
using FastSampling.Simd;

namespace FastSampling.Numerics;

/// <summary>
/// The map z to centre + L z that the multivariate normal and t share. Many points go through it a tile at a time, one point in each
/// lane. Leading zeros in a row of L are skipped, so a diagonal or banded matrix costs only its band.
/// </summary>
internal sealed class Ellipsoid
{
    private const int Tile = 32;

    private readonly int[] rowStarts;

    /// <summary>Takes over the arrays, which the caller has checked.</summary>
    public Ellipsoid(double[] centre, double[] lower)
    {
        (Centre, Lower) = (centre, lower);
        rowStarts = new int[Size];
        for (int i = 0; i < Size; i++)
            rowStarts[i] = Math.Max(0, lower.AsSpan(i * Size, i + 1).IndexOfAnyExcept(0.0));
        LogDeterminant = MatrixTerms.LogDeterminant(lower, Size);
    }

    public double[] Centre { get; }

    public double[] Lower { get; }

    public int Size => Centre.Length;

    public double LogDeterminant { get; }

    public static double[] CopyCentre(ReadOnlySpan<double> centre, [CallerArgumentExpression(nameof(centre))] string name = "")
    {
        Require.NotEmpty(centre, name);
        return Require.Finite(centre, name).ToArray();
    }

    /// <summary>Draws one normal point, with its distance from the centre multiplied by the spread.</summary>
    public void Sample(XoshiroRandom random, double spread, Span<double> point)
    {
        random.FillNormal(point);
        for (int i = Size - 1; i >= 0; i--)
            point[i] =
                Centre[i] + spread * Special.Dot(Lower.AsSpan((i * Size + rowStarts[i])..(i * Size + i + 1)), point[rowStarts[i]..(i + 1)]);
    }

    /// <summary>Fills with t points, or with normal ones for infinite degrees of freedom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(XoshiroRandom random, double df, Span<double> destination)
    {
        int size = Size;
        Require.WholePoints(destination.Length, size);
        using var scratch = new Scratch(Tile * size, stackalloc double[Scratch.OnStack(Tile * size)]);
        Span<double> tile = scratch.Span;
        Span<double> spreads = stackalloc double[8 * Tile];
        spreads.Fill(1);
        for (int done = 0; destination.Length >= Tile / 4 * size; done = (done + Tile) % spreads.Length)
        {
            if (done == 0 && double.IsFinite(df))
                StudentT.FillSpreads(random, df, spreads[..Math.Min(spreads.Length, destination.Length / size)]);
            random.FillNormal(tile);
            Multiply(tile, solve: false);
            int count = Math.Min(Tile, destination.Length / size);
            for (int i = 0; i < size; i++)
            {
                double centre = Centre[i];
                ReadOnlySpan<double> row = tile.Slice(i * Tile, count);
                for (int point = 0; point < row.Length; point++)
                    destination[point * size + i] = centre + spreads[done + point] * row[point];
            }

            destination = destination[(count * size)..];
        }

        for (; !destination.IsEmpty; destination = destination[size..])
            Sample(random, double.IsFinite(df) ? StudentT.NextSpread(random, df) : 1, destination[..size]);
    }

    /// <summary>The squared length of L^-1 (point - centre).</summary>
    public double SquaredDistance(ReadOnlySpan<double> point)
    {
        Require.Length(point, Size);
        using var scratch = new Scratch(Size, stackalloc double[Scratch.OnStack(Size)]);
        Span<double> whitened = scratch.Span;
        for (int i = 0; i < Size; i++)
        {
            double explained = Special.Dot(Lower.AsSpan((i * Size + rowStarts[i])..(i * Size + i)), whitened[rowStarts[i]..i]);
            whitened[i] = (point[i] - Centre[i] - explained) / Lower[i * Size + i];
        }

        return InfiniteIfOverflowed(Special.Dot(whitened, whitened), point);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillSquaredDistances(ReadOnlySpan<double> points, Span<double> destination)
    {
        int size = Size;
        Require.OneForEach(points, destination, size);
        using var scratch = new Scratch(Tile * (size + 1), stackalloc double[Scratch.OnStack(Tile * (size + 1))]);
        Span<double> tile = scratch.Span;
        tile.Clear();
        while (!destination.IsEmpty)
        {
            int count = Math.Min(Tile, destination.Length);
            for (int i = 0; i < size; i++)
            {
                double centre = Centre[i];
                Span<double> row = tile.Slice(i * Tile, count);
                for (int point = 0; point < row.Length; point++)
                    row[point] = points[point * size + i] - centre;
            }

            Multiply(tile, solve: true);
            for (int point = 0; point < count; point++)
            {
                double distance = tile[size * Tile + point];
                destination[point] = double.IsNaN(distance) ? InfiniteIfOverflowed(distance, points.Slice(point * size, size)) : distance;
            }

            points = points[(count * size)..];
            destination = destination[count..];
        }
    }

    /// <summary>An infinite coordinate makes NaN on its way through the solve; only a NaN coordinate should.</summary>
    private static double InfiniteIfOverflowed(double distance, ReadOnlySpan<double> point) =>
        double.IsNaN(distance) && !point.Contains(double.NaN) ? double.PositiveInfinity : distance;

    private void Multiply(Span<double> tile, bool solve)
    {
        switch (VectorWidth.Bits)
        {
            case 512:
                Multiply(MemoryMarshal.Cast<double, Lanes512>(tile), solve);
                break;
            case 256:
                Multiply(MemoryMarshal.Cast<double, Lanes256>(tile), solve);
                break;
            default:
                Multiply(MemoryMarshal.Cast<double, Lanes128>(tile), solve);
                break;
        }
    }

    /// <summary>Multiplies each point of a tile by L in place. To solve, it uses L^-1 and puts the squared lengths in one more row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply<T>(Span<T> tile, bool solve)
        where T : unmanaged, ILanes<T>
    {
        int size = Size,
            stride = Tile / T.Count;
        if (solve)
            tile[(size * stride)..].Clear();
        for (int step = 0; step < size; step++)
        {
            int i = solve ? step : size - 1 - step;
            ReadOnlySpan<double> row = Lower.AsSpan(i * size, i);
            T diagonal = solve ? 1 / Lower[i * size + i] : Lower[i * size + i];
            for (int first = 0; first < stride; first += 4)
            {
                // Four sums at once keep the multiply-add units busy.
                T a = 0.0,
                    b = 0.0,
                    c = 0.0,
                    d = 0.0;
                for (int j = rowStarts[i]; j < row.Length; j++)
                {
                    Span<T> z = tile.Slice(j * stride + first, 4);
                    T weight = row[j];
                    a = T.MultiplyAdd(weight, z[0], a);
                    b = T.MultiplyAdd(weight, z[1], b);
                    c = T.MultiplyAdd(weight, z[2], c);
                    d = T.MultiplyAdd(weight, z[3], d);
                }

                Span<T> own = tile.Slice(i * stride + first, 4);
                own[0] = Finish(own[0], a, diagonal, solve);
                own[1] = Finish(own[1], b, diagonal, solve);
                own[2] = Finish(own[2], c, diagonal, solve);
                own[3] = Finish(own[3], d, diagonal, solve);
            }

            for (int k = 0; solve && k < stride; k++)
                tile[size * stride + k] = T.MultiplyAdd(tile[i * stride + k], tile[i * stride + k], tile[size * stride + k]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T Finish(T own, T others, T diagonal, bool solve) =>
            solve ? (own - others) * diagonal : T.MultiplyAdd(own, diagonal, others);
    }
}
