namespace FastSampling;

/// <summary>The Markov kernel that draws from a model.</summary>
public enum SamplingMethod
{
    /// <summary>
    /// Chosen in warm-up: <see cref="Hmc"/> or <see cref="Nuts"/>, whichever needs fewer gradients for an effective draw,
    /// or a method without gradients if the model has none.
    /// </summary>
    Auto,

    /// <summary>The multinomial No-U-Turn sampler.</summary>
    Nuts,

    /// <summary>Hamiltonian Monte Carlo, with a given step size and number of steps or with either learned in warm-up.</summary>
    Hmc,

    /// <summary>A Gaussian random walk.</summary>
    Metropolis,

    /// <summary>Metropolis-Hastings with a Gaussian step that drifts along the gradient (MALA).</summary>
    Langevin,

    /// <summary>Metropolis-Hastings with independent proposals from a Student t that is fitted in warm-up.</summary>
    Independence,

    /// <summary>Slice sampling, one coordinate at a time.</summary>
    Slice,
}
