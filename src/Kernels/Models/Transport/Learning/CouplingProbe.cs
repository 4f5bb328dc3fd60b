using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>
/// Finds a model's <see cref="Couplings"/> by moving each coordinate in turn and seeing which gradients change. That is a column of the
/// Hessian for one gradient. Points are pooled by their maximum, which is the same at every width.
/// </summary>
internal sealed class CouplingProbe<T>
    where T : unmanaged, ILanes<T>
{
    // Half of the neighbours may turn out to come later in the order.
    private const int MostNeighbours = 2 * Couplings.MostParents;

    // A higher level, or the same element of another parameter, is the likeliest scale or mean, so it is preferred by this factor.
    private const double Kinship = 10;

    // Changes below this share of a gradient's usual size are rounding.
    private const double Rounding = 1e-7;

    private readonly Evaluator<T> evaluator;
    private readonly ModelLayout layout;
    private readonly TrainingDraws draws;
    private readonly int parts = Couplings.Points / T.Count;
    private readonly AlignedBuffer<T> positions,
        gradients,
        logDensities,
        moved,
        changes;

    public CouplingProbe(Evaluator<T> evaluator, TrainingDraws draws)
    {
        double[] points = draws.Sample();
        (this.evaluator, layout, this.draws) = (evaluator, evaluator.Model.Layout, draws);
        (positions, gradients, logDensities) = (new(parts * layout.PositionLength), new(parts * layout.Dimension), new(parts));
        (moved, changes) = (new(layout.Dimension), new(layout.Dimension));
        for (int part = 0; part < parts; part++)
        {
            LaneSpan.FromRows(points.AsSpan(part * T.Count * layout.PositionLength), Position(part));
            logDensities.Span[part] = evaluator.Gradient(Position(part), Gradient(part));
        }
    }

    public Couplings Run(StopSignal stop)
    {
        int size = layout.Dimension;
        var couplings = new Couplings(new Term[size][], new int[size], new bool[size]);
        List<Term> neighbours = [];
        for (int i = 0; i < size; i++)
        {
            stop.Check();

            // About half a conditional standard deviation.
            double step = 0.5 * Math.Min(1 / TrainingDraws.Size(draws.Slopes[i]), draws.Spreads[i]);
            changes.Span.Clear();
            couplings.IsNormal[i] = true;
            for (int part = 0; part < parts; part++)
                couplings.IsNormal[i] &= Move(part, i, step);

            neighbours.Clear();
            couplings.Degrees[i] = List(i, neighbours);
            Couplings.KeepStrongest(neighbours, MostNeighbours);
            double total = neighbours.Sum(one => one.Weight);
            couplings.Neighbours[i] = [.. neighbours.Select(one => one with { Weight = one.Weight / total })];
        }

        return couplings;
    }

    private Span<T> Position(int part) => positions.Span.Slice(part * layout.PositionLength, layout.PositionLength);

    private Span<T> Gradient(int part) => gradients.Span.Slice(part * layout.Dimension, layout.Dimension);

    /// <summary>Raises the changes to those of this move, and returns whether the log density was quadratic along it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Move(int part, int coordinate, double step)
    {
        Span<T> position = Position(part),
            before = Gradient(part),
            after = moved.Span,
            largest = changes.Span;
        T start = position[coordinate],
            taken = (position[coordinate] = start + step) - start,
            logDensity = evaluator.Gradient(position, after),
            isFinite = T.IsFinite(logDensity);
        position[coordinate] = start;
        for (int j = 0; j < after.Length; j++)
        {
            T change = T.Abs(after[j] - before[j]);
            largest[j] = T.Where(isFinite & T.IsFinite(change) & (change > largest[j]), change, largest[j]);
        }

        T unexplained = logDensity - logDensities.Span[part] - 0.5 * taken * (before[coordinate] + after[coordinate]);
        return T.All(T.Abs(unexplained) < Rounding * (1.0 + Rounding * 10 * T.Abs(logDensity)));
    }

    /// <summary>Adds the neighbours that may be among the strongest, and returns how many there are in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int List(int coordinate, List<Term> neighbours)
    {
        Parameter owner = layout.OwnerOf(coordinate);
        int degree = 0;
        double weakest = 0;
        foreach (Parameter other in layout.Parameters)
        {
            for (int element = 0, j = other.PositionOffset; element < other.Dimension; element++, j++)
            {
                T change = changes.Span[j] * draws.Spreads[j];
                if (j == coordinate || !T.Any(change > Rounding))
                    continue;

                degree++;
                double kinship = other.Dimension < owner.Dimension || element == coordinate - owner.PositionOffset ? Kinship : 1;
                if (other.Dimension > owner.Dimension || !T.Any(change * kinship > weakest))
                    continue;

                neighbours.Add(new Term(j, kinship * SpanMath.Largest(change)));
                if (neighbours.Count < 2 * MostNeighbours)
                    continue;
                Couplings.KeepStrongest(neighbours, MostNeighbours);
                weakest = neighbours[^1].Weight;
            }
        }

        return degree;
    }
}
