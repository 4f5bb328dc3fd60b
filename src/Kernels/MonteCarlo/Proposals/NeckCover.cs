using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.MonteCarlo;

/// <summary>
/// A model's funnels, and a proposal that reaches the neck of the worst. Draws that miss a neck agree with each other, so neither their
/// weights nor their replicates show it.
/// </summary>
internal sealed class NeckCover
{
    // With a smaller effective share of its draws, a proposal does not describe the sections well enough to vouch for the neck.
    private const double LeastEfficiency = 0.05;

    // In standard errors. A result on a severe funnel is suspect already, so a modest difference condemns it.
    private const double TolerableExcess = 2;

    // In standard deviations of the funnel's coordinate. A missed neck shifts its mean by more.
    private const double TolerableShift = 0.1;

    // A few thousand draws seldom find a region whose weights are this many times the mean, and so miss any mass that it holds.
    private const double UnreachedWeight = 1000;
    private const double TolerableUnreachedShare = 0.005;

    // In a mixture over several places, an ellipse only guards the tails. A funnel is one of the places, and may be most of the mass.
    private const double EllipseShare = 0.1;
    private const double NeckShare = 0.5;

    private readonly CompiledModel model;
    private readonly Funnel[] funnels;

    private NeckCover(Survey survey, CancellationToken cancellation)
    {
        model = survey.Model;
        Funnel Probe(Funnel funnel) =>
            CanCut && funnel is { IsSevere: false, HasManyDependents: true }
                ? funnel with
                {
                    HasDistantNeck = new FunnelFit(survey, funnel, cancellation).HasDistantNeck(),
                }
                : funnel;
        funnels = [.. FunnelFinder.Find(survey).Select(Probe).Where(funnel => funnel.Matters).OrderByDescending(funnel => funnel.IsSevere)];
    }

    /// <summary>Null if there is no funnel, or none of this shape fits it.</summary>
    public FunnelDensity? Density { get; private set; }

    /// <summary>What importance sampling finds from <see cref="Density"/>.</summary>
    public Trial Trial { get; private set; }

    private bool CanCut => FunnelFit.Suits(model.Layout);

    /// <summary>Looks for funnels, and tries to cover the worst.</summary>
    /// <param name="fit">Has located the mass, and still holds those points if there is no <paramref name="ellipse"/>.</param>
    /// <param name="ellipse">A density with no skew that covers the bulk, or null to fit one.</param>
    /// <param name="cancellation">Ends the search.</param>
    public static NeckCover Find(ProposalFit fit, FittedDensity? ellipse, CancellationToken cancellation)
    {
        var cover = new NeckCover(fit.Survey, cancellation);
        if (
            cover.funnels is not [var worst, ..]
            || !cover.CanCut
            || new FunnelFit(fit.Survey, worst, cancellation).Cut() is not { } sections
        )
            return cover;

        var density = new FunnelDensity(worst.Coordinate, sections, ellipse ?? fit.FitToPoints());
        cover.Trial = fit.Try(density, worst.Coordinate);
        cover.Density = cover.Trial.Efficiency > LeastEfficiency ? density : null;
        return cover;
    }

    /// <summary>The warning for draws from the user's own distribution, unless a proposal that reaches the neck bears them out.</summary>
    public static Finding? Audit(ProposalFit draws, EvidenceResult result, CancellationToken cancellation)
    {
        NeckCover cover = Find(draws, null, cancellation);
        if (cover.Density is null)
            return cover.Warning(isUsed: false);

        int coordinate = cover.funnels[0].Coordinate;
        double shift = (cover.Trial.Mean - draws.Survey.Spread.Centre[coordinate]) / draws.Survey.Spread.Scale(coordinate);
        return cover.Warning(isUsed: cover.Trial.Excess(result) < TolerableExcess && Math.Abs(shift) < TolerableShift);
    }

    /// <summary>Whether <see cref="Density"/> reaches all the mass that some other draws have found, such as a second mode.</summary>
    public bool Reaches(ProposalFit? draws) =>
        draws is null || draws.ShareAbove(Density!, Trial.LogEvidence + Math.Log(UnreachedWeight)) < TolerableUnreachedShare;

    /// <summary>A proposal for mass in several places: a t for each, and this density or an ellipse around them all.</summary>
    public MixtureDensity Around(Clusters clusters, ProposalFit chains) =>
        Density is null ? clusters.With(chains.FitToPoints(), EllipseShare) : clusters.With(Density, NeckShare);

    /// <summary>The warning for the first severe funnel that is not covered, if there is one.</summary>
    /// <param name="isUsed">Whether the result came from <see cref="Density"/>, or agrees with it.</param>
    public Finding? Warning(bool isUsed)
    {
        int missed = Array.FindIndex(funnels, isUsed ? 1 : 0, funnel => funnel.IsSevere);
        if (missed < 0)
            return null;
        string name = model.Layout.NameOfCoordinate(funnels[missed].Coordinate);
        return Finding.Of(
            FindingCodes.FunnelNeck,
            $"'{name}' sets the spread of other unknowns, which makes a funnel. "
                + "The draws may have missed its neck, so the estimates may be off by more than their standard errors. "
                + Funnel.Advice,
            name
        );
    }
}
