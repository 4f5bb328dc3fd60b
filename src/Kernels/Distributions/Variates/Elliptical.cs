using System.Runtime.CompilerServices;
using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>What the multivariate normal and t share. Many points go through their map a tile at a time, one point in each lane.</summary>
internal static class Elliptical
{
    private const int Tile = 32;

    /// <summary>Draws one normal point, with its distance from the centre multiplied by the spread.</summary>
    public static void Sample(this AffineMap shape, XoshiroRandom random, double spread, Span<double> point)
    {
        random.FillNormal(point);
        shape.Apply(point, spread);
    }

    /// <summary>Fills with t points, or with normal ones for infinite degrees of freedom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(this AffineMap shape, XoshiroRandom random, double df, Span<double> destination)
    {
        int size = shape.Size;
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
            shape.Multiply(tile, Tile, Tile, inverse: false);
            int count = Math.Min(Tile, destination.Length / size);
            for (int i = 0; i < size; i++)
            {
                double centre = shape.Centre[i];
                ReadOnlySpan<double> row = tile.Slice(i * Tile, count);
                for (int point = 0; point < row.Length; point++)
                    destination[point * size + i] = centre + spreads[done + point] * row[point];
            }

            destination = destination[(count * size)..];
        }

        for (; !destination.IsEmpty; destination = destination[size..])
            shape.Sample(random, double.IsFinite(df) ? StudentT.NextSpread(random, df) : 1, destination[..size]);
    }

    /// <summary>The squared length of L^-1 (point - centre).</summary>
    public static double SquaredDistance(this AffineMap shape, ReadOnlySpan<double> point)
    {
        Require.Length(point, shape.Size);
        using var white = new Scratch(shape.Size, stackalloc double[Scratch.OnStack(shape.Size)]);
        shape.Whiten(point, white.Span);
        return InfiniteIfOverflowed(Special.Dot(white.Span, white.Span), point);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillSquaredDistances(this AffineMap shape, ReadOnlySpan<double> points, Span<double> destination)
    {
        int size = shape.Size;
        Require.OneForEach(points, destination, size);
        using var scratch = new Scratch(Tile * (size + 1), stackalloc double[Scratch.OnStack(Tile * (size + 1))]);
        Span<double> tile = scratch.Span;
        tile.Clear();
        while (!destination.IsEmpty)
        {
            int count = Math.Min(Tile, destination.Length);
            for (int i = 0; i < size; i++)
            {
                double centre = shape.Centre[i];
                Span<double> row = tile.Slice(i * Tile, count);
                for (int point = 0; point < row.Length; point++)
                    row[point] = points[point * size + i] - centre;
            }

            shape.Multiply(tile, Tile, Tile, inverse: true, tile[(size * Tile)..]);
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
}
