using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>A t for each place that pilot chains found mass in: each mode, or each common combination of discrete values.</summary>
internal sealed class Clusters
{
    // The share of a proposal that is spread evenly over the places, since the chains may have underrated one.
    private const double EvenShare = 0.1;

    private Clusters(List<(FittedDensity Density, double Count)> parts)
    {
        double total = parts.Sum(part => part.Count);
        Densities = [.. parts.Select(part => part.Density)];
        Shares = [.. parts.Select(part => double.Lerp(part.Count / total, 1.0 / parts.Count, EvenShare))];
    }

    public FittedDensity[] Densities { get; }

    public double[] Shares { get; }

    /// <summary>Null if the mass is in one place.</summary>
    /// <param name="outcome">What the search for modes found for the chains that made the points.</param>
    /// <param name="points">The chains' positions.</param>
    /// <param name="dimension">The number of continuous coordinates.</param>
    /// <param name="fit">Fits a t to the points whose number it is given.</param>
    public static Clusters? Find(SearchOutcome outcome, Columns points, int dimension, Func<IEnumerable<int>, FittedDensity> fit)
    {
        if (outcome.Modes.Length == 0 && !outcome.DependsOnDiscretes)
            return null;

        // Fewer draws than this give a worse shape than Laplace's.
        int enough = 20 + 10 * dimension;
        List<(FittedDensity Density, double Count)> parts = [];
        List<int> rest = [];
        IEnumerable<int> all = Enumerable.Range(0, points.Length);
        if (points.Count > dimension)
        {
            foreach (
                int[] same in all.GroupBy(i => string.Join(',', points.Point(i)[dimension..]), (_, group) => group.ToArray())
                    .OrderByDescending(same => same.Length)
            )
            {
                if (same.Length >= enough && parts.Count < ModeSearch.MostModes)
                    parts.Add((fit(same), same.Length));
                else
                    rest.AddRange(same);
            }
        }
        else
        {
            ILookup<int, int> byMode = all.ToLookup(i => ModeOf(points.Point(i), outcome.Modes));
            foreach ((int number, Mode mode) in outcome.Modes.Index())
            {
                int count = byMode[number].Count();
                parts.Add((count >= enough ? fit(byMode[number]) : new FittedDensity(mode.Shape, ProposalFit.FirstFreedom, []), count));
            }

            rest.AddRange(byMode[-1]);
        }

        if (rest.Count >= enough)
            parts.Add((fit(rest), rest.Count));
        return parts.Count > 1 ? new Clusters(parts) : null;
    }

    /// <summary>A mixture of them with another distribution, which covers what lies between.</summary>
    public MixtureDensity With(IPositionDistribution cover, double share) =>
        new([.. Densities, cover], [.. Shares.Select(own => own * (1 - share)), share]);

    /// <summary>The mode whose normal distribution is highest at a point, or -1 if the point is far outside them all.</summary>
    private static int ModeOf(double[] point, Mode[] modes)
    {
        // The squared length of a whitened draw is the dimension d, give or take the root of 2 d. Heavier tails get ample room.
        double reach = 20 + 3 * point.Length;
        (int best, double highest) = (-1, double.NegativeInfinity);
        double[] white = new double[point.Length];
        for (int number = 0; number < modes.Length; number++)
        {
            modes[number].Shape.Whiten(point, white);
            double squared = Special.Dot(white, white);
            if (squared < reach && modes[number].Height - 0.5 * squared > highest)
                (best, highest) = (number, modes[number].Height - 0.5 * squared);
        }

        return best;
    }
}
