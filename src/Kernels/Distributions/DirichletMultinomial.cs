using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>How many of n trials fall in each category, when the categories' common probabilities are Dirichlet.</summary>
public readonly struct DirichletMultinomial
{
    private readonly Dirichlet shares;
    private readonly double[]? mean;

    // The sum of the concentrations after each category.
    private readonly double[]? later;

    /// <summary>Makes the distribution from the number of trials and the concentrations.</summary>
    /// <exception cref="ArgumentException">
    /// <paramref name="n"/> is negative, there is no concentration, or one is not positive and finite.
    /// </exception>
    public DirichletMultinomial(int n, ReadOnlySpan<double> concentrations)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(n);
        (Trials, shares) = (n, new Dirichlet(concentrations));
        mean = Matrices.Scaled(shares.Mean, n);
        later = new double[concentrations.Length];
        for (int i = later.Length - 2; i >= 0; i--)
            later[i] = Math.Min(later[i + 1] + concentrations[i + 1], 1e300);
    }

    /// <summary>The number of trials.</summary>
    public int Trials { get; }

    /// <summary>The number of categories.</summary>
    public int Dimension => shares.Dimension;

    /// <summary>The concentrations.</summary>
    public ReadOnlySpan<double> Concentrations => shares.Concentrations;

    /// <summary>The mean.</summary>
    public ReadOnlySpan<double> Mean => Require.Constructed(mean);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static double LogPmf(ReadOnlySpan<int> counts, int n, ReadOnlySpan<double> concentrations)
    {
        if (counts.Length != concentrations.Length)
            throw new ArgumentException("There must be a concentration for each count.", nameof(concentrations));

        double total = 0,
            sum = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            total += concentrations[i];
            sum += LogTerms.LogRising(concentrations[i], counts[i] < 0 ? 0 : counts[i]);
        }

        return sum - LogTerms.LogRising(total, n) + Multinomial.LogCoefficient(counts, n);
    }

    /// <summary>The covariance, as a new matrix.</summary>
    public double[,] Covariance() => Matrices.ShareCovariance(shares.Mean, Trials * ((Trials + shares.Total) / (1 + shares.Total)));

    /// <inheritdoc cref="Multinomial.LogPmf(ReadOnlySpan{int})"/>
    public double LogPmf(ReadOnlySpan<int> counts)
    {
        Require.Length(counts, Dimension);
        return LogPmf(counts, Trials, Concentrations);
    }

    /// <inheritdoc cref="Multinomial.Sample"/>
    public void Sample(XoshiroRandom random, Span<int> counts)
    {
        Require.Length<int>(counts, Dimension);
        ArgumentNullException.ThrowIfNull(random);
        int left = Trials;
        for (int i = 0; i < counts.Length - 1; i++)
            left -= counts[i] = left == 0 ? 0 : new BetaBinomial(left, Concentrations[i], later![i]).Sample(random);
        counts[^1] = left;
    }

    /// <inheritdoc cref="Multinomial.Fill"/>
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        ArgumentNullException.ThrowIfNull(random);
        Require.WholePoints(destination.Length, Dimension);
        for (; !destination.IsEmpty; destination = destination[Dimension..])
            Sample(random, destination[..Dimension]);
    }
}
