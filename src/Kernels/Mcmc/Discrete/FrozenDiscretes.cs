using FastSampling.Models;
using FastSampling.Results;

namespace FastSampling.Mcmc;

/// <summary>
/// Judges the discrete unknowns that kept one value in every draw of every chain. Either the data settle them, or the continuous unknowns
/// have settled around that value and hold it there. So each other value is weighed with the continuous unknowns fitted to it afresh.
/// </summary>
/// <param name="ensemble">The chains, after their draws.</param>
/// <param name="search">A search on the user's model.</param>
/// <param name="position">Where one of the chains is.</param>
internal sealed class FrozenDiscretes(Ensemble ensemble, ModeSearch search, double[] position)
{
    // A value is missed if chains that mixed would have drawn it so often. The estimates are rough, and draws are not independent.
    private const double ExpectedDraws = 20;

    // Of an unknown with more values than this, only the two neighbours are tried.
    private const int MostValuesTried = 8;

    private const int MostSteps = 500;

    // Where a value's mass cannot be estimated, it counts as ruled out only if it is this far below in log density.
    private const double SureDrop = 30;

    private readonly ModelLayout layout = ensemble.Target.Layout;
    private readonly Mode mode = new(ensemble.Target.Dimension, position.Length);
    private (double Height, double LogMass)? present;

    public Finding[] Check(long drawsPerChain)
    {
        double leastLogOdds = Math.Log(ExpectedDraws / ((double)drawsPerChain * ensemble.Chains));
        List<string> frozen = [];
        string[] unseen = [];
        try
        {
            foreach (DiscreteSite site in DiscreteSite.ListOf(layout))
            {
                if (IsConstant(site) && OtherValues(site).Any(value => IsPlausible(site, value, leastLogOdds)))
                    frozen.Add(layout.Names[site.Quantity]);
            }
        }
        catch (OperationCanceledException) when (ensemble.Stop.IsRaised)
        {
            unseen = ["Perhaps further discrete unknowns, which there was no time to check,"];
        }

        return frozen.Count + unseen.Length == 0
            ? []
            :
            [
                Finding.Of(
                    FindingCodes.FrozenDiscrete,
                    $"{PosteriorChecks.List([.. frozen, .. unseen])} kept one value in every chain, "
                        + "although the data leave another plausible, so the estimates may be wrong. "
                        + "The continuous unknowns hold that value in place. "
                        + "Sum the discrete unknown out of the model with Special.LogSumExp, or make its values less different.",
                    [.. frozen]
                ),
            ];
    }

    private bool IsConstant(DiscreteSite site) =>
        Array.TrueForAll(ensemble.Groups, group => group.Tally.OnlyValue(site.Position - layout.Dimension) == position[site.Position]);

    private IEnumerable<int> OtherValues(DiscreteSite site)
    {
        int held = (int)position[site.Position];
        IEnumerable<int> values = site.Values <= MostValuesTried ? Enumerable.Range(0, site.Values) : [held - 1, held + 1];
        return values.Where(value => value != held && value >= 0 && value < site.Values);
    }

    private bool IsPlausible(DiscreteSite site, int value, double leastLogOdds)
    {
        present ??= Weigh(site, (int)position[site.Position]);
        (double height, double logMass) = Weigh(site, value);
        double logOdds = logMass - present.Value.LogMass;
        return double.IsNaN(logOdds) ? height > present.Value.Height - SureDrop : logOdds > leastLogOdds;
    }

    /// <summary>The highest log density with the unknown at a value, and the log of the mass there, or NaN if that is not known.</summary>
    private (double Height, double LogMass) Weigh(DiscreteSite site, int value)
    {
        Span<double> height = [0];
        position.CopyTo(mode.Position, 0);
        mode.Position[site.Position] = value;
        search.Climber.Climb(mode.Position, height, stackalloc ClimbEnd[1], MostSteps);
        mode.Height = height[0];
        return (mode.Height, double.IsFinite(mode.Height) && search.Laplace.Fit(mode) ? mode.LogMass : double.NaN);
    }
}
