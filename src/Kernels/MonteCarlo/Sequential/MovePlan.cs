using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>The Metropolis moves of one stage: tuned on the scout, then fixed for the replicates.</summary>
internal sealed class MovePlan(ModelLayout layout, int size)
{
    /// <summary>The correlation with a stage's start below which the particles count as having forgotten it.</summary>
    private const double Forgotten = 0.3;

    // Near the best rates for random walks in several dimensions.
    private const double LocalAcceptance = 0.3;
    private const double DifferenceAcceptance = 0.25;
    private const double SmallestMove = 1e-6;

    private readonly Columns archive = new(layout.PositionLength + 1, size),
        scratch = new(2, size);
    private readonly double[] ones = [.. Enumerable.Repeat(1.0, size)];
    private readonly int[] levels = Unknowns.Levels(layout);
    private readonly ModeFinder finder = new(layout.Dimension, size);
    private AffineMap shape = new([], []);
    private AffineMap[] modes = [];
    private double innovation = 1,
        stride = 1 / Math.Sqrt(Math.Max(layout.Dimension, 1));
    private int sweeps;

    public void Learn(Population scout, int mostSweeps)
    {
        for (int column = 0; column < layout.PositionLength; column++)
            scout.Positions[column].CopyTo(archive[column]);
        scout.LogRatios.CopyTo(archive[layout.PositionLength]);
        shape = finder.Cover(archive, ones);
        modes = finder.Find(archive, ones, shape);

        // Each stage has a new target, so the gains start afresh.
        var innovations = RobbinsMonro.ForAcceptanceRate(innovation, mostSweeps, SmallestMove, 1);
        var strides = RobbinsMonro.ForAcceptanceRate(stride, mostSweeps, SmallestMove, 1);
        sweeps = 0;
        do
        {
            (double local, double difference) = Sweep(scout, sweeps++);
            innovation = innovations.Update(local - LocalAcceptance);
            stride = strides.Update(difference - DifferenceAcceptance);
        } while (sweeps < mostSweeps && Remembers(scout));
    }

    public void Follow(Population population)
    {
        for (int sweep = 0; sweep < sweeps && population.LogEvidence > double.NegativeInfinity; sweep++)
            Sweep(population, sweep);
    }

    /// <summary>Returns the acceptance rates of the two tuned moves.</summary>
    private (double Local, double Difference) Sweep(Population population, int number)
    {
        for (int site = 0; site < levels.Length; site++)
            population.MoveDiscrete(layout.Dimension + site, levels[site]);
        if (layout.Dimension == 0)
            return (0, 0);

        // Fresh points carry particles between modes, which keeps a light mode from dying out by chance.
        if (modes.Length > 1 || (number % 2 == 1 && innovation < 1))
            population.MoveAmong(modes);
        return (population.MoveAround(shape, innovation), population.MoveByDifference(archive, stride));
    }

    private bool Remembers(Population scout)
    {
        for (int column = 0; column <= layout.PositionLength; column++)
        {
            if (Correlation(archive[column], column < layout.PositionLength ? scout.Positions[column] : scout.LogRatios) > Forgotten)
                return true;
        }

        return false;
    }

    private double Correlation(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        WeightedSums first = WeightKernels.Sums(ones, before, 0),
            second = WeightKernels.Sums(ones, after, 0);
        SpanMath.Affine(before, 1, -first.Mean, scratch[0]);
        SpanMath.Affine(after, 1, -second.Mean, scratch[1]);
        return SpanMath.Dot(scratch[0], scratch[1]) / (Math.Sqrt(first.Spread) * Math.Sqrt(second.Spread));
    }
}
