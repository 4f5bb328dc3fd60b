namespace FastSampling.Distributions;

/// <content>One normal variable.</content>
public static partial class Conjugate
{
    /// <summary>Learns the mean of normal data whose standard deviation is known.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A datum is not finite, or <paramref name="sd"/> is not positive and finite.
    /// </exception>
    public static ConjugateUpdate<Normal, Normal> NormalMean(Normal prior, double sd, ReadOnlySpan<double> data)
    {
        RequirePrior(prior.StandardDeviation > 0);
        Require.Positive(sd);
        Normal posterior = prior;
        double logMarginal = 0;
        if (!data.IsEmpty)
        {
            // The data speak through their mean, which is normal about the prior's with both uncertainties added.
            (double mean, double squares) = Summarize(data);
            double error = sd / Math.Sqrt(data.Length);
            double spread = double.Hypot(prior.StandardDeviation, error);
            double dataShare = prior.StandardDeviation / spread,
                priorShare = error / spread;
            posterior = new(dataShare * dataShare * mean + priorShare * priorShare * prior.Mean, error * dataShare);
            logMarginal =
                Normal.LogPdf(mean, prior.Mean, spread)
                - 0.5 * (squares / sd / sd + Math.Log(data.Length))
                - (data.Length - 1) * (Math.Log(sd) + LogTerms.HalfLogTwoPi);
        }

        return new(posterior, logMarginal, () => new(posterior.Mean, double.Hypot(posterior.StandardDeviation, sd)));
    }

    /// <summary>Learns the precision, 1 / variance, of normal data whose mean is known.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The mean or a datum is not finite.</exception>
    public static ConjugateUpdate<Gamma, StudentT> NormalPrecision(Gamma prior, double mean, ReadOnlySpan<double> data)
    {
        RequirePrior(prior.Rate > 0);
        Require.Finite(mean);
        double squares = 0;
        foreach (double value in Require.Finite(data))
            squares += (value - mean) * (value - mean);
        Gamma posterior = UpdateGamma(prior, 0.5 * data.Length, 0.5 * squares, out double logIntegral);
        return new(posterior, logIntegral - data.Length * LogTerms.HalfLogTwoPi, () =>
            new(2 * posterior.Shape, mean, 1 / Math.Sqrt(posterior.Mean))
        );
    }

    /// <summary>Learns both the mean and the precision of normal data.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A datum is not finite.</exception>
    public static ConjugateUpdate<NormalGamma, StudentT> NormalMeanAndPrecision(NormalGamma prior, ReadOnlySpan<double> data)
    {
        RequirePrior(prior.Count > 0);
        (double mean, double squares) = data.IsEmpty ? (prior.Location, 0) : Summarize(data);
        double count = prior.Count + data.Length;
        double dataShare = data.Length / count,
            surprise = mean - prior.Location;
        squares += prior.Count * dataShare * surprise * surprise;
        Gamma precision = UpdateGamma(prior.PrecisionMarginal, 0.5 * data.Length, 0.5 * squares, out double logIntegral);
        var posterior = new NormalGamma(dataShare * mean + prior.Count / count * prior.Location, count, precision.Shape, precision.Rate);
        double logMarginal = logIntegral + 0.5 * Math.Log(prior.Count / count) - data.Length * LogTerms.HalfLogTwoPi;
        return new(posterior, logMarginal, () => new(2 * precision.Shape, posterior.Location, Math.Sqrt((1 + 1 / count) / precision.Mean)));
    }

    /// <summary>The mean and the squares about it, by Welford's updates, so that a large common offset costs no digits.</summary>
    private static (double Mean, double Squares) Summarize(ReadOnlySpan<double> data)
    {
        double origin = Require.Finite(data)[0],
            mean = 0,
            squares = 0;
        for (int i = 1; i < data.Length; i++)
        {
            double step = data[i] - origin - mean;
            mean += step / (i + 1);
            squares += step * (data[i] - origin - mean);
        }

        return (origin + mean, squares);
    }
}
