using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// What one fitted mesh covers. Where the mass is in several places each has its own, and takes of every point the share that its normal
/// distribution claims. The shares sum to 1, and a place that is far off leaves no trace that a mesh could not resolve.
/// </summary>
/// <param name="Density">Gives the mesh its centre and its axes.</param>
/// <param name="Clusters">All the places, or null if there is one.</param>
/// <param name="Share">This one's share among them.</param>
internal sealed record Patch(FittedDensity Density, Clusters? Clusters = null, double Share = 1)
{
    // A table leaves some chance to every value. To this power, a place claims nothing at values that are not its own.
    private const double Sharpness = 30;

    public static IEnumerable<Patch> Cover(ProposalFit chains) =>
        chains.Clusters is { } clusters
            ? clusters.Densities.Zip(clusters.Shares, (density, share) => new Patch(density, clusters, share))
            : [new Patch(chains.Fit())];

    /// <summary>One thread's means to find its own claim, and the sum of all the claims.</summary>
    public PositionProposal[] OpenClaims(ColumnModel target, int length) =>
        Clusters is null
            ? []
            :
            [
                Normal(Density).Open(target, length),
                new MixtureDensity([.. Clusters.Densities.Select(Normal)], Clusters.Shares).Open(target, length),
            ];

    public void AddLogShare(PositionProposal[] claims, Columns positions, Span<double> scratch, Span<double> logWidths)
    {
        if (claims is not [var own, var all])
            return;

        // The two are huge in the tails, so they must cancel before they meet the widths.
        Span<double> total = own.Positions[0];
        own.LogDensity(positions, scratch);
        all.LogDensity(positions, total);
        for (int i = 0; i < scratch.Length; i++)
            logWidths[i] += Math.Min(Math.Log(Share) + scratch[i] - total[i], 0);
    }

    private static FittedDensity Normal(FittedDensity density) =>
        density with
        {
            Freedom = double.PositiveInfinity,
            Tables = Array.ConvertAll(density.Tables, Sharpen),
        };

    private static double[] Sharpen(double[] table)
    {
        double[] powers = Array.ConvertAll(table, chance => Math.Max(Math.Pow(chance / table.Max(), Sharpness), 1e-300));
        double total = powers.Sum();
        return Array.ConvertAll(powers, power => power / total);
    }
}
