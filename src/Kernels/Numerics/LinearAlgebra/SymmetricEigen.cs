using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Numerics;

/// <summary>Eigenvalues and eigenvectors by Householder reduction and shifted QR steps (Golub and Van Loan, section 8.3).</summary>
internal static class SymmetricEigen
{
    /// <summary>Returns the eigenvalues, and the eigenvectors as rows. The matrix is overwritten.</summary>
    public static double[] Decompose(double[] matrix, int size, out double[] vectors)
    {
        double[] diagonal = new double[size],
            beside = new double[size];
        vectors = Tridiagonalise(matrix, size, diagonal, beside);
        for (int last = size - 1, sweeps = 0; last > 0 && sweeps < 40 * size; sweeps++)
        {
            int first = last;
            while (first > 0 && Math.Abs(beside[first - 1]) > 1e-15 * (Math.Abs(diagonal[first - 1]) + Math.Abs(diagonal[first])))
                first--;
            if (first == last)
                last--;
            else
                ChaseBulge(diagonal, beside, vectors, first, last);
        }

        return diagonal;
    }

    private static double[] Tridiagonalise(double[] matrix, int size, double[] diagonal, double[] beside)
    {
        double[] vectors = new double[size * size],
            scratch = new double[size];
        for (int k = 0; k < size; k++)
            vectors[k * size + k] = 1;

        for (int k = 0; k < size; k++)
        {
            // The reflection I - weight v v' takes the rest of row k onto its first element.
            int next = k + 1,
                rest = size - next;
            Span<double> v = matrix.AsSpan(k * size + next, rest),
                image = scratch.AsSpan(0, rest);
            double length = Math.Sqrt(Matrices.Dot(v, v));
            diagonal[k] = matrix[k * size + k];
            if (length < 1e-150)
                continue;

            beside[k] = v[0] > 0 ? -length : length;
            v[0] -= beside[k];
            double weight = 2 / Matrices.Dot(v, v);
            for (int i = 0; i < rest; i++)
                image[i] = weight * Matrices.Dot(matrix.AsSpan((next + i) * size + next, rest), v);
            Matrices.AddScaled(-0.5 * weight * Matrices.Dot(image, v), v, image);
            for (int i = 0; i < rest; i++)
            {
                Matrices.AddScaled(-v[i], image, matrix.AsSpan((next + i) * size + next, rest));
                Matrices.AddScaled(-image[i], v, matrix.AsSpan((next + i) * size + next, rest));
            }

            Array.Clear(scratch);
            for (int i = 0; i < rest; i++)
                Matrices.AddScaled(v[i], vectors.AsSpan((next + i) * size, size), scratch);
            for (int i = 0; i < rest; i++)
                Matrices.AddScaled(-weight * v[i], scratch, vectors.AsSpan((next + i) * size, size));
        }

        return vectors;
    }

    /// <summary>
    /// One implicit QR step with Wilkinson's shift on the block from <paramref name="first"/> to <paramref name="last"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void ChaseBulge(double[] diagonal, double[] beside, double[] vectors, int first, int last)
    {
        int size = diagonal.Length;
        double gap = (diagonal[last - 1] - diagonal[last]) / 2,
            corner = beside[last - 1] * beside[last - 1];
        double shift = diagonal[last] - corner / (gap + Math.CopySign(Math.Sqrt(gap * gap + corner), gap));
        double x = diagonal[first] - shift,
            bulge = beside[first];
        for (int k = first; k < last; k++)
        {
            double radius = Math.Sqrt(x * x + bulge * bulge),
                cos = radius > 0 ? x / radius : 1,
                sin = radius > 0 ? bulge / radius : 0;
            if (k > first)
                beside[k - 1] = radius;

            double upper = diagonal[k],
                lower = diagonal[k + 1],
                cross = beside[k];
            diagonal[k] = cos * cos * upper + 2 * cos * sin * cross + sin * sin * lower;
            diagonal[k + 1] = sin * sin * upper - 2 * cos * sin * cross + cos * cos * lower;
            x = beside[k] = cos * sin * (lower - upper) + (cos * cos - sin * sin) * cross;
            if (k + 1 < last)
                (bulge, beside[k + 1]) = (sin * beside[k + 1], cos * beside[k + 1]);
            Rotate(vectors.AsSpan(k * size, size), vectors.AsSpan((k + 1) * size, size), cos, sin);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Rotate(Span<double> top, Span<double> bottom, double cos, double sin)
    {
        Span<Vector256<double>> wideTop = MemoryMarshal.Cast<double, Vector256<double>>(top),
            wideBottom = MemoryMarshal.Cast<double, Vector256<double>>(bottom);
        for (int i = 0; i < wideTop.Length; i++)
            (wideTop[i], wideBottom[i]) = (cos * wideTop[i] + sin * wideBottom[i], cos * wideBottom[i] - sin * wideTop[i]);
        for (int i = wideTop.Length * 4; i < top.Length; i++)
            (top[i], bottom[i]) = (cos * top[i] + sin * bottom[i], cos * bottom[i] - sin * top[i]);
    }
}
