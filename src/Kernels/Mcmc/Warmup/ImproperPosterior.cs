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
        ModelLayout layout = ensemble.Model.Layout;
        double[] position = new double[ensemble.PositionLength];
        int[] beyond = new int[layout.Dimension];
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            ensemble.ReadPosition(chain, position);
            for (int i = 0; i < beyond.Length; i++)
            {
                if (Math.Abs(position[i]) > FarLog && HasRunOff(ensemble, position, i) && 4 * ++beyond[i] > ensemble.Chains)
                    throw Error(ensemble, i, layout.IsLinear(i) ? "has run off towards infinity" : "has run off to the end of its range");
            }
        }
    }

    /// <summary>
    /// Whether a logarithm or logit has spread because a proper tail is very long: most chains are far out, and held back.
    /// </summary>
    public static bool HasLongTail(Ensemble ensemble, int coordinate)
    {
        if (ensemble.Model.Layout.IsLinear(coordinate))
            return false;

        int held = 0;
        for (int chain = 0; chain < ensemble.Chains; chain++)
        {
            double[] position = ensemble.PositionOf(chain);
            held += Math.Abs(position[coordinate]) > LostMass.RoundingDepth && IsInLongTail(ensemble, position, coordinate) ? 1 : 0;
        }

        return 2 * held > ensemble.Chains;
    }

    public static InvalidOperationException Error(Ensemble ensemble, int coordinate, string what) =>
        new(
            Invariant($"The posterior of {ensemble.Model.Name} appears to be improper: in warm-up ")
                + Invariant($"'{NameOf(ensemble.Model.Layout, coordinate)}' {what}. ")
                + "Give it a proper prior or bounds, and check that the data can determine it."
        );

    public static string NameOf(ModelLayout layout, int coordinate) => layout.NameOfCoordinate(coordinate);

    private static bool HasRunOff(Ensemble ensemble, double[] position, int coordinate)
    {
        double value = position[coordinate];
        if (ensemble.Model.Layout.IsLinear(coordinate))
            return Math.Abs(value) > FarValue;
        bool isFar = value > FarLog || value < -EndlessLog || (value < -FarLog && ensemble.Model.LogDensity(position) > HugeLogDensity);
        return isFar && !IsInLongTail(ensemble, position, coordinate);
    }

    /// <summary>
    /// Whether the density falls outwards, and gently. A steep fall is the wall of a funnel that the chain is sliding down.
    /// </summary>
    private static bool IsInLongTail(Ensemble ensemble, double[] at, int coordinate)
    {
        double[] position = [.. at];
        double here = ensemble.Model.LogDensity(position);
        position[coordinate] -= Math.Sign(position[coordinate]);
        double fall = ensemble.Model.LogDensity(position) - here,
            rounding = 1e-14 * (Math.Abs(position[coordinate]) + Math.Abs(here));
        return fall > rounding && fall < 1;
    }
}
