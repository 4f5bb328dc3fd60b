using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>Warns of mass that the chains cannot enter, since the density is not finite where a value has rounded to its bound.</summary>
internal static class BoundWarning
{
    // More chains than this add nothing to the search for a deep tail.
    private const int MostChains = 64;

    public static string[] Of(Ensemble ensemble)
    {
        if (!ensemble.IsWarm || ensemble.IsOnNaturalScale || ensemble.Model.Layout.IsUnconstrained)
            return [];

        var positions = new double[Math.Min(ensemble.Chains, MostChains)][];
        for (int chain = 0; chain < positions.Length; chain++)
            positions[chain] = PositionOf(ensemble, chain);
        var lost = LostMass.Estimate(ensemble.Model.Layout, positions, position => ensemble.Model.LogDensity(position), LostMass.Notable);
        return lost.Share > LostMass.Notable ? [lost.Warning()] : [];
    }

    public static double[] PositionOf(Ensemble ensemble, int chain)
    {
        var position = new double[ensemble.PositionLength];
        for (int slot = 0; slot < position.Length; slot++)
            position[slot] = ensemble[chain, slot];
        return position;
    }
}
