using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>
/// Warns of mass in a funnel's neck that the draws fall short of. Chains that are all turned back at the same depth agree with each other,
/// and need not diverge. Laplace's method gives the mass beyond that depth without them.
/// </summary>
internal static class NeckWarning
{
    // The depth is that which this share of the draws passed, and the true share may be this many times as much by chance.
    private const double DeepShare = 0.005;
    private const double TolerableRatio = 3;

    // In standard deviations. A climb goes down a true neck much further than any chain.
    private const double LeastDepth = 6;

    // Fewer positions than this do not show which coordinate sets the widths, and fewer draws do not locate the depth.
    private const int FewestChains = 8;
    private const int FewestDraws = 2000;

    /// <param name="ensemble">The chains, after their draws.</param>
    /// <param name="neck">The highest point that the search for modes reached.</param>
    /// <param name="drawsOf">The kept draws of a quantity of the user's model, or null.</param>
    public static Finding[] Of(Ensemble ensemble, ReadOnlySpan<double> neck, Func<int, double[]?> drawsOf)
    {
        ModelLayout layout = ensemble.Target.Layout;
        if (ensemble.IsOnNaturalScale || ensemble.HasNoNecks || ensemble.Chains < FewestChains || !FunnelFit.Suits(layout))
            return [];

        var survey = new Survey(ensemble.Target, ChainPositions.Sample(ensemble), hasPositions: true);
        foreach (Funnel funnel in FunnelFinder.Find(survey).Where(funnel => funnel.HasManyDependents))
        {
            double depth = (neck[funnel.Coordinate] - survey.Spread.Centre[funnel.Coordinate]) / survey.Spread.Scale(funnel.Coordinate);
            if (depth * funnel.Narrowing < LeastDepth)
                continue;

            Parameter owner = layout.OwnerOf(funnel.Coordinate);
            double[]? draws = drawsOf(owner.Offset + funnel.Coordinate - owner.PositionOffset);
            if (owner.Kind != ParameterKind.Real || owner.IsLinked || !(draws?.Length >= FewestDraws))
                continue;

            double[] levels = [.. draws.Select(value => LevelOf(layout, owner, funnel.Coordinate, value)).Order()];
            double At(double share) => OrderStatistics.QuantileOfSorted(levels, funnel.Narrowing < 0 ? share : 1 - share);
            double beyond = new FunnelFit(survey, funnel, CancellationToken.None).ShareBeyond(At(DeepShare), At(0.25), At(0.75));
            string name = layout.NameOfCoordinate(funnel.Coordinate);
            if (beyond > TolerableRatio * DeepShare)
                return
                [
                    Finding.Of(
                        FindingCodes.FunnelNeck,
                        $"'{name}' sets the spread of other unknowns, which makes a funnel. "
                            + Invariant($"About {100 * beyond:F1}% of the mass lies in a part of its neck ")
                            + Invariant($"that has {100 * DeepShare:F1}% of the draws, ")
                            + $"so the estimates are biased. {Funnel.Advice}",
                        name
                    ),
                ];
        }

        return [];
    }

    private static double LevelOf(ModelLayout layout, Parameter owner, int coordinate, double value)
    {
        Span<double> values = stackalloc double[owner.Length],
            position = stackalloc double[layout.PositionLength];
        values.Fill(value);
        InverseTransforms.Write(owner, values, position);
        return position[coordinate];
    }
}
