namespace FastSampling.Mcmc;

/// <summary>What <see cref="SamplingMethod.Auto"/> decides. It counts gradients and never reads the clock, so a seed fixes the choice.</summary>
internal static class KernelChoice
{
    public const int MostRepeats = 8;

    // A NUTS step does more work beside its gradient, and a short trial is noisy.
    private const double TreeHandicap = 1.4;

    /// <summary>NUTS needs about seven gradients for an effective draw at its very best, so below twice that it is not tried.</summary>
    public static bool IsWorthTryingTrees(Mixing hmc) => hmc.Cost > 16;

    public static bool PrefersTrees(Mixing hmc, int hmcDivergences, Mixing trees, int treeDivergences) =>
        treeDivergences <= hmcDivergences && TreeHandicap * trees.Cost < hmc.Cost;

    /// <summary>
    /// The trajectories to a transition that bring the correlation between draws down to where the default number of them gives
    /// a trustworthy R-hat. It costs no efficiency: the same gradients would otherwise go into more draws.
    /// </summary>
    public static int Repeats(Mixing mixing) => mixing.Correlation <= Knobs.Rho
        ? 1
        : (int)Math.Min(MostRepeats, Math.Ceiling(Math.Log(Knobs.Rho) / Math.Log(mixing.Correlation)));
}
