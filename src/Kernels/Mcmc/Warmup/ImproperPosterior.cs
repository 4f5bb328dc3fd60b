using FastSampling.CompilerServices;
using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Recognises chains that are running away because the density does not integrate.</summary>
internal static class ImproperPosterior
{
    private const double FarValue = 1e100;

    // For a logarithm or a logit. A proper but very vague prior also leads this far, so the slope there decides.
    private const double FarLog = 300;

    // Small scales are common, so far down counts only with a density that has grown without limit, or further than any prior leads.
    private const double HugeLogDensity = 250;
    private const double EndlessLog = 1e9;

    /// <summary>Throws if the chains have reached values that only a density which never falls off leads to.</summary>
    /// <exception cref="InvalidOperationException">They have.</exception>
    public static void CheckRange(Ensemble ensemble)
    {
        foreach (Parameter parameter in ensemble.Model.Layout.Parameters)
        {
            for (int i = 0; i < parameter.Dimension; i++)
            {
                bool linear = parameter.IsLinear(i);
                int beyond = 0;
                for (int chain = 0; chain < ensemble.Chains; chain++)
                    beyond += HasRunOff(ensemble, chain, parameter.PositionOffset + i, linear) ? 1 : 0;

                if (4 * beyond > ensemble.Chains)
                    throw Error(
                        ensemble,
                        parameter.PositionOffset + i,
                        linear ? "has run off towards infinity" : "has run off to the end of its range"
                    );
            }
        }
    }

    /// <summary>
    /// Whether a logarithm or logit has spread because a proper tail is very long: most chains are far out, and held back.
    /// </summary>
    public static bool HasLongTail(Ensemble ensemble, int coordinate)
    {
        Parameter owner = ensemble.Model.Layout.OwnerOf(coordinate);
        if (owner.IsLinear(coordinate - owner.PositionOffset))
            return false;

        int held = 0;
        for (int chain = 0; chain < ensemble.Chains; chain++)
            held += Math.Abs(ensemble[chain, coordinate]) > LostMass.RoundingDepth && IsInLongTail(ensemble, chain, coordinate) ? 1 : 0;
        return 2 * held > ensemble.Chains;
    }

    public static InvalidOperationException Error(Ensemble ensemble, int coordinate, string what) =>
        new(
            Invariant($"The posterior of {ensemble.Model.Name} appears to be improper: in warm-up ")
                + Invariant($"'{NameOf(ensemble.Model.Layout, coordinate)}' {what}. ")
                + "Give it a proper prior or bounds, and check that the data can determine it."
        );

    public static string NameOf(ModelLayout layout, int coordinate) => layout.NameOfCoordinate(coordinate);

    private static bool HasRunOff(Ensemble ensemble, int chain, int coordinate, bool linear)
    {
        double value = ensemble[chain, coordinate];
        if (linear)
            return Math.Abs(value) > FarValue;
        bool isFar = value > FarLog || value < -EndlessLog || (value < -FarLog && ensemble.LogDensity(chain) > HugeLogDensity);
        return isFar && !IsInLongTail(ensemble, chain, coordinate);
    }

    /// <summary>
    /// Whether the density falls outwards, and gently. A steep fall is the wall of a funnel that the chain is sliding down.
    /// </summary>
    private static bool IsInLongTail(Ensemble ensemble, int chain, int coordinate)
    {
        double[] position = ensemble.PositionOf(chain);
        double here = ensemble.Model.LogDensity(position);
        position[coordinate] -= Math.Sign(position[coordinate]);
        double fall = ensemble.Model.LogDensity(position) - here,
            rounding = 1e-14 * (Math.Abs(position[coordinate]) + Math.Abs(here));
        return fall > rounding && fall < 1;
    }
}
