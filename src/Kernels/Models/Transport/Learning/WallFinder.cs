using FastSampling.CompilerServices;
using FastSampling.Numerics;

namespace FastSampling.Models;

/// <summary>Chooses <see cref="Walls"/> for bounded elements that are tied to each other, and floors for ordered scales.</summary>
internal static class WallFinder
{
    /// <summary>
    /// Takes draws in the model's coordinates. A wall is as thick as a conditional standard deviation of the bounded value.
    /// </summary>
    public static WallLayer Find(TrainingDraws draws, ModelLayout layout, Couplings couplings)
    {
        List<Walls> walls = [];
        foreach (Parameter owner in layout.Parameters)
        {
            if (!owner.IsInterval)
                continue;

            int[] elements = [.. Enumerable.Range(owner.PositionOffset, owner.Dimension)];
            if (
                elements.Length == 0
                || !elements.All(one => couplings.Neighbours[one].Any(term => layout.OwnerOf(term.Coordinate) == owner))
            )
                continue;

            double width = OrderStatistics.Quantile(Array.ConvertAll(elements, one => Steepness(draws, one)), 0.5);
            if (width >= Walls.Narrowest)
                walls.AddRange(elements.Select(one => new Walls(one, Math.Min(width, Walls.Widest))));
        }

        return new WallLayer([.. walls]);
    }

    /// <summary>The same for positive, ordered parameters that are short enough to be scales. The value is then taken in logs.</summary>
    public static FloorLayer FindFloors(TrainingDraws draws, ModelLayout layout, int longest)
    {
        List<Floor> floors = [];
        foreach (Parameter owner in layout.Parameters)
        {
            if (owner is not { Kind: ParameterKind.Ordered, Lower: 0, RowCount: 1, Dimension: > 1 } || owner.Dimension > longest)
                continue;

            double level = draws.Centres[owner.PositionOffset];
            foreach (int coordinate in Enumerable.Range(owner.PositionOffset + 1, owner.Dimension - 1))
            {
                level = Special.LogSumExp(level, draws.Centres[coordinate]);
                double steepness = TrainingDraws.Size(draws.Slopes[coordinate]) * Math.Exp(level - draws.Centres[coordinate]);
                floors.Add(new Floor(coordinate, Math.Min(double.MaxNumber(steepness, Floor.Softest), Floor.Sharpest)));
            }
        }

        return new FloorLayer([.. floors]);
    }

    /// <summary>The usual size of the gradient by the value's share of its range.</summary>
    private static double Steepness(TrainingDraws draws, int coordinate)
    {
        double share = Special.Logistic(draws.Centres[coordinate]),
            steepness = TrainingDraws.Size(draws.Slopes[coordinate]) / (share * (1 - share));
        return double.IsNaN(steepness) ? 0 : steepness;
    }
}
