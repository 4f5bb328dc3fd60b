using FastSampling.Numerics;

namespace FastSampling.Distributions;

/// <summary>How many of n independent trials fall in each category.</summary>
public readonly struct Multinomial
{
    private readonly double[]? probabilities;
    private readonly double[]? mean;

    // The probability of each category, and of all later ones, given that no earlier one was chosen.
    private readonly (double This, double Later)[]? splits;

    /// <summary>Makes the distribution from the number of trials and the categories' weights, which need not sum to 1.</summary>
    /// <exception cref="ArgumentException">
    /// <paramref name="n"/> is negative, a weight is negative or not finite, or none is positive.
    /// </exception>
    public Multinomial(int n, ReadOnlySpan<double> weights)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(n);
        Trials = n;
        probabilities = Weights.Normalize(weights);
        mean = Matrices.Scaled(probabilities, n);
        splits = new (double, double)[weights.Length];
        double later = 0;
        for (int i = weights.Length - 1; i >= 0; later += probabilities[i--])
            splits[i] =
                probabilities[i] == 0 ? (0, 1) : (probabilities[i] / (probabilities[i] + later), later / (probabilities[i] + later));
    }

    /// <summary>The number of trials.</summary>
    public int Trials { get; }

    /// <summary>The number of categories.</summary>
    public int Dimension => Probabilities.Length;

    /// <summary>The weights, scaled to sum to 1.</summary>
    public ReadOnlySpan<double> Probabilities => Require.Constructed(probabilities);

    /// <summary>The mean.</summary>
    public ReadOnlySpan<double> Mean => Require.Constructed(mean);

    /// <summary>The log probability, constants included, or NaN for an invalid parameter. It has a gradient inside a model.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static double LogPmf(ReadOnlySpan<int> counts, int n, ReadOnlySpan<double> weights)
    {
        if (counts.Length != weights.Length)
            throw new ArgumentException("There must be a weight for each count.", nameof(weights));

        double sum = 0;
        for (int i = 0; i < counts.Length; i++)
            sum += LogTerms.TimesLog(counts[i] < 0 ? 0 : counts[i], weights[i]);
        return sum - n * Categorical.LogTotal(weights) + LogCoefficient(counts, n);
    }

    /// <summary>The covariance, as a new matrix.</summary>
    public double[,] Covariance() => Matrices.ShareCovariance(Probabilities, Trials);

    /// <summary>The log probability: minus infinity unless the counts sum to the number of trials.</summary>
    /// <exception cref="ArgumentException">The span's length is not <see cref="Dimension"/>.</exception>
    public double LogPmf(ReadOnlySpan<int> counts)
    {
        Require.Length(counts, Dimension);
        return LogPmf(counts, Trials, probabilities);
    }

    /// <summary>Draws one set of counts, in time that does not grow with the number of trials.</summary>
    /// <exception cref="ArgumentException">The span's length is not <see cref="Dimension"/>.</exception>
    public void Sample(XoshiroRandom random, Span<int> counts)
    {
        Require.Length<int>(counts, Dimension);
        Fill(random, counts);
    }

    /// <summary>Fills the span with independent sets of counts, one after another.</summary>
    /// <exception cref="ArgumentException">The span's length is not a multiple of <see cref="Dimension"/>.</exception>
    public void Fill(XoshiroRandom random, Span<int> destination)
    {
        Require.Ready(random, probabilities is not null);
        Require.WholePoints(destination.Length, Dimension);
        int next = 0;
        while (next < destination.Length)
        {
            int left = Trials;
            foreach ((double share, double later) in splits!)
            {
                int count =
                    left == 0 ? 0
                    : share <= later ? new Binomial(left, share).Sample(random)
                    : left - new Binomial(left, later).Sample(random);
                destination[next++] = count;
                left -= count;
            }
        }
    }

    /// <summary>The logarithm of the number of orders that give these counts: minus infinity unless they are counts of n trials.</summary>
    internal static double LogCoefficient(ReadOnlySpan<int> counts, int n)
    {
        double seen = 0,
            sum = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            double count = counts[i] < 0 ? 0 : counts[i];
            sum += LogTerms.LogOrderings(count, seen) + (counts[i] < 0 ? double.NegativeInfinity : 0);
            seen += count;
        }

        return n < 0 ? double.NaN
            : seen == n ? sum
            : double.NegativeInfinity;
    }
}
