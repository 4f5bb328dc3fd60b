using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Tells a run that needs more draws to reach its ESS from one that never will, such as chains in different modes.</summary>
internal sealed class EssGoal(double target)
{
    private const int GrowthWithoutGain = 64;
    private long markedDraws;
    private double markedEss;

    /// <summary>Whether the run has grown 64-fold without its ESS doubling.</summary>
    public bool HasStalled(long draws, double ess)
    {
        if (markedDraws == 0 || ess >= 2 * markedEss)
            (markedDraws, markedEss) = (draws, ess);
        return draws >= GrowthWithoutGain * markedDraws;
    }

    public string Missed(long draws, double ess, bool atLimit) =>
        Invariant($"The run stopped at {draws:N0} draws a chain with an ESS of {ess:N0}, short of the TargetEss of {target:N0}. ")
        + (
            atLimit
                ? "That is its limit: set Draws higher for more."
                : "More draws were not raising it, which means that the chains do not mix."
        );
}
