using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Equally weighted particles on the unconstrained scale. At temperature t their log density is base + t ratio, where the base is
/// the start's with the Jacobian, and the ratio is the model's over the start's.
/// </summary>
internal sealed class Population
{
    private readonly Proposal start;
    private readonly ModelLayout layout;
    private readonly XoshiroRandom random;
    private readonly CancellationToken cancellation;
    private readonly Columns trial,
        quantities,
        scratch;
    private readonly int[] picks,
        others;
    private readonly int baseColumn,
        ratioColumn;
    private double temperature,
        highestOutsideStart;
    private long undefined,
        tried;

    public Population(Proposal start, int size, XoshiroRandom random, CancellationToken cancellation)
    {
        (this.start, layout, this.random, this.cancellation) = (start, start.Target.Model.Layout, random, cancellation);
        (baseColumn, ratioColumn) = (layout.PositionLength, layout.PositionLength + 1);
        (Positions, trial) = (new Columns(ratioColumn + 1, size), new Columns(ratioColumn + 1, size));
        (quantities, scratch, picks, others) = (
            new Columns(layout.QuantityCount, size),
            new Columns(3, size),
            new int[size],
            new int[size]
        );

        start.DrawPositions(random, Positions, quantities, picks);
        Score(Positions);
        for (int i = 0; i < size; i++)
            LogRatios[i] = picks[i] == 1 ? LogRatios[i] : double.NegativeInfinity;
    }

    /// <summary>The positions, then the base and the ratio.</summary>
    public Columns Positions { get; }

    public Span<double> LogRatios => Positions[ratioColumn];

    /// <summary>Of the current tempered density. It is minus infinity if every particle has died.</summary>
    public double LogEvidence { get; private set; }

    /// <summary>The variance that the log evidence would have if the moves left the particles independent.</summary>
    public double IdealVariance { get; private set; }

    /// <summary>The share of this stage's moves at which the model was NaN.</summary>
    public double UndefinedShare => (double)undefined / Math.Max(tried, 1);

    /// <summary>Known once <see cref="Quantities"/> has been called.</summary>
    public bool HasMassOutsideStart { get; private set; }

    public double NextTemperature(double essFraction)
    {
        int alive = LogRatios.Length - LogRatios.Count(double.NegativeInfinity);
        if (alive == 0)
        {
            start.Target.Evaluate(quantities, scratch[0]);
            throw scratch[0].IndexOf(double.NaN) is >= 0 and int bad
                ? Unknowns.NotADensity(start.Target.Model, quantities.Point(bad), double.NaN)
                : IndependentSampler.NoWeight(LogRatios.Length);
        }

        double step = Tempering.PowerFor(LogRatios, essFraction * alive, 1 - temperature, scratch[0]);
        return step == 1 - temperature ? 1 : Math.Max(temperature + step, Math.BitIncrement(temperature));
    }

    /// <summary>Weighs the particles for a higher temperature, and resamples them.</summary>
    public void Reweight(double next)
    {
        WeightedSums sums = Tempering.Raise(LogRatios, next - temperature, scratch[0]);
        LogEvidence += sums.LogTotal - Math.Log(picks.Length);
        (temperature, undefined, tried, highestOutsideStart) = (next, 0, 0, double.NegativeInfinity);
        if (sums.Weight == 0)
            return;

        IdealVariance += Math.Max(1 / sums.EffectiveSize - 1.0 / picks.Length, 0);
        Resampling.FromWeights(scratch[0], random, picks);
        for (int column = 0; column < Positions.Count; column++)
        {
            Span<double> from = Positions[column],
                to = trial[column];
            for (int i = 0; i < to.Length; i++)
                to[i] = from[picks[i]];
        }

        trial.Cells.CopyTo(Positions.Cells);
    }

    /// <summary>
    /// A Crank-Nicolson step (Cotter et al. 2013), which leaves the ellipse's normal distribution invariant. The nearer the
    /// target is to that, the longer the steps it accepts, in any dimension. An innovation of 1 ignores the current point.
    /// </summary>
    public double MoveAround(AffineMap shape, double innovation)
    {
        Span<double> correction = scratch[2],
            noise = scratch[0],
            lengths = scratch[1];
        Positions.Cells.CopyTo(trial.Cells);
        shape.Whiten(Positions, trial, correction);
        lengths.Clear();
        for (int i = 0; i < shape.Size; i++)
        {
            random.FillNormal(noise, 0, innovation);
            SpanMath.Affine(trial[i], Math.Sqrt(1 - innovation * innovation), 0, trial[i]);
            SpanMath.AddScaled(noise, 1, trial[i]);
            SpanMath.AddSquares(trial[i], lengths);
        }

        shape.Apply(trial);
        SpanMath.Affine(correction, -0.5, 0, correction);
        SpanMath.AddScaled(lengths, 0.5, correction);
        return Decide(correction);
    }

    /// <summary>Proposes a fresh point from an equal mixture of the ellipses' normal distributions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveAmong(AffineMap[] modes)
    {
        Positions.Cells.CopyTo(trial.Cells);
        foreach (ref int pick in picks.AsSpan())
            pick = random.Next(modes.Length);

        // The quantities are free until the trial is scored.
        for (int mode = 0; mode < modes.Length; mode++)
        {
            for (int column = 0; column < layout.Dimension; column++)
                random.FillNormal(quantities[column]);
            modes[mode].Apply(quantities);
            for (int column = 0; column < layout.Dimension; column++)
            {
                Span<double> from = quantities[column],
                    to = trial[column];
                for (int i = 0; i < to.Length; i++)
                    to[i] = picks[i] == mode ? from[i] : to[i];
            }
        }

        LogMixture(modes, Positions, scratch[2]);
        LogMixture(modes, trial, scratch[1]);
        SpanMath.AddScaled(scratch[1], -1, scratch[2]);
        Decide(scratch[2]);
    }

    /// <summary>Steps by the difference of two archived points (ter Braak and Vrugt 2008), which has the scale of a single mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MoveByDifference(Columns archive, double stride)
    {
        Span<double> lengths = scratch[0];
        random.FillUniform(lengths);
        for (int i = 0; i < picks.Length; i++)
        {
            // A whole difference carries a particle to the same place in another mode.
            (picks[i], others[i]) = ((int)random.NextBelow((ulong)picks.Length), (int)random.NextBelow((ulong)picks.Length));
            lengths[i] = lengths[i] > 0.9 ? 1 : 2 * stride * lengths[i];
        }

        Positions.Cells.CopyTo(trial.Cells);
        for (int column = 0; column < layout.Dimension; column++)
        {
            Span<double> x = trial[column],
                archived = archive[column];
            for (int i = 0; i < x.Length; i++)
                x[i] += lengths[i] * (archived[picks[i]] - archived[others[i]]);
        }

        return Decide([]);
    }

    /// <summary>Proposes any value or, as often, a neighbouring one, which suits a count or a change point.</summary>
    public void MoveDiscrete(int column, int levels)
    {
        Positions.Cells.CopyTo(trial.Cells);
        foreach (ref double value in trial[column])
            value =
                (
                    value
                    + random.Next(4) switch
                    {
                        0 => 1,
                        1 => levels - 1,
                        _ => random.Next(levels),
                    }
                ) % levels;
        Decide([]);
    }

    public Columns Quantities()
    {
        start.Target.EvaluateAt(Positions, quantities, scratch[1], scratch[0]);
        HasMassOutsideStart = highestOutsideStart > SpanMath.Max(scratch[0]) - 5 - layout.Dimension / 2.0;
        start.Target.DeriveAt(Positions, quantities, quantities.Length);
        return quantities;
    }

    private void LogMixture(AffineMap[] modes, Columns points, Span<double> logDensity)
    {
        Span<double> lengths = scratch[0];
        logDensity.Fill(double.NegativeInfinity);
        foreach (AffineMap mode in modes)
        {
            mode.Whiten(points, quantities, lengths);
            for (int i = 0; i < lengths.Length; i++)
                logDensity[i] = Special.LogSumExp(logDensity[i], -0.5 * lengths[i] - mode.LogDeterminant);
        }
    }

    /// <summary>Accepts or rejects each trial point, and returns the share accepted.</summary>
    private double Decide(ReadOnlySpan<double> correction)
    {
        Score(trial);
        Span<double> logChance = scratch[0],
            mask = scratch[1];
        trial[ratioColumn].CopyTo(mask);
        SpanMath.AddScaled(LogRatios, -1, mask);
        SpanMath.Affine(mask, temperature, 0, logChance);
        SpanMath.AddScaled(trial[baseColumn], 1, logChance);
        SpanMath.AddScaled(Positions[baseColumn], -1, logChance);
        SpanMath.AddScaled(correction, 1, logChance);
        random.FillUniform(mask);
        int accepted = WeightKernels.Accept(logChance, 0, mask);
        for (int column = 0; column < Positions.Count; column++)
            WeightKernels.CopyAccepted(mask, trial[column], Positions[column]);
        return (double)accepted / mask.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(Columns points)
    {
        cancellation.ThrowIfCancellationRequested();
        Span<double> logJacobian = scratch[0],
            logBase = points[baseColumn],
            logRatio = points[ratioColumn];
        start.Target.EvaluateAt(points, quantities, logJacobian, logRatio);
        start.LogDensity(points, quantities, logJacobian, logBase);
        undefined +=
            SpanMath.Max(logRatio) < double.PositiveInfinity ? 0 : Unknowns.DropUndefined(start.Target.Model, quantities, logRatio);
        tried += logRatio.Length;
        for (int i = 0; i < logRatio.Length; i++)
        {
            bool isCovered = double.IsFinite(logBase[i]);
            highestOutsideStart = isCovered ? highestOutsideStart : Math.Max(highestOutsideStart, logRatio[i]);
            logRatio[i] = isCovered ? logRatio[i] - logBase[i] : double.NegativeInfinity;
        }

        SpanMath.AddScaled(logJacobian, 1, logBase);
    }
}
