using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// A linear change of coordinates, position = A whitened, under which the posterior is near a standard normal. The inverse
/// mass matrix is A A'. A is a diagonal of scales times one of: the identity; the identity stretched along a few orthonormal
/// directions; a lower triangle. Momenta and forces live in the whitened coordinates. It never changes once made.
/// </summary>
internal sealed class Metric
{
    // Dense: the triangle and its transpose. Low-rank: the directions, and their transpose times the stretches.
    private readonly PackedMatrix? first,
        second;

    /// <param name="scales">The diagonal.</param>
    /// <param name="directions">The orthonormal directions, one after another.</param>
    /// <param name="stretches">For each direction, its standard deviation less one.</param>
    /// <param name="triangle">A square matrix by rows, of which the lower triangle counts, or empty.</param>
    public Metric(double[] scales, double[] directions, double[] stretches, double[] triangle)
    {
        (Scales, Directions, Stretches, Triangle) = (scales, directions, stretches, triangle);
        int size = scales.Length;
        if (IsDense)
        {
            (first, second) = (new PackedMatrix(triangle, size), new PackedMatrix(Matrices.Transpose(triangle, size), size));
        }
        else if (stretches.Length > 0)
        {
            double[] stretched = new double[directions.Length];
            for (int k = 0; k < stretches.Length; k++)
                Matrices.AddScaled(stretches[k], directions.AsSpan(k * size, size), stretched.AsSpan(k * size, size));
            (first, second) = (
                new PackedMatrix(directions, stretches.Length),
                new PackedMatrix(Matrices.Transpose(stretched, stretches.Length), size)
            );
        }
    }

    public double[] Scales { get; }

    public double[] Directions { get; }

    public double[] Stretches { get; }

    public double[] Triangle { get; }

    public bool IsDense => Triangle.Length > 0;

    public bool IsDiagonal => first is null;

    /// <summary>The number of vectors of scratch memory that <see cref="Drift"/> and <see cref="Force"/> need.</summary>
    public static int ScratchLength(int dimension) => 2 * PackedMatrix.Padded(dimension);

    public static Metric Unit(int dimension)
    {
        double[] scales = new double[dimension];
        for (int i = 0; i < dimension; i++)
            scales[i] = 1;
        return new Metric(scales, [], [], []);
    }

    /// <summary>The diagonal of A A': each coordinate's squared speed at unit temperature.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double[] Variances()
    {
        int size = Scales.Length;
        double[] variances = new double[size];
        for (int i = 0; i < size; i++)
        {
            double sum = IsDense ? Matrices.Dot(Triangle.AsSpan(i * size, i + 1), Triangle.AsSpan(i * size, i + 1)) : 1;
            for (int k = 0; k < Stretches.Length; k++)
                sum += Stretches[k] * (Stretches[k] + 2) * Directions[k * size + i] * Directions[k * size + i];
            variances[i] = Math.Max(sum, 1e-12) * Scales[i] * Scales[i];
        }

        return variances;
    }

    /// <summary>Adds <paramref name="step"/> A <paramref name="momentum"/> to the position.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Drift<T>(Span<T> position, ReadOnlySpan<T> momentum, in T step, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        double[] scales = Scales;
        if (first is not null)
            momentum = IsDense ? first.Multiply(momentum, scratch) : Stretch(momentum, scratch);
        for (int i = 0; i < scales.Length; i++)
            position[i] = T.MultiplyAdd(step * scales[i], momentum[i], position[i]);
    }

    /// <summary>The gradient by the whitened coordinates, A' <paramref name="gradient"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Force<T>(ReadOnlySpan<T> gradient, Span<T> force, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        double[] scales = Scales;
        for (int i = 0; i < scales.Length; i++)
            force[i] = gradient[i] * scales[i];
        if (second is null)
            return;

        ReadOnlySpan<T> product = IsDense ? second.Multiply(force, scratch) : Stretch(force, scratch);
        for (int i = 0; i < product.Length; i++)
            force[i] = product[i];
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private ReadOnlySpan<T> Stretch<T>(ReadOnlySpan<T> values, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        second!.Multiply(first!.Multiply(values, scratch[(scratch.Length / 2)..]), scratch);
        for (int i = 0; i < values.Length; i++)
            scratch[i] += values[i];
        return scratch[..values.Length];
    }
}
