using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// A linear change of coordinates, position = A whitened, under which the posterior is near a standard normal. A A' is HMC's inverse
/// mass matrix, and a random walk's proposal covariance. A is a diagonal of scales times one of: the identity; the identity with a
/// low-rank correction along a few orthonormal directions; a lower triangle. It is packed for one chain in each lane, and never changes.
/// </summary>
internal sealed class Preconditioner
{
    // Dense: the triangle and its transpose. Low-rank: the directions, and their transpose times the corrections.
    private readonly PackedMatrix? first,
        second;

    /// <param name="scales">The diagonal.</param>
    /// <param name="directions">The orthonormal directions, one after another.</param>
    /// <param name="corrections">For each direction, its standard deviation less one.</param>
    /// <param name="triangle">A square matrix by rows, of which the lower triangle counts, or empty.</param>
    public Preconditioner(double[] scales, double[] directions, double[] corrections, double[] triangle)
    {
        (Scales, Directions, Corrections, Triangle) = (scales, directions, corrections, triangle);
        int size = scales.Length;
        if (IsDense)
        {
            (first, second) = (new PackedMatrix(triangle, size), new PackedMatrix(Matrices.Transpose(triangle, size), size));
        }
        else if (corrections.Length > 0)
        {
            double[] corrected = new double[directions.Length];
            for (int k = 0; k < corrections.Length; k++)
                Matrices.AddScaled(corrections[k], directions.AsSpan(k * size, size), corrected.AsSpan(k * size, size));
            (first, second) = (
                new PackedMatrix(directions, corrections.Length),
                new PackedMatrix(Matrices.Transpose(corrected, corrections.Length), size)
            );
        }
    }

    public double[] Scales { get; }

    public double[] Directions { get; }

    public double[] Corrections { get; }

    public double[] Triangle { get; }

    public bool IsDense => Triangle.Length > 0;

    public bool IsDiagonal => first is null;

    /// <summary>The number of vectors of scratch memory that <see cref="Move"/> and <see cref="Force"/> need.</summary>
    public static int ScratchLength(int dimension) => 2 * PackedMatrix.Padded(dimension);

    public static Preconditioner Unit(int dimension) => new(Matrices.Ones(dimension), [], [], []);

    /// <summary>A copy of the linear part of a map.</summary>
    public static Preconditioner Of(AffineMap map) =>
        map.IsDiagonal ? new([.. map.Lower], [], [], []) : new(Matrices.Ones(map.Size), [], [], [.. map.Lower]);

    /// <summary>The diagonal of A A': each coordinate's squared speed at unit temperature.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double[] Variances()
    {
        int size = Scales.Length;
        double[] variances = new double[size];
        for (int i = 0; i < size; i++)
        {
            double sum = IsDense ? Matrices.Dot(Triangle.AsSpan(i * size, i + 1), Triangle.AsSpan(i * size, i + 1)) : 1;
            for (int k = 0; k < Corrections.Length; k++)
                sum += Corrections[k] * (Corrections[k] + 2) * Directions[k * size + i] * Directions[k * size + i];
            variances[i] = Math.Max(sum, 1e-12) * Scales[i] * Scales[i];
        }

        return variances;
    }

    /// <summary>result = origin + step A whitened. The result may overwrite either.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Move<T>(ReadOnlySpan<T> origin, in T step, ReadOnlySpan<T> whitened, Span<T> result, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        // For a short model the length is a constant, so this test folds away and the loop unrolls.
        if (whitened.Length > 1 && first is not null)
        {
            MoveCorrelated(origin, step, whitened, result, scratch);
            return;
        }

        double[] scales = Scales;
        for (int i = 0; i < whitened.Length; i++)
            result[i] = T.MultiplyAdd(step * scales[i], whitened[i], origin[i]);
    }

    /// <summary>The gradient by the whitened coordinates, A' <paramref name="gradient"/>, which it may overwrite.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Force<T>(ReadOnlySpan<T> gradient, Span<T> force, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        double[] scales = Scales;
        for (int i = 0; i < scales.Length; i++)
            force[i] = gradient[i] * scales[i];
        if (second is null)
            return;

        ReadOnlySpan<T> product = IsDense ? second.Multiply(force, scratch) : Correct(force, scratch);
        for (int i = 0; i < product.Length; i++)
            force[i] = product[i];
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void MoveCorrelated<T>(ReadOnlySpan<T> origin, in T step, ReadOnlySpan<T> whitened, Span<T> result, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        double[] scales = Scales;
        ReadOnlySpan<T> product = IsDense ? first!.Multiply(whitened, scratch) : Correct(whitened, scratch);
        for (int i = 0; i < scales.Length; i++)
            result[i] = T.MultiplyAdd(step * scales[i], product[i], origin[i]);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private ReadOnlySpan<T> Correct<T>(ReadOnlySpan<T> values, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        second!.Multiply(first!.Multiply(values, scratch[(scratch.Length / 2)..]), scratch);
        for (int i = 0; i < values.Length; i++)
            scratch[i] += values[i];
        return scratch[..values.Length];
    }
}
