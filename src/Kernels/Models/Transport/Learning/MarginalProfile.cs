using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>
/// Fits a <see cref="Marginal"/> by integrating the density along a coordinate, with the others held at a few draws. That sees the long
/// tail of a log scale, which chains enter only once it has been shortened for them.
/// </summary>
/// <param name="density">The model in the coordinates that the marginals will give.</param>
/// <param name="points">A few positions in those, one after another.</param>
/// <param name="layout">The model's layout.</param>
internal sealed class MarginalProfile(TransportedDensity density, double[] points, ModelLayout layout)
{
    // The walk each way starts with this share of the spread, and lengthens its steps so as to reach ninety spreads.
    private const double FirstStep = 0.5,
        StepGrowth = 1.15;
    private const int MostSteps = 24;

    // The fall in log density at which a normal is past the range of a marginal.
    private const double Depth = 9;

    // If the other coordinates explain more of the variance than this, a few draws of them do not give the marginal.
    private const double MostExplained = 0.4;

    // A cubic this close to a straight line is not worth its cost.
    private const double LeastSkew = 0.03,
        LeastTails = 0.01;

    private readonly int count = points.Length / layout.PositionLength;

    /// <summary>Returns false if the walk says nothing. Otherwise the marginal is null for a coordinate that is nearly normal.</summary>
    public bool TryFit(int coordinate, double centre, double spread, out Marginal? marginal)
    {
        marginal = null;
        if (Walk(coordinate, centre, spread, -1) is not { } below || Walk(coordinate, centre, spread, 1) is not { } above)
            return false;

        below.Reverse();
        Node[] nodes = [.. below, .. above.Skip(1)];
        if (
            Masses(nodes) is not { } masses
            || FitQuantiles(nodes, masses) is not [double shift, > 0 and var unit, double square, double cube]
        )
            return false;

        var fitted = new Marginal(coordinate, centre + spread * shift, spread * unit, square / unit, cube / unit).WithinBounds();
        marginal = Math.Abs(fitted.Skew) > LeastSkew || Math.Abs(fitted.Tails) > LeastTails ? fitted : null;
        return fitted.IsValid;
    }

    /// <summary>The mass between two nodes, if the log density is straight there.</summary>
    private static double Mass(Node left, Node right, int point, double highest)
    {
        (double one, double other) = (left.Heights[point] - highest, right.Heights[point] - highest);
        double fall = Math.Max(Math.Abs(one - other), 1e-6);
        return (right.Place - left.Place) * Math.Exp(Math.Max(one, other)) * (1 - Math.Exp(-fall)) / fall;
    }

    /// <summary>The cubic in a normal's quantile that best gives the place of the same quantile, or nothing.</summary>
    private static double[] FitQuantiles(Node[] nodes, double[] masses)
    {
        var fit = new LeastSquares(4);
        double below = 0;
        for (int i = 1; i < masses.Length; i++)
        {
            below += masses[i - 1];
            double u = below is > 0 and < 1 ? StandardNormal.Quantile(below) : double.PositiveInfinity;
            if (Math.Abs(u) > Marginal.Range)
                continue;

            // Errors are measured in u, and each stretch of u counts alike.
            double byPlace = (masses[i - 1] + masses[i]) / (nodes[i + 1].Place - nodes[i - 1].Place) * Math.Exp(u * u / 2),
                weight = byPlace * Math.Sqrt(byPlace * (nodes[i + 1].Place - nodes[i - 1].Place)) / (1 + u * u / 4);
            fit.Add([weight, weight * u, weight * u * u, weight * u * u * u], weight * nodes[i].Place);
        }

        return fit.FindDependentColumn() is null ? fit.Posterior().Centre : [];
    }

    /// <summary>The nodes from the centre outwards, or null if the density does not fall off smoothly.</summary>
    private List<Node>? Walk(int coordinate, double centre, double spread, int direction)
    {
        List<Node> nodes = [];
        double[] moved = [.. points],
            gradients = new double[count * layout.Dimension],
            highest = new double[count];
        for (double place = 0, step = FirstStep; nodes.Count <= MostSteps; place += direction * step, step *= StepGrowth)
        {
            for (int point = 0; point < count; point++)
                moved[point * layout.PositionLength + coordinate] = centre + spread * place;
            double[] heights = new double[count];
            density.Evaluate(moved, heights, gradients);

            bool hasFallen = true;
            for (int point = 0; point < count; point++)
            {
                highest[point] = nodes.Count == 0 ? heights[point] : Math.Max(highest[point], heights[point]);
                hasFallen &= heights[point] < highest[point] - Depth;
                if (!double.IsFinite(heights[point]))
                    return null;
            }

            nodes.Add(new Node(place, heights));
            if (hasFallen)
                return nodes;
        }

        return null;
    }

    /// <summary>The share of the mass between each node and the next, averaged over the points, or null if those disagree.</summary>
    private double[]? Masses(Node[] nodes)
    {
        double[] masses = new double[nodes.Length - 1],
            own = new double[masses.Length];
        double mean = 0,
            squares = 0,
            squaredMeans = 0;
        for (int point = 0; point < count; point++)
        {
            double highest = double.NegativeInfinity,
                total = 0,
                ownMean = 0;
            foreach (Node node in nodes)
                highest = Math.Max(highest, node.Heights[point]);
            for (int i = 0; i < own.Length; i++)
                total += own[i] = Mass(nodes[i], nodes[i + 1], point, highest);
            for (int i = 0; i < own.Length; i++)
            {
                (double share, double middle) = (own[i] / total, (nodes[i].Place + nodes[i + 1].Place) / 2);
                (masses[i], ownMean, squares) = (
                    masses[i] + share / count,
                    ownMean + share * middle,
                    squares + share * middle * middle / count
                );
            }

            (mean, squaredMeans) = (mean + ownMean / count, squaredMeans + ownMean * ownMean / count);
        }

        return squaredMeans - mean * mean < MostExplained * (squares - mean * mean) ? masses : null;
    }

    /// <summary>A place on the walk, in spreads from the centre, and each point's log density there.</summary>
    private sealed record Node(double Place, double[] Heights);
}
