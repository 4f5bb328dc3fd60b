namespace FastSampling.Distributions;

/// <summary>Posteriors, predictive distributions and marginal likelihoods in closed form.</summary>
public static partial class Conjugate
{
    /// <summary>Learns a probability of success from a binomial count.</summary>
    /// <param name="prior">The prior of the probability.</param>
    /// <param name="successes">How many trials succeeded.</param>
    /// <param name="trials">How many trials there were.</param>
    /// <param name="futureTrials">The predictive distribution is of the successes in this many more.</param>
    /// <exception cref="ArgumentOutOfRangeException">A count is negative, or there are more successes than trials.</exception>
    public static ConjugateUpdate<Beta, BetaBinomial> BetaBinomial(Beta prior, int successes, int trials, int futureTrials = 1)
    {
        RequirePrior(prior.A > 0);
        ArgumentOutOfRangeException.ThrowIfNegative(trials);
        ArgumentOutOfRangeException.ThrowIfNegative(successes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(successes, trials);
        ArgumentOutOfRangeException.ThrowIfNegative(futureTrials);
        var posterior = new Beta(prior.A + successes, prior.B + (trials - successes));
        return new(posterior, new BetaBinomial(trials, prior.A, prior.B).LogPmf(successes), () =>
            new(futureTrials, posterior.A, posterior.B)
        );
    }

    /// <summary>Learns the probabilities of categories from multinomial counts.</summary>
    /// <param name="prior">The prior of the probabilities.</param>
    /// <param name="counts">How many trials fell in each category.</param>
    /// <param name="futureTrials">The predictive distribution is of the counts in this many more.</param>
    /// <exception cref="ArgumentException">
    /// The lengths differ, a count is negative, or their sum does not fit an <see cref="int"/>.
    /// </exception>
    public static ConjugateUpdate<Dirichlet, DirichletMultinomial> DirichletMultinomial(
        Dirichlet prior,
        ReadOnlySpan<int> counts,
        int futureTrials = 1
    )
    {
        RequirePrior(prior.Total > 0);
        Require.Length(counts, prior.Dimension);
        ArgumentOutOfRangeException.ThrowIfNegative(futureTrials);
        double trials = Total(counts);
        if (trials > int.MaxValue)
            Require.OutOfRange(nameof(counts), trials, "have a sum that fits an int");

        double[] concentrations = prior.Concentrations.ToArray();
        for (int i = 0; i < counts.Length; i++)
            concentrations[i] += counts[i];
        double logMarginal = Distributions.DirichletMultinomial.LogPmf(counts, (int)trials, prior.Concentrations);
        return new(new Dirichlet(concentrations), logMarginal, () => new(futureTrials, concentrations));
    }

    /// <summary>Learns a rate from Poisson counts, each with mean rate times its exposure.</summary>
    /// <param name="prior">The prior of the rate.</param>
    /// <param name="counts">The counts.</param>
    /// <param name="exposures">One for each count, or none for 1 each.</param>
    /// <param name="futureExposure">The predictive distribution is of a count with this exposure.</param>
    /// <exception cref="ArgumentException">The lengths differ, a count is negative, or an exposure is not positive and finite.</exception>
    public static ConjugateUpdate<Gamma, NegativeBinomial> GammaPoisson(
        Gamma prior,
        ReadOnlySpan<int> counts,
        ReadOnlySpan<double> exposures = default,
        double futureExposure = 1
    )
    {
        RequirePrior(prior.Rate > 0);
        Require.Positive(futureExposure);
        if (!exposures.IsEmpty)
            Require.Length(exposures, counts.Length);

        double total = Total(counts),
            exposure = 0,
            logMarginal = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            double own = exposures.IsEmpty ? 1 : exposures[i];
            if (!(own is > 0 and < double.PositiveInfinity))
                Require.ElementOutOfRange(nameof(exposures), i, own, "be positive and finite");
            exposure += own;
            logMarginal += counts[i] * Math.Log(own) - Poisson.LogFactorial(counts[i]);
        }

        Gamma posterior = UpdateGamma(prior, total, exposure, out double logIntegral);
        return new(posterior, logMarginal + logIntegral, () => new(futureExposure * posterior.Mean, posterior.Shape));
    }

    /// <summary>Multiplies a gamma density by x^power exp(-decay x), and gives the log of the product's integral.</summary>
    private static Gamma UpdateGamma(Gamma prior, double power, double decay, out double logIntegral)
    {
        double rate = prior.Rate + decay;
        if (!double.IsFinite(rate))
            throw new ArgumentException("The data are so large that their sum of squares overflows. Rescale them.");

        double logGrowth = decay < prior.Rate ? Special.Log1p(decay / prior.Rate) : Math.Log(rate) - Math.Log(prior.Rate);
        logIntegral = LogTerms.LogRising(prior.Shape, power) - prior.Shape * logGrowth - power * Math.Log(rate);
        return new(prior.Shape + power, rate);
    }

    private static double Total(ReadOnlySpan<int> counts)
    {
        double total = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            if (counts[i] < 0)
                Require.ElementOutOfRange(nameof(counts), i, counts[i], "not be negative");
            total += counts[i];
        }

        return total;
    }

    private static void RequirePrior(bool constructed, string name = "prior")
    {
        if (!constructed)
            throw new ArgumentException($"{name} is a default value, with no parameters. Make it with its constructor.", name);
    }
}
