using FastSampling.CompilerServices;
using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Recognises chains that are running away because the density does not integrate.</summary>
internal static class ImproperPosterior
{
    /// <summary>Throws if the chains have reached values that only a density which never falls off leads to.</summary>
    /// <exception cref="InvalidOperationException">They have.</exception>
    public static void CheckRange(Ensemble ensemble)
    {
        foreach (Parameter parameter in ensemble.Model.Layout.Parameters)
        {
            for (int i = 0; i < parameter.Dimension; i++)
            {
                // Other coordinates are logarithms or logits. A proper but very vague prior may put a few chains far down one.
                bool linear = parameter.IsUnconstrained || (parameter.Kind == ParameterKind.Ordered && i == 0 && parameter.Lower < 0);
                int beyond = 0;
                for (int chain = 0; chain < ensemble.Chains; chain++)
                {
                    double value = ensemble[chain, parameter.PositionOffset + i];
                    beyond +=
                        (linear ? Math.Abs(value) > 1e100 : value > 300 || (value < -300 && ensemble.LogDensity(chain) > 250)) ? 1 : 0;
                }

                if (4 * beyond > ensemble.Chains)
                    throw Error(
                        ensemble,
                        parameter.PositionOffset + i,
                        linear ? "has run off towards infinity" : "has run off to the end of its range"
                    );
            }
        }
    }

    public static InvalidOperationException Error(Ensemble ensemble, int coordinate, string what) =>
        new(
            Invariant($"The posterior of {ensemble.Model.Name} appears to be improper: in warm-up ")
                + Invariant($"'{NameOf(ensemble.Model.Layout, coordinate)}' {what}. ")
                + "Give it a proper prior or bounds, and check that the data can determine it."
        );

    public static string NameOf(ModelLayout layout, int coordinate)
    {
        Parameter owner = Array.Find(layout.Parameters, parameter =>
            parameter.Dimension > 0 && coordinate < parameter.PositionOffset + parameter.Dimension
        )!;
        return owner.Dimension == owner.Length ? owner.NameOf(coordinate - owner.PositionOffset) : owner.Name;
    }
}
