namespace FastSampling.Mcmc;

/// <summary>What a run of the default length does when its draws fall short: warm up again, go on, or warn.</summary>
internal static class Continuation
{
    /// <summary>How often a run may give up its draws for more warm-up.</summary>
    public const int MostRetunings = 2;

    // A run goes on to at most so many times its length, and so many gradients for a draw, which is four of NUTS's longest trajectories.
    private const int MostSpacing = 32;
    private const double MostGradients = 4096;

    // Draws are given up only if they were cheap, and growing would take longer than two more runs.
    private const double MostGradientsToRetune = 200,
        ShortfallToRetune = 3;

    /// <summary>Whether a better tuning is the sooner way, and the draws may be given up for it.</summary>
    /// <param name="shortfall">The factor by which the run must grow.</param>
    /// <param name="isBiased">Whether the chains missed a part of the posterior, which more of the same draws would miss too.</param>
    /// <param name="gradients">What a draw has taken.</param>
    public static bool ShouldRetune(double shortfall, bool isBiased, double gradients) =>
        gradients < MostGradientsToRetune && (isBiased || shortfall > ShortfallToRetune);

    /// <summary>
    /// Whether to double a run that is so many times its first length. Chains in different modes fall so far short that they could not
    /// converge within the limits, and do not try.
    /// </summary>
    public static bool ShouldGrow(double shortfall, int spacing, double gradients) =>
        shortfall > 1 && Math.Max(shortfall, 2) <= Math.Min((double)MostSpacing / spacing, MostGradients / gradients);
}
