namespace FastSampling.Mcmc;

/// <summary>What <see cref="SamplingMethod.Auto"/> decides. It counts gradients and never reads the clock, so a seed fixes the choice.</summary>
internal static class KernelChoice
{
    public const int MostRepeats = 8;

    private const double WantedCorrelation = 0.27;

    // A NUTS step does more work beside its gradient, and a short trial is noisy.
    private const double TreeHandicap = 1.5;

    /// <summary>Whether draws are so nearly independent that a longer look would change nothing.</summary>
    public static bool IsClearlyEasy(Mixing mixing) => mixing.Correlation < 0.15;

    /// <summary>NUTS needs about seven gradients for an effective draw at its very best, and well over twenty on anything that HMC finds hard.</summary>
    public static bool IsWorthTryingTrees(Mixing hmc) => hmc.Cost > 40;

    public static bool PrefersTrees(Mixing hmc, int hmcDivergences, Mixing trees, int treeDivergences) =>
        treeDivergences <= hmcDivergences && TreeHandicap * trees.Cost < hmc.Cost;

    /// <summary>
    /// The trajectories to a transition that bring the correlation between draws down to where the default number of them gives
    /// a trustworthy R-hat. It costs no efficiency: the same gradients would otherwise go into more draws.
    /// </summary>
    public static int Repeats(Mixing mixing, int mostLeapfrogs)
    {
        // Chains that each mix well but disagree are in different modes, and more of the same would not help.
        if (mixing.Correlation <= WantedCorrelation || (mixing.Correlation > 0.95 && mixing.CorrelationWithin < 0.4))
            return 1;
        double affordable = Math.Clamp(Math.Floor(mostLeapfrogs / mixing.LeapfrogsPerTransition), 1, MostRepeats);
        return (int)Math.Min(affordable, Math.Ceiling(Math.Log(WantedCorrelation) / Math.Log(mixing.Correlation)));
    }
}
