namespace FastSampling;

/// <summary>Draws from a model's posterior by Markov chain Monte Carlo.</summary>
public static class ModelSampling
{
    /// <summary>Warms the chains up and draws from them. A cancelled run returns the draws so far, with a warning.</summary>
    /// <exception cref="ArgumentException">An option or a given start is not valid.</exception>
    /// <exception cref="InvalidOperationException">The log density is never finite, or the posterior appears to be improper.</exception>
    public static Posterior Sample(this IModel model, SampleOptions? options = null)
    {
        Mcmc.EarlyCompilation.Start(options);
        return CreateSampler(model, options).Sample();
    }

    /// <summary>Makes chains that <see cref="Sampler.Fill"/> and <see cref="Sampler.Sample"/> continue at each call.</summary>
    /// <exception cref="ArgumentException">An option or a given start is not valid.</exception>
    /// <exception cref="InvalidOperationException">The log density is never finite.</exception>
    public static Sampler CreateSampler(this IModel model, SampleOptions? options = null) => new(Sampler.EnsembleFor(model, options));

    /// <summary>
    /// As <see cref="Sample(IModel, SampleOptions?)"/>, on a thread of its own. Cancelling does not cancel the task:
    /// it completes with the draws so far.
    /// </summary>
    /// <exception cref="ArgumentException">An option is not valid. Any other error faults the task.</exception>
    public static Task<Posterior> SampleAsync(this IModel model, SampleOptions? options = null)
    {
        Mcmc.Ensemble ensemble = Sampler.EnsembleFor(model, options);
        return Task.Factory.StartNew(
            () => new Sampler(ensemble).Sample(),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }
}
