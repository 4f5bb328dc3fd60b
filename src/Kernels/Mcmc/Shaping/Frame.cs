using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// The coordinates in which a posterior looks round: position = centre + L z, with L L' its covariance.
/// Warm-up learns them, and all the chains' kernels read them.
/// </summary>
internal sealed class Frame
{
    // Past this, learning a full covariance takes longer than most runs.
    private const int MostDense = 200;

    // L by columns, each from its diagonal element down. A diagonal frame has one element a column.
    private readonly double[] factor;

    public Frame(int dimension, bool learnsCorrelation)
    {
        (Dimension, IsDense) = (dimension, learnsCorrelation && dimension is > 1 and <= MostDense);
        factor = new double[IsDense ? dimension * dimension : dimension];
        (Centre, Widths) = (new double[dimension], new double[dimension]);
        for (int i = 0; i < dimension; i++)
            Axis(i)[0] = Widths[i] = 1;
    }

    public int Dimension { get; }

    public bool IsDense { get; }

    public double[] Centre { get; }

    /// <summary>The slice sampler's first interval along each axis, in units of that axis.</summary>
    public double[] Widths { get; }

    /// <summary>The size of a proposal, in these coordinates.</summary>
    public double Scale { get; set; } = 1;

    /// <summary>Whether the chains take slice steps with widths of their own, whatever their kernel is.</summary>
    public bool IsExploring { get; set; }

    /// <summary>Column <paramref name="index"/> of L, from its diagonal element down.</summary>
    [MethodImpl(AggressiveInlining)]
    public Span<double> Axis(int index) => IsDense ? factor.AsSpan(index * (Dimension + 1), Dimension - index) : factor.AsSpan(index, 1);

    /// <summary>result = origin + scale L z. The result may overwrite either.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Move<T>(ReadOnlySpan<T> origin, T scale, ReadOnlySpan<T> z, Span<T> result)
        where T : unmanaged, ILanes<T>
    {
        if (z.Length > 1 && IsDense)
        {
            MoveDense(origin, scale, z, result);
            return;
        }

        double[] diagonal = factor;
        for (int i = 0; i < z.Length; i++)
            result[i] = T.MultiplyAdd(z[i], scale * diagonal[i], origin[i]);
    }

    /// <summary>Replaces a gradient by the position with the gradient by z.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void PullBack<T>(Span<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        for (int column = 0; column < Dimension; column++)
        {
            T sum = 0.0;
            Span<double> axis = Axis(column);
            for (int i = 0; i < axis.Length; i++)
                sum = T.MultiplyAdd(gradient[column + i], axis[i], sum);
            gradient[column] = sum;
        }
    }

    /// <summary>Replaces a position with its z.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Whiten<T>(Span<T> position)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < Dimension; i++)
            position[i] -= Centre[i];
        for (int column = 0; column < Dimension; column++)
        {
            Span<double> axis = Axis(column);
            T z = position[column] /= axis[0];
            for (int i = 1; i < axis.Length; i++)
                position[column + i] -= z * axis[i];
        }
    }

    /// <summary>Moves to the frame in which draws with this mean of z, and this Cholesky factor of its covariance, are round.</summary>
    /// <param name="mean">The mean of z.</param>
    /// <param name="lower">The factor row by row, or its diagonal alone if the frame is not dense.</param>
    public void Refine(ReadOnlySpan<double> mean, ReadOnlySpan<double> lower)
    {
        for (int column = 0; column < Dimension; column++)
        {
            Span<double> axis = Axis(column);
            double stretch = lower[IsDense ? column * (Dimension + 1) : column];
            for (int i = 0; i < axis.Length; i++)
            {
                Centre[column + i] += axis[i] * mean[column];
                axis[i] *= stretch;
            }

            for (int later = 1; later < axis.Length; later++)
            {
                Span<double> other = Axis(column + later);
                for (int i = 0; i < other.Length; i++)
                    axis[later + i] += other[i] * lower[(column + later) * Dimension + column];
            }
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Scale);
        foreach (double[] values in (double[][])[factor, Centre, Widths])
            Array.ForEach(values, writer.Write);
    }

    public void Read(BinaryReader reader)
    {
        Scale = reader.ReadDouble();
        foreach (double[] values in (double[][])[factor, Centre, Widths])
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = reader.ReadDouble();
        }
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void MoveDense<T>(ReadOnlySpan<T> origin, T scale, ReadOnlySpan<T> z, Span<T> result)
        where T : unmanaged, ILanes<T>
    {
        for (int row = Dimension - 1; row >= 0; row--)
        {
            T sum = 0.0;
            for (int column = 0; column <= row; column++)
                sum = T.MultiplyAdd(z[column], factor[column * Dimension + row], sum);
            result[row] = T.MultiplyAdd(sum, scale, origin[row]);
        }
    }
}
