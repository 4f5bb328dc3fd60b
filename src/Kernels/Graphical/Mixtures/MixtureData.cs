using FastSampling.Distributions;
using FastSampling.Numerics;

namespace FastSampling.Graphical;

/// <summary>The points of a mixture, and the rough clusterings from which its chains and its default prior start.</summary>
internal sealed class MixtureData
{
    private readonly double[] rows,
        centre,
        variances;

    public MixtureData(double[] rows, int dimension)
    {
        (this.rows, Dimension, Count) = (rows, dimension, rows.Length / dimension);
        Pitch = (Count + 15) / 16 * 16;
        (Columns, centre, variances) = (new double[dimension * Pitch], new double[dimension], new double[dimension]);
        for (int j = 0; j < dimension; j++)
        {
            // Padding repeats a real point, so that spare lanes hold ordinary numbers.
            for (int point = 0; point < Pitch; point++)
                Columns[j * Pitch + point] = rows[Math.Min(point, Count - 1) * dimension + j];
            var column = new ArraySegment<double>(Columns, j * Pitch, Count);
            double mean = centre[j] = column[0] + column.Average(value => value - column[0]);
            variances[j] = column.Average(value => (value - mean) * (value - mean)) is > 1e-250 and double variance ? variance : 1;
        }
    }

    public int Count { get; }

    public int Dimension { get; }

    /// <summary>The number of points, rounded up to whole vectors.</summary>
    public int Pitch { get; }

    /// <summary>Laid out [coordinate][<see cref="Pitch"/> points].</summary>
    public double[] Columns { get; }

    public ReadOnlySpan<double> Point(int point) => rows.AsSpan(point * Dimension, Dimension);

    /// <summary>
    /// Greedy k-means++ on standardised coordinates: picks centres far from each other, and gives each point to the nearest.
    /// </summary>
    /// <returns>The sum of the squared distances.</returns>
    public double Scatter(XoshiroRandom random, int components, int[] assignments, CancellationToken cancellation)
    {
        double[] nearest = new double[Count],
            cumulative = new double[Count];
        Array.Fill(nearest, double.PositiveInfinity);
        double total = 0;
        for (int component = 0; component < components; component++)
        {
            cancellation.ThrowIfCancellationRequested();
            int chosen = total == 0 ? random.Next(Count) : Enumerable.Range(0, 4).Select(_ => Candidate()).MinBy(Remaining);
            total = 0;
            for (int point = 0; point < Count; point++)
            {
                if (Distance(point, chosen) is double distance && distance < nearest[point])
                    (nearest[point], assignments[point]) = (distance, component);
                cumulative[point] = total += nearest[point];
            }
        }

        return total;

        int Candidate() => Array.BinarySearch(cumulative, random.NextOpenUniform() * total) is int at && at < 0 ? ~at : at;

        double Remaining(int candidate) => Enumerable.Range(0, Count).Sum(point => Math.Min(nearest[point], Distance(point, candidate)));
    }

    /// <summary>
    /// A prior worth about one point, whose mean covariance is the variance within rough clusters.
    /// Scaling it to the whole data instead would swell clusters that are tight and far apart.
    /// </summary>
    public NormalWishart DefaultPrior(int components, CancellationToken cancellation)
    {
        // A fixed stream, so that the prior is a function of the data alone.
        var random = new XoshiroRandom(0);
        int[] clusters = Enumerable
            .Range(0, 3)
            .Select(_ => new int[Count])
            .MinBy(assignments => Scatter(random, components, assignments, cancellation))!;
        ILookup<int, int> members = Enumerable.Range(0, Count).ToLookup(point => clusters[point]);
        var scale = new double[Dimension * Dimension];
        double count = 0.01;
        for (int j = 0; j < Dimension; j++)
        {
            double within = members.Sum(cluster => SumOfSquares(cluster, j)) / Math.Max(1, Count - members.Count);
            double share = within > 0 ? Math.Clamp(within / variances[j], 1e-12, 1) : 0.01;
            scale[j * Dimension + j] = 1 / (share * variances[j]);
            count = Math.Min(count, share);
        }

        return new NormalWishart(centre, count, Dimension + 2, scale);
    }

    /// <summary>The inverse of a prior's scale matrix, row by row, to which each component adds its points' scatter.</summary>
    public double[] InverseScale(NormalWishart prior)
    {
        double[] inverse = Cholesky.Invert(prior.PrecisionMarginal.Lower, Dimension),
            product = new double[inverse.Length];
        for (int cell = 0; cell < product.Length; cell++)
        {
            for (int k = 0; k < Dimension; k++)
                product[cell] += inverse[k * Dimension + cell / Dimension] * inverse[k * Dimension + cell % Dimension];
        }

        return product;
    }

    private double SumOfSquares(IEnumerable<int> points, int j)
    {
        double first = Point(points.First())[j],
            mean = points.Average(point => Point(point)[j] - first);
        return points.Sum(point => Math.Pow(Point(point)[j] - first - mean, 2));
    }

    private double Distance(int first, int second)
    {
        ReadOnlySpan<double> left = Point(first),
            right = Point(second);
        double sum = 0;
        for (int j = 0; j < left.Length; j++)
            sum += (left[j] - right[j]) * (left[j] - right[j]) / variances[j];
        return sum;
    }
}
