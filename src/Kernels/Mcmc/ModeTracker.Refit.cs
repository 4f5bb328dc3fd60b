using FastSampling.Models;
using FastSampling.Randomness;

namespace FastSampling.Mcmc;

/// <content>Following the mass when the data change.</content>
internal sealed partial class ModeTracker
{
    // A refit comes after many others on much the same data, each with new starts.
    private const int RefitEffort = ModeSearch.FullEffort / 8;
    private const int RefitOwnClimbs = 2;

    // Made with the tracker, since a refit must not allocate.
    private readonly Finding massElsewhereOnRefit = Finding.Of(
        FindingCodes.ModeMissed,
        "With the new data the posterior has notable mass in a mode that these chains do not visit, so the estimates are wrong. "
            + "Create a new sampler, with no Starts, to cover all the modes."
    );
    private readonly Finding untrustedOnRefit = Finding.Of(
        FindingCodes.SearchInconclusive,
        "With the new data the posterior has many local modes, and a better one than the chains are in may exist. "
            + "Create a new sampler, which searches for longer."
    );

    private bool hasNewCharts;

    /// <summary>Makes every allocation that <see cref="Follow"/> needs.</summary>
    public void Reserve()
    {
        if (!IsOn)
            return;

        search.Reserve();
        if (search.Climber.Evaluations == 0)
            Search(ensemble.Seed, 1, 1);
    }

    /// <summary>Notes the coordinates for <see cref="Undo"/>.</summary>
    public void Mark() => hasNewCharts = false;

    /// <summary>After new data: moves the chains to where the mass now is, or adds a warning. It allocates nothing.</summary>
    public void Follow()
    {
        if (!IsOn)
            return;

        Search(RandomStreams.Key(~ensemble.Seed, -ensemble.Transitions - 1), RefitOwnClimbs, RefitEffort);
        if (search.Summits.Count > 1 || (search.Summits.Count == 1 && ensemble.Model is ModeCharts))
            search.Weigh();

        ReadOnlySpan<Mode> modes = search.Modes;
        if (modes.IsEmpty)
            return;

        int covered = 1;
        if (isHeldByStarts)
        {
            covered = 0;
        }
        else if (ensemble.Model is ModeCharts charts)
        {
            charts.Use(modes);
            (covered, hasNewCharts) = (charts.Count, true);
            Spread(modes[..covered], keepsStarts: false);
        }
        else if (!IsReachedByAll(modes[0]))
        {
            Spread(modes[..1], keepsStarts: false);
        }

        // Discrete unknowns make many summits, which their Gibbs updates move between.
        if (layout.DiscreteCount == 0 && (isHeldByStarts ? ShareNotReached(modes) : ShareAfter(modes, covered)) > NotableShare)
            ensemble.Findings.Add(massElsewhereOnRefit);
        else if (layout.DiscreteCount == 0 && !search.IsTrusted)
            ensemble.Findings.Add(untrustedOnRefit);
    }

    /// <summary>Takes back what <see cref="Follow"/> did to the coordinates since the last <see cref="Mark"/>.</summary>
    public void Undo()
    {
        if (hasNewCharts)
            ((ModeCharts)ensemble.Model).Undo();
    }
}
