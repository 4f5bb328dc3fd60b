namespace FastSampling.Distributions;

/// <summary>What a conjugate prior becomes after data. To add more data, pass <see cref="Posterior"/> as the next prior.</summary>
/// <typeparam name="TPosterior">The family of the prior and the posterior.</typeparam>
/// <typeparam name="TPredictive">The family of the next observation.</typeparam>
public sealed class ConjugateUpdate<TPosterior, TPredictive>
    where TPosterior : struct
    where TPredictive : struct
{
    // Made on first use: it can cost a factorisation, or be out of range when the posterior is not.
    private readonly Lazy<TPredictive> predictive;

    internal ConjugateUpdate(TPosterior posterior, double logMarginalLikelihood, Func<TPredictive> predictive) =>
        (Posterior, LogMarginalLikelihood, this.predictive) = (posterior, logMarginalLikelihood, new(predictive));

    /// <summary>The distribution of the unknown, given the data.</summary>
    public TPosterior Posterior { get; }

    /// <summary>The distribution of the next observation, given the data.</summary>
    public TPredictive Predictive => predictive.Value;

    /// <summary>The log density or probability of the data under the prior, constants included.</summary>
    public double LogMarginalLikelihood { get; }
}
