using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <content>What a result says of the modes.</content>
internal sealed partial class ModeTracker
{
    /// <summary>The modes that the kept draws were in, if there were several.</summary>
    public PosteriorMode[] Visited()
    {
        if (ensemble.Model is not ModeCharts charts)
            return [];

        // A shoulder has a chart of its own, but shares its summit.
        IEnumerable<int> all = Enumerable.Range(0, charts.Count);
        double Visits(int chart) => ensemble.Groups.Sum(group => group.Tally.ChartVisits[chart]);
        PosteriorMode[] visited =
        [
            .. all.GroupBy(chart => all.First(other => charts[other].Shape.Centre.SequenceEqual(charts[chart].Shape.Centre)))
                .Select(same => new PosteriorMode(same.Sum(Visits) / all.Sum(Visits), PeakOf(charts[same.Key])))
                .Where(mode => mode.Share > 0)
                .OrderByDescending(mode => mode.Share),
        ];
        return visited.Length > 1 ? visited : [];
    }

    /// <summary>A warning if a discrete unknown kept one value in so many draws of each chain, though the data do not settle it.</summary>
    public Finding[] CheckDiscreteUnknowns(long draws)
    {
        if (layout.DiscreteCount == 0 || draws == 0)
            return [];

        Attend();
        chains.Read(0, position);
        return new FrozenDiscretes(ensemble, search, position).Check(draws);
    }

    private Finding? Doubt()
    {
        if (search.HasTooManyModes && ShareOf(search.Modes, search.Modes.Length - 1) > NotableShare)
            return Finding.Of(
                FindingCodes.TooManyModes,
                Invariant($"More than {ModeSearch.MostModes} modes hold mass, and the draws cover only that many. If they are ")
                    + "copies of one another, constrain the model to one, as [Ordered] does for a mixture's components."
            );

        // Bumps along a bent ridge are no separate modes, and chains that start on several show in R-hat whether they are.
        return search.IsTrusted || (layout.Dimension > LargestIrregular && !search.Modes[0].IsRegular)
            ? null
            : Finding.Of(
                FindingCodes.SearchInconclusive,
                Invariant($"The posterior has many local modes. The search met {search.Summits.Count:N0} and was still finding ")
                    + Invariant($"new ones, and only {search.BestFinds} of its climbs reached the best, so a better one may exist. ")
                    + "Narrow the priors or the bounds, or compare several seeds."
            );
    }

    private double[] QuantitiesOf(Mode mode)
    {
        double[] quantities = new double[layout.QuantityCount];
        search.Climber.Constrain(mode.Position, quantities);
        return quantities;
    }

    private string Describe(Mode mode) => Unknowns.Describe(layout, QuantitiesOf(mode), "G4");

    private OrderedDictionary<string, double> PeakOf(Mode mode)
    {
        double[] quantities = QuantitiesOf(mode);
        return new(
            Unknowns.ColumnsOf(layout, derived: false).Select(column => KeyValuePair.Create(layout.Names[column], quantities[column]))
        );
    }
}
