namespace FastSampling;

/// <summary>Draws from a model's posterior by Markov chain Monte Carlo.</summary>
public static partial class ModelSampling
{
    /// <summary>Warms the chains up and draws from them. A cancelled run returns the draws so far, with a warning.</summary>
    /// <exception cref="ArgumentException">An option or a given start is not valid.</exception>
    /// <exception cref="InvalidOperationException">The log density is never finite, or the posterior appears to be improper.</exception>
    public static Posterior Sample(this IModel model, SampleOptions? options = null)
    {
        Mcmc.EarlyCompilation.Start(options);
        return new Sampler(Sampler.EnsembleFor(model, options)).Sample();
    }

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
