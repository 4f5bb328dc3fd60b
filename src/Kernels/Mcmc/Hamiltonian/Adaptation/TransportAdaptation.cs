using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>
/// Decides between windows whether to learn new coordinates, and moves the chains and the window into them. A map that removes a funnel
/// stays, since chains without it look cheap only by missing the neck. Any other must pay for itself in the next window.
/// </summary>
internal sealed class TransportAdaptation(HamiltonianEnsemble ensemble, Window window)
{
    // Fewer draws cannot tell a conditional's terms apart. More only lengthen the fit.
    private const int FewestDraws = 128,
        MostDraws = 384;

    // In gradients for an effective draw. Below this a whole run is hardly longer than the learning.
    private const double CostWorthLearning = 8;

    // Chains that are still this slow with a map have come upon a part that it does not fit.
    private const double SlowCorrelation = 0.45;

    // A gradient through a map takes longer, so the count of gradients must fall by this factor.
    private const double Overhead = 1.4;

    // A map removes a funnel if its scales explain a divergence of at least this, and more than it leaves.
    private const double FunnelGain = 1;

    // Any other map is worth a trial only if it leaves less than this for each coordinate. Otherwise a mass matrix does as well.
    private const double NearlyNormal = 0.35;

    // Chains that lie far apart make any scale seem to matter, so there a map must leave less than this share of the divergence.
    private const double LeftOfUnmixed = 0.2;

    // With more coordinates than this, one failure ends the learning.
    private const int QuickToLearn = 1000;

    private const int MostAttempts = 6,
        MostFailures = 2;

    // Probing takes a gradient for each coordinate, and time in the square of their number.
    private const int LargestDimension = 20_000;

    private readonly TransportedDensity density = ensemble.Density;
    private TransportLearner? learner;
    private double? costToBeat;
    private bool waitsForMixing;
    private int attempts,
        failures;

    /// <summary>Whether the chains and the window are now in other coordinates.</summary>
    public bool Update(Mixing mixing, bool mayLearn)
    {
        if (costToBeat is double before && Overhead * mixing.Cost > before)
        {
            (costToBeat, failures) = (null, Failed());
            ensemble.HasNoNecks = false;
            return Use(null);
        }

        costToBeat = null;
        TransportMap? old = density.Map;
        if (!mayLearn || !IsWorthTrying(mixing) || Learn(old) is not { } learned)
            return false;

        bool isUnmixed = mixing.IsUnmixed,
            removesFunnel = isUnmixed
                ? learned.CurvedGain > FunnelGain && learned.Divergence < LeftOfUnmixed * learned.OldDivergence
                : learned.CurvedGain > Math.Max(FunnelGain, learned.Divergence);

        bool isWorthTrial =
            !isUnmixed
            && learned.Divergence < NearlyNormal * window.Dimension
            && (window.Dimension <= QuickToLearn || learned.Divergence < learned.OldDivergence / 2);
        if (learned.Map == old || (old is null && !removesFunnel && !isWorthTrial))
        {
            // The chains may yet reach a part that a kept map does not fit, but only if they are still slow.
            bool isFinal = old is not null && mixing.CorrelationWithin < SlowCorrelation;
            failures =
                isUnmixed ? failures
                : isFinal ? MostFailures
                : Failed();
            waitsForMixing = old is null && isUnmixed && learned.Divergence > learned.OldDivergence / 2;
            return false;
        }

        costToBeat = old is null && !removesFunnel ? mixing.Cost : null;
        ensemble.HasNoNecks = learned.HoldsInTails;
        return Use(learned.Map);
    }

    private int Failed() => window.Dimension > QuickToLearn ? MostFailures : failures + 1;

    private bool IsWorthTrying(Mixing mixing)
    {
        bool isSlow = mixing.Cost > CostWorthLearning || (density.Map is not null && mixing.Correlation > SlowCorrelation);
        return (isSlow || (ensemble.Attempts > 0 && attempts == 0))
            && !(waitsForMixing && mixing.IsUnmixed && ensemble.Attempts == 0)
            && attempts < MostAttempts
            && failures < MostFailures
            && window.Dimension <= LargestDimension
            && window.Positions.Length / ensemble.PositionLength >= FewestDraws;
    }

    /// <summary>Learning goes where no chain has been, so a model that throws there just gets no map.</summary>
    private LearnedMap? Learn(TransportMap? old)
    {
        int length = ensemble.PositionLength,
            count = Math.Min(window.Positions.Length / length, MostDraws) / Columns.Tile * Columns.Tile;
        double[] positions = window.Positions[^(count * length)..].ToArray();
        density.ToModel(positions);
        attempts++;
        try
        {
            return (learner ??= new TransportLearner(density, ensemble.Model.Layout, window.Chains, ensemble.Stop)).Learn(positions, old);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException && !ensemble.Stop.IsRaised)
        {
            failures = MostFailures;
            return null;
        }
        finally
        {
            density.Map = old;
        }
    }

    private bool Use(TransportMap? map)
    {
        density.ToModel(window.Positions);
        ensemble.SetMap(map);
        density.FromModel(window.Positions);
        window.Reevaluate(density);
        return true;
    }
}
