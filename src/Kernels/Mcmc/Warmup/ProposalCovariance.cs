using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;

namespace FastSampling.Mcmc;

/// <summary>What slice sampling and the Metropolis kernels learn in warm-up. All the chains' kernels read it.</summary>
internal sealed class ProposalCovariance
{
    // L by columns, each from its diagonal element down, as a checkpoint stores it. If it is not dense, a column is one element.
    private readonly double[] axes;

    public ProposalCovariance(int dimension, bool learnsCorrelation)
    {
        (Dimension, IsDense) = (dimension, learnsCorrelation && dimension is > 1 and <= AffineMap.LargestDenseEstimate);
        (axes, Widths) = (new double[IsDense ? dimension * dimension : dimension], Matrices.Ones(dimension));
        Use(AffineMap.Identity(dimension));
    }

    public int Dimension { get; }

    /// <summary>Whether it learns correlations.</summary>
    public bool IsDense { get; }

    /// <summary>position = centre + L z, with the posterior's mean and the Cholesky factor of its covariance.</summary>
    public AffineMap Map { get; private set; }

    /// <summary>L, for a vector of chains.</summary>
    public Preconditioner Factor { get; private set; }

    /// <summary>The slice sampler's first interval along each axis, in units of that axis.</summary>
    public double[] Widths { get; }

    /// <summary>The size of a proposal, in whitened coordinates.</summary>
    public double Scale { get; set; } = 1;

    /// <summary>Whether the chains take slice steps with widths of their own, whatever their kernel is.</summary>
    public bool IsExploring { get; set; }

    /// <summary>Column <paramref name="index"/> of L, from its diagonal element down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Axis(int index) => IsDense ? axes.AsSpan(index * (Dimension + 1), Dimension - index) : axes.AsSpan(index, 1);

    [MemberNotNull(nameof(Map), nameof(Factor))]
    public void Use(AffineMap map)
    {
        (Map, Factor) = (map, Preconditioner.Of(map));
        Array.Clear(axes);
        for (int i = 0; i < Dimension; i++)
        {
            ReadOnlySpan<double> row = map.Row(i);
            for (int below = 0; below < row.Length; below++)
                Axis(i - below)[below] = row[^(below + 1)];
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Scale);
        foreach (double[] values in (double[][])[axes, Map.Centre, Widths])
            writer.WriteDoubles(values);
    }

    public void Read(BinaryReader reader)
    {
        Scale = reader.ReadDouble();
        double[] columns = new double[axes.Length],
            centre = new double[Dimension];
        foreach (double[] values in (double[][])[columns, centre, Widths])
            reader.ReadDoubles(values);

        Use(new AffineMap(centre, IsDense ? Matrices.Transpose(columns, Dimension) : columns));
    }
}
