using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Numerics;

/// <summary>Dense algebra on small matrices stored by rows. The order of every sum is fixed, whatever the vector width.</summary>
internal static class Matrices
{
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector256<double>> wideLeft = MemoryMarshal.Cast<double, Vector256<double>>(left),
            wideRight = MemoryMarshal.Cast<double, Vector256<double>>(right);

        // Four sums at once keep the adders busy.
        Vector256<double> sums = default,
            second = default,
            third = default,
            fourth = default;
        int done = 0;
        for (; done + 4 <= wideLeft.Length; done += 4)
        {
            ReadOnlySpan<Vector256<double>> a = wideLeft.Slice(done, 4),
                b = wideRight.Slice(done, 4);
            (sums, second, third, fourth) = (sums + a[0] * b[0], second + a[1] * b[1], third + a[2] * b[2], fourth + a[3] * b[3]);
        }

        for (sums = sums + second + (third + fourth); done < wideLeft.Length; done++)
            sums += wideLeft[done] * wideRight[done];

        double sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (int i = wideLeft.Length * 4; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>Adds a multiple of <paramref name="source"/> to <paramref name="destination"/>.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> source, Span<double> destination)
    {
        ReadOnlySpan<Vector256<double>> wideSource = MemoryMarshal.Cast<double, Vector256<double>>(source);
        Span<Vector256<double>> wideDestination = MemoryMarshal.Cast<double, Vector256<double>>(destination);
        for (int i = 0; i < wideSource.Length; i++)
            wideDestination[i] += factor * wideSource[i];
        for (int i = wideSource.Length * 4; i < source.Length; i++)
            destination[i] += factor * source[i];
    }

    public static double[] Ones(int length)
    {
        double[] ones = new double[length];
        for (int i = 0; i < length; i++)
            ones[i] = 1;
        return ones;
    }

    public static double[] Scaled(ReadOnlySpan<double> values, double factor)
    {
        double[] scaled = values.ToArray();
        foreach (ref double value in scaled.AsSpan())
            value *= factor;
        return scaled;
    }

    /// <summary>The covariance of counts or shares: factor (diag(p) - p p').</summary>
    public static double[,] ShareCovariance(ReadOnlySpan<double> shares, double factor)
    {
        double[,] covariance = new double[shares.Length, shares.Length];
        for (int i = 0; i < shares.Length; i++)
        {
            for (int j = 0; j < shares.Length; j++)
                covariance[i, j] = factor * shares[i] * ((i == j ? 1 : 0) - shares[j]);
        }

        return covariance;
    }

    public static double[] Transpose(double[] matrix, int rows)
    {
        int columns = matrix.Length / rows;
        double[] result = new double[matrix.Length];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
                result[column * rows + row] = matrix[row * columns + column];
        }

        return result;
    }

    /// <summary>The dot product of each row of <paramref name="left"/> with each row of <paramref name="right"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double[] RowProducts(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int rowLength)
    {
        int rows = left.Length / rowLength,
            columns = right.Length / rowLength;
        bool symmetric = left == right;
        double[] result = new double[rows * columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < (symmetric ? row + 1 : columns); column++)
            {
                result[row * columns + column] = Dot(left.Slice(row * rowLength, rowLength), right.Slice(column * rowLength, rowLength));
                if (symmetric)
                    result[column * columns + row] = result[row * columns + column];
            }
        }

        return result;
    }

    /// <summary>Each row of <paramref name="weights"/> as a combination of <paramref name="rows"/>: their matrix product.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double[] Combine(ReadOnlySpan<double> weights, ReadOnlySpan<double> rows, int rowLength)
    {
        int inner = rows.Length / rowLength,
            count = weights.Length / inner;
        double[] result = new double[count * rowLength];
        for (int k = 0; k < inner; k++)
        {
            for (int row = 0; row < count; row++)
                AddScaled(weights[row * inner + k], rows.Slice(k * rowLength, rowLength), result.AsSpan(row * rowLength, rowLength));
        }

        return result;
    }

    /// <summary>Makes the rows orthonormal, in order. One that lies in the span of those before it becomes zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Orthonormalise(double[] rows, int rowLength)
    {
        for (int start = 0; start < rows.Length; start += rowLength)
        {
            Span<double> row = rows.AsSpan(start, rowLength);
            double before = Dot(row, row);

            // Twice, since one pass of Gram-Schmidt loses orthogonality among nearly parallel rows.
            for (int pass = 0; pass < 2; pass++)
            {
                for (int earlier = 0; earlier < start; earlier += rowLength)
                    AddScaled(-Dot(row, rows.AsSpan(earlier, rowLength)), rows.AsSpan(earlier, rowLength), row);
            }

            double after = Dot(row, row),
                factor = after > 1e-24 * before ? 1 / Math.Sqrt(after) : 0;
            for (int i = 0; i < row.Length; i++)
                row[i] *= factor;
        }
    }
}
