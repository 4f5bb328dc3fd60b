namespace FastSampling;

/// <summary>What a sampler records about each draw. Methods that use no gradient record only the first two.</summary>
public enum DrawStatistic
{
    /// <summary>The log density on the unconstrained scale, Jacobian included. Stan's <c>lp__</c>.</summary>
    LogDensity,

    /// <summary>The acceptance probability of the transition. Stan's <c>accept_stat__</c>.</summary>
    Acceptance,

    /// <summary>The leapfrog step size. Stan's <c>stepsize__</c>.</summary>
    StepSize,

    /// <summary>How often the trajectory was doubled. Stan's <c>treedepth__</c>.</summary>
    TreeDepth,

    /// <summary>The number of leapfrog steps. Stan's <c>n_leapfrog__</c>.</summary>
    LeapfrogSteps,

    /// <summary>1 if the trajectory diverged, otherwise 0. Stan's <c>divergent__</c>.</summary>
    Divergent,

    /// <summary>The Hamiltonian at the draw. Stan's <c>energy__</c>.</summary>
    Energy,
}
