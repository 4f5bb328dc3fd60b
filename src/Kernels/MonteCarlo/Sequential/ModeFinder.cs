using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Covers particles with one ellipse for each clear cluster. A poor answer costs only efficiency, since moves are Metropolis-corrected.
/// </summary>
internal sealed class ModeFinder(int dimension, int size)
{
    private const int MostModes = 8;
    private const int FewestMembers = 8;

    private readonly Columns white = new(dimension, size);
    private readonly double[] scores = new double[size];

    /// <summary>The ellipse of the points whose weight is 1.</summary>
    public AffineMap Cover(Columns points, double[] members)
    {
        var axes = WeightedShape.Around(points, dimension, members);
        axes.Whiten(points, white, scores);
        return axes.Refit(white, members, kept: SpanMath.Dot(members, members) > 6 * dimension ? 1e-8 : 0.5);
    }

    /// <summary>Splits clusters in two for as long as two normals fit one better than their extra parameters explain.</summary>
    public AffineMap[] Find(Columns points, double[] all, AffineMap whole)
    {
        var modes = new List<AffineMap>();
        var open = new Queue<Cluster>([new Cluster(all, size, whole)]);
        while (dimension > 0 && open.TryDequeue(out Cluster? cluster))
        {
            if (modes.Count + open.Count + 2 <= MostModes && BestSplit(points, cluster) is { } halves)
                Array.ForEach(halves, open.Enqueue);
            else
                modes.Add(cluster.Shape);
        }

        return [.. modes];
    }

    private Cluster[]? BestSplit(Columns points, Cluster parent)
    {
        (Cluster[]? best, double least) = (null, parent.Cost - dimension * (dimension + 3) / 2.0 - 10);
        double[] scales = [.. Enumerable.Range(0, dimension).Select(parent.Shape.Scale)];
        foreach ((double[] first, double[] second) in Starts(points, parent, scales))
        {
            if (TwoMeans(points, parent, scales, first, second) is { } halves && halves[0].Cost + halves[1].Cost < least)
                (best, least) = (halves, halves[0].Cost + halves[1].Cost);
        }

        return best;
    }

    /// <summary>
    /// Two members with the members farthest from them, and a split across the coordinate that looks most like two humps.
    /// </summary>
    private IEnumerable<(double[] First, double[] Second)> Starts(Columns points, Cluster parent, double[] scales)
    {
        foreach (int member in (int[])[Array.IndexOf(parent.Members, 1.0), Array.LastIndexOf(parent.Members, 1.0)])
        {
            double[] near = points.Point(member)[..dimension];
            new AffineMap(near, scales).Whiten(points, white, scores);
            SpanMath.Multiply(scores, parent.Members, scores);
            yield return (near, points.Point(Line.Highest(scores)));
        }

        double[] centre = [.. parent.Shape.Centre],
            aside = [.. centre];
        new AffineMap(centre, scales).Whiten(points, white, scores);
        (int axis, double skewness, _) = Enumerable.Range(0, dimension).Select(i => Humps(i, parent)).MinBy(humps => humps.Roundness);
        aside[axis] += Math.CopySign(1 + Math.Abs(skewness), skewness) * scales[axis];
        yield return (centre, aside);
    }

    /// <summary>Kurtosis less squared skewness is 3 for a normal, and 1 for any two points.</summary>
    private (int Axis, double Skewness, double Roundness) Humps(int axis, Cluster parent)
    {
        SpanMath.Multiply(white[axis], parent.Members, scores);
        SpanMath.Multiply(scores, scores, scores);
        double skewness = SpanMath.Dot(scores, white[axis]) / parent.Count;
        return (axis, skewness, SpanMath.Dot(scores, scores) / parent.Count - skewness * skewness);
    }

    /// <summary>Lloyd's iteration on standardised coordinates, from two centres that it overwrites.</summary>
    private Cluster[]? TwoMeans(Columns points, Cluster parent, double[] scales, double[] first, double[] second)
    {
        double[] inFirst = new double[size],
            inSecond = new double[size];
        int count = 0;
        for (int step = 0; step < 8; step++)
        {
            Array.Clear(scores);
            double threshold = 0;
            for (int axis = 0; axis < dimension; axis++)
            {
                double slope = (first[axis] - second[axis]) / (scales[axis] * scales[axis]);
                SpanMath.AddScaled(points[axis], slope, scores);
                threshold += slope * (first[axis] + second[axis]) / 2;
            }

            for (int i = 0; i < size; i++)
                (inFirst[i], inSecond[i]) = scores[i] > threshold ? (parent.Members[i], 0.0) : (0, parent.Members[i]);
            count = (int)SpanMath.Dot(inFirst, inFirst);
            if (count == 0 || count == parent.Count)
                return null;
            for (int axis = 0; axis < dimension; axis++)
                (first[axis], second[axis]) = (
                    SpanMath.Dot(points[axis], inFirst) / count,
                    SpanMath.Dot(points[axis], inSecond) / (parent.Count - count)
                );
        }

        return Math.Min(count, parent.Count - count) < FewestMembers
            ? null
            : [new(inFirst, count, Cover(points, inFirst)), new(inSecond, parent.Count - count, Cover(points, inSecond))];
    }

    private sealed record Cluster(double[] Members, int Count, AffineMap Shape)
    {
        /// <summary>Minus the log likelihood of the members and their labels, but for terms that a split leaves unchanged.</summary>
        public double Cost => Count * (Shape.LogDeterminant - Math.Log(Count));
    }
}
