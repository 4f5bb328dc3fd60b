namespace FastSampling.Mcmc;

/// <summary>The order in which a Gibbs sampler draws its blocks. Each transition makes as many draws as there are blocks.</summary>
public enum GibbsScan
{
    /// <summary>Each block in turn. This preserves the target, but is not reversible.</summary>
    Systematic,

    /// <summary>Blocks picked at random, with replacement. This is reversible.</summary>
    Random,

    /// <summary>Each block once, in a new random order each time. This is reversible.</summary>
    RandomOrder,
}
