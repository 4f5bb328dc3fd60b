using FastSampling.CompilerServices;
using static System.FormattableString;

namespace FastSampling.Models;

/// <summary>Mass that lies so near a bound that rounding spoils the density there.</summary>
/// <param name="Share">Its rough share of the whole.</param>
/// <param name="Name">The unknown that loses the most.</param>
internal readonly record struct LostMass(double Share, string Name)
{
    /// <summary>The size of a logarithm or logit from which a distance is lost in a sum with 1.</summary>
    public const double RoundingDepth = 30;

    /// <summary>The share that is worth a warning however large a method's own error is.</summary>
    public const double Notable = 1e-3;

    // A tail that holds 1e-5 beyond the rounding edge has a third of its draws beyond a tenth of the way there.
    private const double SuspectDepth = 0.1;
    private const int FewestToScreen = 16;

    // Each walk costs some tens of evaluations. The deepest elements of a span speak for the others.
    private const int MostTailsOfParameter = 4;
    private const int MostWalks = 8;

    /// <summary>Follows the tails that some of the draws are deep in.</summary>
    /// <param name="layout">The model's layout.</param>
    /// <param name="draws">Positions drawn from the model.</param>
    /// <param name="logDensity">The log density of a position, as the method in question sees it.</param>
    /// <param name="least">The smallest share of interest.</param>
    public static LostMass Estimate(ModelLayout layout, double[][] draws, Func<double[], double> logDensity, double least)
    {
        (double total, double largest, string name) = (0, 0, "");
        int walks = Math.Min(draws.Length, MostWalks);
        foreach (Parameter parameter in layout.Parameters)
        {
            foreach (Tail tail in SuspectTails(parameter, draws))
            {
                double share = 0;
                for (int walk = 0; walk < walks; walk++)
                    share += new TailWalk(tail, draws[walk * draws.Length / walks], logDensity, least).LostShare() / walks;
                total += share;
                if (share > largest)
                    (largest, name) = (share, layout.NameOfCoordinate(tail.Coordinate));
            }
        }

        return new LostMass(Math.Min(total, 1), name);
    }

    /// <summary>The warning for a model whose body defeats the carried logs.</summary>
    public Finding Warning() =>
        Warning(
            "Write its density with the library's LogPdf methods, or with Math.Log of the unknown itself or of its distance from the "
                + "bound, in a method that compiles to vector code. Or make its logarithm or logit the unknown."
        );

    public Finding Warning(string advice) =>
        Finding.Of(
            FindingCodes.MassAtBound,
            Invariant($"Roughly {Math.Min(100 * Share, 99):G2}% of the mass lies where '{Name}' is so near a bound that it rounds to it. ")
                + $"That mass is left out, so the estimates are biased. {advice}",
            Name
        );

    private static IEnumerable<Tail> SuspectTails(Parameter parameter, double[][] draws)
    {
        var tails = new List<(Tail Tail, double Depth)>();
        for (int i = 0; i < parameter.Dimension; i++)
        {
            for (int sign = -1; sign <= 1 && !parameter.IsLinear(i); sign += 2)
            {
                var tail = Tail.Of(parameter, i, sign);
                double depth = double.NegativeInfinity;
                foreach (double[] draw in draws)
                    depth = Math.Max(depth, sign * draw[tail.Coordinate] / tail.Edge);
                if (depth > SuspectDepth || draws.Length < FewestToScreen)
                    tails.Add((tail, depth));
            }
        }

        return tails.Count == 0 ? [] : tails.OrderByDescending(item => item.Depth).Take(MostTailsOfParameter).Select(item => item.Tail);
    }
}
