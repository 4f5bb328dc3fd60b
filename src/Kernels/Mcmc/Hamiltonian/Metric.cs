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
    private readonly double[] transposed = [];

    /// <param name="scales">The diagonal.</param>
    /// <param name="directions">The orthonormal directions, one after another.</param>
    /// <param name="stretches">For each direction, its standard deviation less one.</param>
    /// <param name="triangle">A square matrix by rows, of which the lower triangle counts, or empty.</param>
    public Metric(double[] scales, double[] directions, double[] stretches, double[] triangle)
    {
        (Scales, Directions, Stretches, Triangle) = (scales, directions, stretches, triangle);
        if (triangle.Length > 0)
            transposed = Matrices.Transpose(triangle, scales.Length);
    }

    public double[] Scales { get; }

    public double[] Directions { get; }

    public double[] Stretches { get; }

    public double[] Triangle { get; }

    public bool IsDense => Triangle.Length > 0;

    public bool IsDiagonal => !IsDense && Stretches.Length == 0;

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
    public void Drift<T>(Span<T> position, ReadOnlySpan<T> momentum, T step, Span<T> scratch)
        where T : unmanaged, ILanes<T>
    {
        double[] scales = Scales;
        if (IsDense)
        {
            for (int i = 0; i < scales.Length; i++)
                scratch[i] = Dot(Triangle.AsSpan(i * scales.Length, i + 1), momentum);
            momentum = scratch;
        }
        else if (Stretches.Length > 0)
        {
            momentum.CopyTo(scratch);
            Stretch(scratch);
            momentum = scratch;
        }

        for (int i = 0; i < scales.Length; i++)
            position[i] = T.MultiplyAdd(step * scales[i], momentum[i], position[i]);
    }

    /// <summary>The gradient by the whitened coordinates, A' <paramref name="gradient"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Force<T>(ReadOnlySpan<T> gradient, Span<T> force)
        where T : unmanaged, ILanes<T>
    {
        double[] scales = Scales;
        for (int i = 0; i < scales.Length; i++)
            force[i] = gradient[i] * scales[i];

        if (IsDense)
        {
            for (int i = 0; i < scales.Length; i++)
                force[i] = Dot<T>(transposed.AsSpan(i * scales.Length + i, scales.Length - i), force[i..]);
        }
        else if (Stretches.Length > 0)
        {
            Stretch(force);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Dot<T>(ReadOnlySpan<double> weights, ReadOnlySpan<T> values)
        where T : unmanaged, ILanes<T>
    {
        // Two sums, since one would wait on its own last addition.
        values = values[..weights.Length];
        T even = 0.0, odd = 0.0;
        int i = 0;
        for (; i + 1 < weights.Length; i += 2)
        {
            even = T.MultiplyAdd(weights[i], values[i], even);
            odd = T.MultiplyAdd(weights[i + 1], values[i + 1], odd);
        }

        return i < weights.Length ? T.MultiplyAdd(weights[i], values[i], even) + odd : even + odd;
    }

    /// <summary>The directions are orthogonal, so they can be stretched one at a time and in place.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Stretch<T>(Span<T> values)
        where T : unmanaged, ILanes<T>
    {
        for (int k = 0; k < Stretches.Length; k++)
        {
            ReadOnlySpan<double> direction = Directions.AsSpan(k * values.Length, values.Length);
            T amount = Dot<T>(direction, values) * Stretches[k];
            for (int i = 0; i < values.Length; i++)
                values[i] = T.MultiplyAdd(direction[i], amount, values[i]);
        }
    }
}
