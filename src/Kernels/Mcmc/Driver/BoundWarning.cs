using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>Warns of mass that the chains cannot enter, since the density is not finite where a value has rounded to its bound.</summary>
internal static class BoundWarning
{
    public static Finding[] Of(Ensemble ensemble)
    {
        if (!ensemble.IsWarm || ensemble.IsOnNaturalScale || ensemble.Target.Layout.IsUnconstrained)
            return [];

        double[][] positions = ChainPositions.Sample(ensemble);
        var lost = LostMass.Estimate(ensemble.Target.Layout, positions, position => ensemble.Target.LogDensity(position), LostMass.Notable);
        return lost.Share > LostMass.Notable ? [lost.Warning()] : [];
    }
}
