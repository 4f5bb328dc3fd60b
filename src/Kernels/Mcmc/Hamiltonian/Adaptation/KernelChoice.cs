namespace FastSampling.Mcmc;

/// <summary>
/// What <see cref="SamplingMethod.Auto"/> decides. It counts gradients and never reads the clock, so a seed fixes the choice.
/// </summary>
internal static class KernelChoice
{
    public const int MostRepeats = 8;

    // That leaves an ESS of about half the draws, and further trajectories would raise it by less than they cost. Once a map has been
    // learned, they are cheap beside the warm-up.
    private const double WantedCorrelation = 0.35,
        WantedWithMap = 0.2;

    // A NUTS step does more work beside its gradient, and a short trial is noisy.
    private const double TreeHandicap = 1.5;

    /// <summary>Whether draws are so nearly independent that a longer look would change nothing.</summary>
    public static bool IsClearlyEasy(Mixing mixing) => mixing.Correlation < 0.25;

    /// <summary>Whether trajectories keep running into a wall. HMC then loses them whole, while a tree keeps the part before it.</summary>
    public static bool MeetsWalls(Window hmc) => hmc.DivergentShare > 0.05;

    /// <summary>
    /// NUTS needs well over twenty gradients for an effective draw on anything that HMC finds hard. And where HMC relies on its
    /// retries, NUTS, which has none, would diverge.
    /// </summary>
    public static bool IsWorthTryingTrees(Mixing hmc, Window window) =>
        hmc.Cost > 40 && (window.HopelessShare < 0.002 || MeetsWalls(window));

    public static bool PrefersTrees(Mixing hmc, bool meetsWalls, Mixing trees, Window window) =>
        (meetsWalls || window.DivergentShare == 0) && TreeHandicap * trees.Cost < hmc.Cost;

    /// <summary>
    /// The trajectories to a transition that bring the correlation between draws down to where the default number of them gives
    /// a trustworthy R-hat. It costs no efficiency: the same gradients would otherwise go into more draws.
    /// </summary>
    public static int Repeats(Mixing mixing, int mostLeapfrogs, bool hasMap)
    {
        double wanted = hasMap ? WantedWithMap : WantedCorrelation;

        // Chains that each mix well but disagree are in different modes, and more of the same would not help.
        if (mixing.Correlation <= wanted || (mixing.Correlation > 0.95 && mixing.CorrelationWithin < 0.4))
            return 1;
        double affordable = Math.Clamp(Math.Floor(mostLeapfrogs / mixing.LeapfrogsPerTransition), 1, MostRepeats);
        return (int)Math.Min(affordable, Math.Ceiling(Math.Log(wanted) / Math.Log(mixing.Correlation)));
    }
}
