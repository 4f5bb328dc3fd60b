using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>
/// The Dirichlet distribution over shares that sum to 1. A point holds all the shares; the density is over all but the last.
/// </summary>
/// <remarks>With tiny concentrations some shares lie below the smallest double, and are drawn as 0.</remarks>
public readonly struct Dirichlet : IVectorDistribution
{
    /// <summary>How far from 1 the sum of a point may be.</summary>
    private const double SumTolerance = 1e-8;

    private readonly double[]? concentrations;
    private readonly double[]? mean;
    private readonly double logConstant;

    // If every concentration is below 1, all the gammas of a point may underflow together.
    private readonly bool drawsLogs;

    /// <summary>Makes the distribution from its concentrations.</summary>
    /// <exception cref="ArgumentException">There are none, or one is not positive and finite.</exception>
    public Dirichlet(ReadOnlySpan<double> concentrations)
    {
        Require.NotEmpty(concentrations);
        drawsLogs = true;
        for (int i = 0; i < concentrations.Length; i++)
        {
            if (!(concentrations[i] is >= 1e-300 and <= 1e300))
                Require.ElementOutOfRange(nameof(concentrations), i, concentrations[i], "be positive and finite, from 1e-300 to 1e300");

            // A product of beta functions, so that one huge concentration does not cancel against the total.
            logConstant -= i == 0 ? 0 : LogTerms.LogBeta(Total, concentrations[i]);
            Total += concentrations[i];
            drawsLogs &= concentrations[i] < 1;
        }

        this.concentrations = concentrations.ToArray();
        mean = Weights.Normalize(concentrations);
    }

    /// <inheritdoc/>
    public int Dimension => Concentrations.Length;

    /// <summary>The concentrations.</summary>
    public ReadOnlySpan<double> Concentrations => Require.Constructed(concentrations);

    /// <summary>The mean.</summary>
    public ReadOnlySpan<double> Mean => Require.Constructed(mean);

    internal double Total { get; }

    /// <summary>
    /// The log density, constants included, or NaN for an invalid concentration. It is minus infinity unless the shares are
    /// at least 0 and sum to within 1e-8 of 1. It has a gradient inside a model.
    /// </summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static double LogPdf(ReadOnlySpan<double> x, ReadOnlySpan<double> concentrations)
    {
        if (x.Length != concentrations.Length)
            throw new ArgumentException("There must be a concentration for each share.", nameof(concentrations));

        double total = 0,
            logGammas = 0;
        for (int i = 0; i < concentrations.Length; i++)
        {
            total += concentrations[i];
            logGammas += Special.LogGamma(concentrations[i]) + (concentrations[i] > 0 ? 0 : double.NaN);
        }

        return LogKernel(x, concentrations) + (Special.LogGamma(total) - logGammas);
    }

    /// <summary>The covariance, as a new matrix.</summary>
    public double[,] Covariance() => Matrices.ShareCovariance(Mean, 1 / (Total + 1));

    /// <inheritdoc/>
    public double LogPdf(ReadOnlySpan<double> point)
    {
        Require.Length(point, Dimension);
        return LogKernel(point, concentrations) + logConstant;
    }

    /// <inheritdoc/>
    public void Sample(XoshiroRandom random, Span<double> point)
    {
        Require.Length<double>(point, Dimension);
        Fill(random, point);
    }

    /// <inheritdoc/>
    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Require.Ready(random, concentrations is not null);
        int size = Dimension;
        Require.WholePoints(destination.Length, size);
        bool symmetric = !Concentrations.ContainsAnyExcept(Concentrations[0]);
        Span<double> column = stackalloc double[Math.Min(destination.Length / size, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            int count = Math.Min(destination.Length / size, Blocks.Size);
            Span<double> points = destination[..(count * size)];
            destination = destination[points.Length..];
            Span<double> rest = points;
            while (symmetric && !rest.IsEmpty)
                FillGammas(random, Concentrations[0], Blocks.Take(ref rest));
            for (int i = 0; !symmetric && i < size; i++)
            {
                FillGammas(random, Concentrations[i], column[..count]);
                for (int point = 0; point < count; point++)
                    points[point * size + i] = column[point];
            }

            Normalize(points, size);
        }
    }

    /// <inheritdoc/>
    public void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => Points.FillLogPdf(this, points, destination);

    private static double LogKernel(ReadOnlySpan<double> x, ReadOnlySpan<double> concentrations)
    {
        double sum = 0,
            logKernel = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] < 0 ? double.PositiveInfinity : x[i];
            logKernel += LogTerms.TimesLog(concentrations[i] - 1, x[i]);
        }

        return Math.Abs(sum - 1) > SumTolerance ? double.NegativeInfinity : logKernel;
    }

    private void FillGammas(XoshiroRandom random, double shape, Span<double> block)
    {
        if (block.Length == 1)
            block[0] = drawsLogs ? GammaVariates.NextLog(random, shape) : GammaVariates.Next(random, shape, 1);
        else if (drawsLogs)
            GammaVariates.FillLog(random, shape, block);
        else
            GammaVariates.Fill(random, shape, 1, block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normalize(Span<double> points, int size)
    {
        if (drawsLogs)
        {
            for (int start = 0; start < points.Length; start += size)
            {
                double largest = double.NegativeInfinity;
                foreach (double value in points.Slice(start, size))
                    largest = double.MaxNative(largest, value);
                foreach (ref double value in points.Slice(start, size))
                    value -= largest;
            }

            SpanMath.Exp(points, 0, points);
        }

        for (int start = 0; start < points.Length; start += size)
        {
            double total = 0;
            foreach (double value in points.Slice(start, size))
                total += value;
            foreach (ref double value in points.Slice(start, size))
                value /= total;
        }
    }
}
