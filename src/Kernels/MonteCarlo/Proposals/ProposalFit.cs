using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Fits a heavy-tailed proposal to a model. Short Markov chains find the mass, however far off and badly scaled; rounds of
/// weighted EM (Cappé et al. 2008) then refine the fit, and mend it if the chains had not converged.
/// </summary>
internal sealed class ProposalFit
{
    /// <summary>The degrees of freedom of a t whose tails have not been chosen.</summary>
    public const double FirstFreedom = 4;

    private const int MostRounds = 30;
    private const int MostLevels = 1 << 20;

    private readonly CompiledModel model;
    private readonly ModelLayout layout;
    private readonly MonteCarloOptions options;
    private readonly long key;
    private readonly int[] levels;
    private readonly Columns points,
        white;
    private readonly double[] logWeights,
        weights,
        lengths;

    private ProposalFit(CompiledModel model, MonteCarloOptions options, long seed)
    {
        (this.model, layout, this.options, key) = (model, model.Layout, options, RandomStreams.Key(seed, RandomStreams.Preparation));
        levels = Unknowns.Levels(layout);
        if (!IsSmallEnough(layout))
            throw new ArgumentException(
                $"{model.Name} is too large to fit a proposal to: "
                    + "the limits are 10,000 quantities and 1,048,576 discrete values in all. Give a proposal, or use Sample.",
                nameof(model)
            );

        // A covariance from n draws is off by about d^2 / n in divergence.
        int count = layout.Dimension is > 64 and <= 200 ? 16_384 : 4096;
        (points, white) = (new Columns(layout.PositionLength, count), new Columns(layout.Dimension, count));
        (logWeights, weights, lengths) = (new double[count], new double[count], new double[count]);
    }

    /// <summary>What the points that located the mass showed of its bounds and funnels.</summary>
    public Survey Survey { get; private set; } = null!;

    /// <summary>Null unless pilot chains found the mass in several places.</summary>
    public Clusters? Clusters { get; private set; }

    /// <summary>The warning of the pilot chains' search for modes, if it has one.</summary>
    public Finding? Doubt { get; private set; }

    public static bool IsSmallEnough(ModelLayout layout) =>
        layout.QuantityCount <= 10_000 && Unknowns.Levels(layout).Sum(count => (long)count) <= MostLevels;

    public static ProposalFit FromChains(CompiledModel model, MonteCarloOptions options, long seed, bool searchForModes)
    {
        var fit = new ProposalFit(model, options, seed);
        IPositionSource pilot = model.CreateSampler(
            new SampleOptions
            {
                Seed = fit.key,
                Chains = 16,
                SearchForModes = searchForModes,
                Threads = options.Threads,
                CancellationToken = options.CancellationToken,
            }
        );
        SearchOutcome outcome = pilot.Fill(fit.points);
        options.CancellationToken.ThrowIfCancellationRequested();
        (fit.Clusters, fit.Doubt) = (Clusters.Find(outcome, fit.points, model.Dimension, fit.FitTo), outcome.Doubt);
        Array.Fill(fit.weights, 1);
        fit.Survey = fit.TakeSurvey(hasPositions: true);
        return fit;
    }

    /// <summary>For draws that were made on the natural scale. Null if all have rounded to a bound.</summary>
    public static ProposalFit? FromDraws(CompiledModel model, MonteCarloOptions options, WeightedDraws draws)
    {
        var fit = new ProposalFit(model, options, draws.Seed);
        int width = model.Layout.QuantityCount;
        double[] rows = new double[fit.points.Length * width],
            position = new double[model.Layout.PositionLength];
        var random = new XoshiroRandom(fit.key);
        draws.Resample(random, rows);
        for (int i = 0; i < fit.points.Length; i++)
        {
            fit.weights[i] = Unknowns.Unconstrain(model.Layout, rows.AsSpan(i * width, width), position) ? 1 : 0;
            if (fit.weights[i] == 0)
                continue;
            Radius.Draw(model.Layout, position, random);
            fit.points.SetPoint(i, position);
        }

        if (!fit.weights.AsSpan().Contains(1))
            return null;
        fit.Survey = fit.TakeSurvey(hasPositions: false);
        return fit;
    }

    /// <summary>The mean and standard deviation of each coordinate. It must be read before <see cref="Fit"/> replaces the points.</summary>
    public AffineMap Spread() => WeightedShape.Around(points, layout.Dimension, weights);

    public FittedDensity Fit(bool skewed = true)
    {
        Skew? skew = skewed ? new Skew(FitToPoints().Shape, points, weights) : null;
        return Refine(FitToPoints() with { Skew = skew });
    }

    /// <summary>From a few thousand fresh draws. A poor proposal errs low, so this is as good as a lower bound.</summary>
    /// <remarks>It leaves the points that are being fitted alone.</remarks>
    public Trial Try(IPositionDistribution distribution, int watched = 0)
    {
        int count = points.Length;
        (Columns draws, double[] logs) = (new Columns(points.Count, count), new double[count]);
        Draw(distribution, RandomStreams.Key(key, MostRounds), draws, logs);
        WeightedSums sums = WeightedDraws.Sum(logs, draws[watched]);
        return new Trial(sums.LogTotal - Math.Log(count), sums.LogTotalError(count), sums.EffectiveSize / count, sums.Mean);
    }

    /// <summary>The share of the points at which the model's density exceeds a distribution's by more than a given log ratio.</summary>
    public double ShareAbove(IPositionDistribution distribution, double logRatio)
    {
        ColumnModel target = Survey.OpenTarget();
        var batch = new PositionBatch(target, points.Length);
        points.Cells.CopyTo(batch.Positions.Cells);
        Span<double> logDensities = batch.Evaluate();
        distribution.Open(target, points.Length).LogDensity(points, logWeights);
        double above = 0;
        for (int i = 0; i < weights.Length; i++)
            above += logDensities[i] - logWeights[i] > logRatio ? weights[i] : 0;
        return above / weights.Sum();
    }

    /// <summary>A t around the points as they stand, with no refinement.</summary>
    public FittedDensity FitToPoints()
    {
        var density = new FittedDensity(Spread(), FirstFreedom, Tabulate());
        for (int step = 0; step < 4; step++)
            density = Update(density, kept: 1e-6);
        return density;
    }

    private FittedDensity FitTo(IEnumerable<int> members)
    {
        Array.Clear(weights);
        foreach (int member in members)
            weights[member] = 1;
        return FitToPoints();
    }

    private Survey TakeSurvey(bool hasPositions)
    {
        // A part of the points gives the spread well enough, and all of them may be 300 MB.
        const int Thinning = 8;
        IEnumerable<int> counted = Enumerable.Range(0, weights.Length).Where(i => weights[i] > 0);
        return new Survey(model, [.. counted.Where((_, rank) => rank % Thinning == 0).Select(points.Point)], hasPositions);
    }

    private FittedDensity Refine(FittedDensity density)
    {
        FittedDensity best = density;
        double bestSize = 0,
            enough = Math.Min(100 + 10 * layout.Dimension, points.Length / 4);
        for (int round = 0, stalled = 0; round < MostRounds; round++)
        {
            Draw(density, RandomStreams.Key(key, round), points, logWeights);
            double size = Tempering.EffectiveSize(logWeights, 1, weights);

            // The size is noisy, so a newcomer must win clearly.
            stalled++;
            if (size > 1.05 * bestSize + 5)
                (best, bestSize, stalled) = (density, size, 0);
            if (size == 0 || (stalled >= 2 && bestSize >= enough))
                break;

            // Flattened weights aim between the proposal and the target, so a poor proposal improves rather than collapses.
            if (size < enough)
                size = Tempering.EffectiveSize(logWeights, Tempering.PowerFor(logWeights, enough, 1, weights), weights);
            FittedDensity next = Update(
                density with
                {
                    Tables = Tabulate(),
                },
                kept: (2.0 * layout.Dimension + 4) / (2.0 * layout.Dimension + 4 + size)
            );
            density = ChooseTails(next, density);
        }

        return best;
    }

    private void Draw(IPositionDistribution density, long roundKey, Columns draws, double[] logs)
    {
        var stream = new BlockStream(layout.PositionLength, roundKey, options, () =>
            new PositionMaker(density.Open(Survey.OpenTarget(), Block.SizeFor(layout.PositionLength)))
        );
        for (int done = 0; done < points.Length; done += stream.BlockSize)
        {
            Block block = stream.Next(points.Length - done);
            int count = Math.Min(stream.BlockSize, points.Length - done);
            block.Values[..count].CopyTo(logs.AsSpan(done));
            for (int column = 0; column < points.Count; column++)
                block.Points[column][..count].CopyTo(draws[column][done..]);
        }
    }

    /// <summary>One EM step for a t, which discounts far points and so works where the target has no variance.</summary>
    private FittedDensity Update(FittedDensity density, double kept)
    {
        density.Shape.Whiten(points, white, lengths);
        for (int i = 0; i < lengths.Length; i++)
            lengths[i] = weights[i] * (density.Freedom + layout.Dimension) / (density.Freedom + lengths[i]);
        return density with { Shape = density.Shape.Refit(white, lengths, kept) };
    }

    /// <summary>
    /// Picks the degrees of freedom and width whose weights would have the least second moment, judged on the last draws.
    /// </summary>
    private FittedDensity ChooseTails(FittedDensity fitted, FittedDensity drawnFrom)
    {
        double[] common = new double[weights.Length],
            trial = new double[weights.Length];
        drawnFrom.Shape.Whiten(points, white, common);
        drawnFrom.LogDensity(common);
        weights.CopyTo(trial, 0);
        SpanMath.Log(trial);
        SpanMath.AddScaled(trial, 2, common);
        fitted.Shape.Whiten(points, white, lengths);

        (FittedDensity best, double least) = (fitted, double.PositiveInfinity);
        foreach (double width in (ReadOnlySpan<double>)[0.8, 1, 1.25, 1.6])
        {
            AffineMap shape = fitted.Shape.Widen(width);
            foreach (double freedom in (ReadOnlySpan<double>)[1, 2, 4, 8])
            {
                FittedDensity candidate = fitted with { Shape = shape, Freedom = freedom };
                SpanMath.Affine(lengths, 1 / (width * width), 0, trial);
                candidate.LogDensity(trial);
                SpanMath.Affine(trial, -1, 0, trial);
                SpanMath.AddScaled(common, 1, trial);

                // Draws say little about the far tails, so lighter ones have to earn their place.
                double cost = WeightedDraws.Sum(trial, []).LogTotal + (freedom > 4 ? 0.25 : 0);
                if (cost < least)
                    (best, least) = (candidate, cost);
            }
        }

        return best;
    }

    /// <summary>Weighted frequencies, mixed with a uniform so that no value is left out.</summary>
    private double[][] Tabulate()
    {
        var tables = new double[levels.Length][];
        double total = weights.Sum(),
            uniform = 0.1 / Math.Max(levels.Length, 1);
        for (int site = 0; site < tables.Length; site++)
        {
            tables[site] = new double[levels[site]];
            Array.Fill(tables[site], uniform / levels[site]);
            ReadOnlySpan<double> values = points[layout.Dimension + site];
            for (int i = 0; i < values.Length; i++)
                tables[site][(int)values[i]] += (1 - uniform) * weights[i] / total;
        }

        return tables;
    }

    /// <summary>Makes blocks of weighted draws. Those of a t are on its own scale, before any skew.</summary>
    private sealed class PositionMaker(PositionProposal proposal) : IBlockMaker
    {
        private readonly Columns quantities = new(proposal.Target.Model.Layout.QuantityCount, proposal.Positions.Length);
        private readonly double[] scratch = new double[proposal.Positions.Length];

        public void Make(long index, XoshiroRandom random, Block block)
        {
            proposal.Weigh(random, quantities, block.Values, scratch);
            (proposal is FittedProposal fitted ? fitted.Raw : proposal.Positions).Cells.CopyTo(block.Points.Cells);
        }
    }
}
