using FastSampling.Results;
using FastSampling.Text;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Tells a run that needs more draws to reach its ESS from one that never will, such as chains in different modes.</summary>
internal sealed class EssGoal(double target)
{
    private const int GrowthWithoutGain = 64;

    // Each check costs a summary of all the draws, so a run aims a little beyond its need and never grows by less than a fifth.
    private const double Spare = 1.1,
        LeastGrowth = 1.2;
    private long markedDraws;
    private double markedEss;

    public bool IsMet(double ess, double rHat) => ess >= target && !(rHat > PosteriorChecks.MaxRHat);

    /// <summary>The factor by which the run is likely to grow. R-hat less one falls as the ESS rises, in chains that mix.</summary>
    public double Growth(double ess, double rHat) =>
        Math.Max(LeastGrowth, Spare * Math.Max(target / ess, (rHat - 1) / (PosteriorChecks.MaxRHat - 1)));

    /// <summary>Whether the run has grown 64-fold without its ESS doubling.</summary>
    public bool HasStalled(long draws, double ess)
    {
        if (markedDraws == 0 || ess >= 2 * markedEss)
            (markedDraws, markedEss) = (draws, ess);
        return draws >= GrowthWithoutGain * markedDraws;
    }

    public Finding Missed(long draws, double ess, bool atLimit) =>
        Finding.Of(
            FindingCodes.TargetMissed,
            Invariant($"The run stopped at {draws:N0} draws a chain with an ESS of {ess:N0}, ")
                + $"short of the TargetEss of {TextTable.Rounded(target, "N0")}. "
                + (
                    atLimit
                        ? "That is its limit: set Draws higher for more."
                        : "More draws were not raising it, which means that the chains do not mix."
                )
        );
}
