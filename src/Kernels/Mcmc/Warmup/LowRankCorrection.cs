using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Mcmc;

/// <summary>
/// What the inverse mass matrix has beyond its diagonal: the directions whose variance differs from one by more than noise.
/// </summary>
internal sealed class LowRankCorrection(double[] directions, double[] variances, double extraForce)
{
    private const int LargestSubspace = 24;
    private const double Ridge = 1e-13;

    /// <summary>How much they add to the sum of squared changes in the whitened gradient.</summary>
    public double ExtraForce { get; } = extraForce;

    /// <summary>Searches every direction. Null if none stands out.</summary>
    public static LowRankCorrection? Everywhere(Moves moves, StopSignal stop) =>
        Solve(moves.Steps, moves.Changes, moves.Dimension, [], moves.Dimension, stop);

    /// <summary>
    /// Searches the few directions in which S and Y differ most, found by subspace iteration in time linear in the dimension.
    /// Half of the moves find them and the other half measure them, so that noise is not mistaken for shape.
    /// </summary>
    public static LowRankCorrection? InSubspace(Moves moves, StopSignal stop)
    {
        int size = moves.Dimension,
            half = moves.Count / 2,
            rank = Math.Min(LargestSubspace, Math.Min(half / 4, size / 2));
        if (rank < 2)
            return null;

        ReadOnlySpan<double> steps = moves.Steps[..(half * size)],
            changes = moves.Changes[..(half * size)];
        double[] basis = steps[..(rank * size)].ToArray();
        Matrices.AddScaled(1, changes[..basis.Length], basis);
        for (int pass = 0; pass < 2; pass++)
        {
            stop.Check();
            Matrices.Orthonormalise(basis, size);
            double[] next = Matrices.Combine(Matrices.RowProducts(basis, steps, size), steps, size);
            Matrices.AddScaled(-1, Matrices.Combine(Matrices.RowProducts(basis, changes, size), changes, size), next);
            basis = next;
        }

        Matrices.Orthonormalise(basis, size);
        return Solve(
            Matrices.RowProducts(moves.Steps[(half * size)..], basis, size),
            Matrices.RowProducts(moves.Changes[(half * size)..], basis, size),
            rank,
            basis,
            size,
            stop
        );
    }

    /// <summary>Low-rank if that is cheaper to apply, otherwise dense.</summary>
    public Preconditioner ToPreconditioner(double[] scales)
    {
        int size = scales.Length;
        double[] factors = new double[variances.Length];
        for (int k = 0; k < factors.Length; k++)
            factors[k] = Math.Sqrt(variances[k]) - 1;
        if (4 * variances.Length <= size)
            return new Preconditioner(scales, directions, factors, []);

        double[] matrix = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            matrix[row * size + row] = 1;
            for (int k = 0; k < variances.Length; k++)
                Matrices.AddScaled(
                    (variances[k] - 1) * directions[k * size + row],
                    directions.AsSpan(k * size, size),
                    matrix.AsSpan(row * size, size)
                );
        }

        return Cholesky.TryFactor(matrix, size)
            ? new Preconditioner(scales, [], [], matrix)
            : new Preconditioner(scales, directions, factors, []);
    }

    private static LowRankCorrection? Solve(
        ReadOnlySpan<double> steps,
        ReadOnlySpan<double> changes,
        int size,
        double[] basis,
        int dimension,
        StopSignal stop
    )
    {
        // At the largest dense size, each step between two checks takes some tens of milliseconds.
        double[] changeScatter = Scatter(changes, size);
        stop.Check();
        if (GeometricMean(Scatter(steps, size), changeScatter, size, stop, out double whitenedTrace) is not { } mean)
            return null;

        // The estimate has no noise for a normal posterior, where steps and changes are perfectly correlated once whitened.
        double correlation = Math.Clamp(-Matrices.Dot(steps, changes) / whitenedTrace, 0, 1);
        double noise = 2 * Math.Sqrt((1 - correlation * correlation) * size * size / steps.Length);
        double threshold = Math.Max(noise, dimension <= 12 ? 0.05 : 0.25),
            extraForce = 0;

        stop.Check();
        double[] values = SymmetricEigen.Decompose(mean, size, out double[] vectors),
            images = Matrices.RowProducts(vectors, changeScatter, size);
        int rank = 0;
        for (int k = 0; k < size; k++)
        {
            if (!(values[k] > 0 && double.IsFinite(values[k]) && Math.Abs(Math.Log(values[k])) > threshold))
                continue;
            extraForce += (values[k] - 1) * Matrices.Dot(images.AsSpan(k * size, size), vectors.AsSpan(k * size, size));
            Array.Copy(vectors, k * size, vectors, rank * size, size);
            values[rank++] = values[k];
        }

        if (rank == 0)
            return null;
        ReadOnlySpan<double> kept = vectors.AsSpan(0, rank * size);
        return new LowRankCorrection(
            basis.Length == 0 ? kept.ToArray() : Matrices.Combine(kept, basis, dimension),
            values.AsSpan(0, rank).ToArray(),
            extraForce
        );
    }

    /// <summary>The sum of the rows' outer products, kept just positive definite.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[] Scatter(ReadOnlySpan<double> rows, int size)
    {
        int count = rows.Length / size;
        double[] columns = new double[rows.Length];
        for (int row = 0; row < count; row++)
        {
            for (int i = 0; i < size; i++)
                columns[i * count + row] = rows[row * size + i];
        }

        double[] scatter = Matrices.RowProducts(columns, columns, count);
        for (int i = 0; i < size; i++)
            scatter[i * size + i] += Ridge * scatter[i * size + i];
        return scatter;
    }

    /// <summary>The solution of M Y M = S: with Y = L L', it is inverse(L') sqrt(L' S L) inverse(L).</summary>
    private static double[]? GeometricMean(
        double[] stepScatter,
        double[] changeScatter,
        int size,
        StopSignal stop,
        out double whitenedTrace
    )
    {
        whitenedTrace = 0;
        double[] factor = (double[])changeScatter.Clone();
        for (int i = 0; i < size; i++)
        {
            // A coordinate whose gradient never changed keeps its scale.
            if (factor[i * size + i] == 0)
                factor[i * size + i] = stepScatter[i * size + i] = Math.Max(stepScatter[i * size + i], 1e-100);
        }

        if (!Cholesky.TryFactor(factor, size))
            return null;

        stop.Check();
        double[] upper = Matrices.Transpose(factor, size);
        double[] values = SymmetricEigen.Decompose(
            Matrices.RowProducts(Matrices.RowProducts(upper, stepScatter, size), upper, size),
            size,
            out double[] rows
        );
        stop.Check();
        double largest = 0;
        foreach (double value in values)
            largest = Math.Max(largest, value);
        for (int k = 0; k < size; k++)
        {
            // Each eigenvector becomes a column of a square root of M: scaled, and solved through L'.
            double root = Math.Sqrt(Math.Max(values[k], 1e-15 * largest)),
                fourthRoot = Math.Sqrt(root);
            whitenedTrace += root;
            Span<double> row = rows.AsSpan(k * size, size);
            for (int i = size - 1; i >= 0; i--)
                row[i] =
                    (fourthRoot * row[i] - Matrices.Dot(upper.AsSpan(i * size + i + 1, size - i - 1), row[(i + 1)..]))
                    / upper[i * size + i];
        }

        double[] columns = Matrices.Transpose(rows, size);
        return whitenedTrace > 0 && double.IsFinite(whitenedTrace) ? Matrices.RowProducts(columns, columns, size) : null;
    }
}
