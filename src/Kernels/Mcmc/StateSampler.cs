namespace FastSampling.Mcmc;

/// <summary>Metropolis-Hastings chains over a state type of your own. They cannot be saved in a checkpoint.</summary>
/// <typeparam name="TState">The state's type.</typeparam>
public sealed class StateSampler<TState> : Sampler
{
    /// <summary>Finds a start for each chain. Warm-up discards 1,000 transitions unless the options say otherwise.</summary>
    /// <exception cref="ArgumentException">An option is not valid, or the names are missing, blank or repeated.</exception>
    /// <exception cref="InvalidOperationException">No start has a finite log density.</exception>
    public StateSampler(IStateSpace<TState> space, SampleOptions? options = null)
        : base(new StateEnsemble<TState>(space, options ?? new SampleOptions())) { }

    /// <summary>A chain's latest state. If it is mutable, later draws overwrite it, so copy what you keep.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such chain.</exception>
    public TState Current(int chain)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(chain);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(chain, Chains);
        return ((StateEnsemble<TState>)Ensemble).Current(chain);
    }
}
