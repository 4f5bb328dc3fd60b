using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>The best map that was found, which may be the old one or none.</summary>
/// <param name="Map">The map.</param>
/// <param name="Divergence">The Fisher divergence that it leaves at the draws.</param>
/// <param name="OldDivergence">What the old one left.</param>
/// <param name="CurvedGain">By how much a first fit lowered that in ways that no mass matrix could.</param>
/// <param name="HoldsInTails">Whether it was tried far down the necks of its scales, and did about as well there.</param>
internal sealed record LearnedMap(TransportMap? Map, double Divergence, double OldDivergence, double CurvedGain, bool HoldsInTails);

/// <summary>
/// Learns a <see cref="TransportMap"/> from draws, with no help from the compiler. Draws seldom reach a funnel's neck before there is a
/// map, so each map is tried out on points that it puts far out itself, and is fitted again with those if it fails there.
/// </summary>
internal sealed class TransportLearner
{
    // The marginals of so many of the highest coordinates are found by integration, for about thirty gradients each.
    private const int MostProfiled = 12;

    // Each fit sees further into a neck than the last.
    private const int MostFits = 3;

    // A map holds in the tails if its divergence there is within this factor and this margin of that in the bulk.
    private const double TailFactor = 2,
        TailMargin = 0.7;

    // A new map is judged on the draws that it was fitted to, and the old one on others. So its score must be lower by this.
    private const double NotableChange = 0.25;

    // In a small model a dense mass matrix does all that is linear, so conditionals that gain less than this beyond it are left out.
    private const double LeastGain = 0.15;
    private const int SmallDimension = 32;

    // Scales that explain less than this share of what is left are not what holds the chains back.
    private const double SlightGain = 0.5;

    // Nor are the tails worth another fit while the bulk leaves this, and so much more for each coordinate.
    private const double Hopeless = 10,
        HopelessLeftOver = 0.33;

    // For each coordinate: what a good map leaves of a posterior that is not quite normal.
    private const double NotableLeftOver = 0.05;

    private readonly TransportedDensity density;
    private readonly ModelLayout layout;
    private readonly StopSignal stop;
    private readonly int chains;
    private LayerFit? layerFit;
    private WallLayer walls = new([]);
    private FloorLayer floors = new([]);

    /// <param name="density">The model, whose map is changed at will.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="chains">The number of chains that the draws come from.</param>
    /// <param name="stop">Ends the work early.</param>
    public TransportLearner(TransportedDensity density, ModelLayout layout, int chains, StopSignal stop) =>
        (this.density, this.layout, this.chains, this.stop) = (density, layout, chains, stop);

    /// <summary>Takes positions in the model's coordinates.</summary>
    public LearnedMap Learn(double[] positions, TransportMap? old)
    {
        if (layerFit is null)
        {
            TrainingDraws draws = Draws(positions, [], []);
            Couplings couplings = density.Probe(draws, stop);
            layerFit = new LayerFit(layout, couplings, stop);
            (walls, floors) = (WallFinder.Find(draws, layout, couplings), WallFinder.FindFloors(draws, layout, MostProfiled));
        }

        TailTrial before = Try(old, positions);
        (TailTrial best, double gain) = Improve(before, positions, centring: null);

        // Centring is a second way to the same end, so it is tried only where the first leaves much.
        if (
            best.Bulk > NotableLeftOver * layout.Dimension + TailMargin
            && !layerFit.HasGivenUp(layerFit.Lowest)
            && Centring.Find(Draws(positions, [], []), layout, layerFit.Highest(MostProfiled)) is { } centring
        )
        {
            (TailTrial centred, _) = Improve(best, positions, centring);
            (best, gain) = (centred, gain + best.Bulk - centred.Bulk);
        }

        return new LearnedMap(best.Map, best.Bulk, before.Bulk, gain, best.Pushed.Length > 0 && Holds(best));
    }

    /// <summary>Fits maps for as long as each is better than the best so far and still fails in the tails.</summary>
    private (TailTrial Best, double CurvedGain) Improve(TailTrial best, double[] positions, ConditionalLayer? centring)
    {
        TransportMap? old = centring is null ? best.Map : null;
        TailTrial? last = centring is null ? best : null;
        double? firstGain = null;
        bool hasUsedDrawsAlone = false;
        for (int fit = 0; fit < MostFits; fit++)
        {
            hasUsedDrawsAlone |= last?.Pushed is not { Length: > 0 };
            (TransportMap map, double gain) = Fit([.. positions, .. last?.Points ?? []], last?.Pushed ?? [], centring);
            (last, firstGain) = (Try(map, positions), firstGain ?? gain);

            // The model's own coordinates have no tails to compare.
            if (best.Map is null ? last.Bulk < best.Bulk + TailMargin : last.Score < best.Score - (best.Map == old ? NotableChange : 0))
            {
                best = last;
                if ((centring is null && firstGain < SlightGain * last.Bulk) || !NeedsTails(last))
                    break;
            }
            else if (hasUsedDrawsAlone)
            {
                break;
            }
            else
            {
                // The old map's pushed points may have misled the fit.
                last = null;
            }
        }

        return (best, firstGain ?? 0);
    }

    private static bool Holds(TailTrial trial) => trial.Tails <= TailFactor * trial.Bulk + TailMargin;

    private bool NeedsTails(TailTrial trial) => !Holds(trial) && trial.Bulk < Hopeless + HopelessLeftOver * layout.Dimension;

    private TransportMap MapOf(ConditionalLayer[] layers, MarginalLayer? marginals = null) =>
        new(marginals ?? new([]), layers, walls, floors);

    private TailTrial Try(TransportMap? map, double[] positions) =>
        new(density, layout, map, positions, map is null ? [] : HighScales(map));

    /// <summary>The model's positions and their gradients, in the coordinates before some layers.</summary>
    private TrainingDraws Draws(double[] positions, int[] pushed, ConditionalLayer[] layers)
    {
        double[] own = [.. positions],
            heights = new double[own.Length / layout.PositionLength],
            gradients = new double[heights.Length * layout.Dimension];
        density.Map = layers.Length + walls.Walls.Length + floors.Floors.Length > 0 ? MapOf(layers) : null;
        density.FromModel(own);
        density.Evaluate(own, heights, gradients);
        return new TrainingDraws(own, gradients, layout, chains, pushed);
    }

    /// <summary>The high coordinates on which some scale depends.</summary>
    private int[] HighScales(TransportMap map)
    {
        HashSet<int> drivers = [];
        foreach (Conditional one in map.Layers.SelectMany(layer => layer.Conditionals))
        {
            foreach (Term term in (ReadOnlySpan<Term>)[.. one.First.LogFactor.Terms, .. one.Second.LogFactor.Terms])
                drivers.Add(term.Coordinate);
        }

        return [.. layerFit!.Highest(MostProfiled).Where(drivers.Contains)];
    }

    private (TransportMap Map, double CurvedGain) Fit(double[] positions, int[] pushed, ConditionalLayer? centring)
    {
        List<ConditionalLayer> layers = centring is null ? [] : [centring];
        TrainingDraws draws = Draws(positions, pushed, [.. layers]);
        double gain = 0;
        bool[] passes = Array.Exists(layout.Parameters, one => one.Kind == ParameterKind.CholeskyCorrelation) ? [false, true] : [false];
        foreach (bool ofCorrelations in passes)
        {
            if (layerFit!.Fit(draws, ofCorrelations, out double layerGain) is { Length: > 0 } conditionals)
                layers.Insert(0, new ConditionalLayer(conditionals));
            gain += layerGain;
        }

        if (centring is null && gain < LeastGain && layout.Dimension <= SmallDimension)
            (layers, draws) = ([], Draws(positions, [], []));

        density.Map = MapOf([.. layers]);
        return (MapOf([.. layers], FitMarginals(draws)), gain);
    }

    private MarginalLayer FitMarginals(TrainingDraws draws)
    {
        var fit = new MarginalFit(draws);
        var profile = new MarginalProfile(density, draws.Sample(), layout);
        int[] highest = layerFit!.Highest(MostProfiled);
        List<Marginal> marginals = [];
        for (int coordinate = 0; coordinate < layout.Dimension; coordinate++)
        {
            stop.Check();
            if (layerFit.HasGivenUp(coordinate))
                continue;

            Marginal? marginal = null;
            if (
                !highest.Contains(coordinate)
                || !profile.TryFit(coordinate, draws.Centres[coordinate], draws.Spreads[coordinate], out marginal)
            )
                marginal = fit.Fit(coordinate);
            if (marginal is not null)
                marginals.Add(marginal.Value);
        }

        return new MarginalLayer([.. marginals]);
    }
}
