using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>Scans a density for its mass, then halves intervals until each is integrated and inverted within the tolerance.</summary>
internal sealed class DensityTableBuilder(Line line, double? tolerance)
{
    // sinh 50 is 3e21 scale lengths, beyond which even a t with half a degree of freedom has no mass to speak of.
    private const double Reach = 50;
    private const int FirstCells = 2048;
    private const int MostCells = 200_000;
    private const int MostPeaks = 64;
    private const int Steps = 8;

    private readonly double aim = tolerance ?? 1e-10;
    private readonly List<TableCell> cells = [];
    private double centre,
        scale,
        peak,
        mass,
        worstInterpolation,
        quadrature;

    public DensityTable Build()
    {
        Centre();
        double[] scan = [.. Enumerable.Range(0, FirstCells * Steps + 1).Select(i => Reach * (2.0 * i / (FirstCells * Steps) - 1))];
        (double[] heights, double[] x) = LogDensity(scan);
        peak = heights[Line.Highest(heights)];
        double[] breaks = [.. Breaks(scan, heights)];
        double tails = Tail(scan, heights, x, 1) + Tail(scan, heights, x, -1);
        if (!double.IsFinite(tails))
            throw new InvalidOperationException(
                $"The density of {line.Model.Name} does not fall off towards an end of its range, so it is improper. "
                    + "If it has a pole, put a declared bound there."
            );

        List<(double Start, double End)> open = [.. breaks.Zip(breaks.Skip(1))];
        while (open.Count > 0)
            open = Refine(open);

        cells.Sort((left, right) => left.Start.CompareTo(right.Start));
        double error = (worstInterpolation + quadrature + tails) / mass + 1e-14;
        if (!(error <= (tolerance ?? 1e-6)))
        {
            throw new InvalidOperationException(
                Invariant($"A table for {line.Model.Name} reaches an error of only {error:G2}, not {tolerance ?? 1e-6:G2}. ")
                    + "Its density is noisy, or has mass that doubles cannot resolve: in a very heavy tail, "
                    + "or at a pole away from a declared bound of 0. Reparameterise it, or raise Tolerance."
            );
        }

        return new DensityTable([.. cells], new CumulativeTable([.. cells.Select(cell => cell.Mass)]), centre, scale, error);
    }

    /// <summary>Centres on a peak, with the larger of the distances at which the log density has fallen by 1.</summary>
    private void Centre()
    {
        (centre, double height) = line.FindPeak(u => Unconstrained(u).Heights);
        double[] ladder = Line.Ladder(centre, -200, 70, 1),
            heights = Unconstrained(ladder).Heights;
        int middle = Array.IndexOf(ladder, centre),
            left = middle,
            right = middle;
        while (left > 0 && heights[left] > height - 1)
            left--;
        while (right < ladder.Length - 1 && heights[right] > height - 1)
            right++;
        scale = Math.Max(centre - ladder[left], ladder[right] - centre);
    }

    /// <summary>
    /// An even mesh, and a finer one around each peak that the scan steps over. On the log scale even a narrow, far peak shows.
    /// </summary>
    private SortedSet<double> Breaks(double[] scan, double[] heights)
    {
        var breaks = new SortedSet<double>(scan.Where((_, i) => i % Steps == 0));
        IEnumerable<int> sharp = Enumerable
            .Range(1, scan.Length - 2)
            .Where(i =>
                double.IsFinite(heights[i])
                && heights[i] > heights[i - 1]
                && heights[i] >= heights[i + 1]
                && 2 * heights[i] - heights[i - 1] - heights[i + 1] > 0.5
            );
        foreach (int i in sharp.OrderByDescending(i => heights[i]).Take(MostPeaks))
        {
            (double at, double height) = Line.Zoom(t => LogDensity(t).Heights, scan[i - 1], scan[i], scan[i + 1]);
            peak = Math.Max(peak, height);
            breaks.UnionWith(Line.Ladder(at, -40, -5, 1));
        }

        return breaks;
    }

    /// <summary>The mass beyond the last point of the scan that lies in the support, if it falls on as it was falling, doubled.</summary>
    private double Tail(double[] scan, double[] heights, double[] x, int inwards)
    {
        int last = inwards > 0 ? Array.FindIndex(x, line.Contains) : Array.FindLastIndex(x, line.Contains);
        int inner = Math.Clamp(last + Steps * inwards, 0, x.Length - 1);
        double density = Math.Exp(heights[last] - peak),
            rate = (heights[inner] - heights[last]) / Math.Abs(scan[inner] - scan[last]);
        return !(density > 1e-30) ? 0
            : rate > 1e-3 ? 2 * density / rate
            : double.PositiveInfinity;
    }

    /// <summary>Settles the intervals that are accurate enough, and returns the halves of the others.</summary>
    private List<(double Start, double End)> Refine(List<(double Start, double End)> open)
    {
        var t = new double[open.Count * (Steps + 1)];
        for (int i = 0; i < t.Length; i++)
        {
            (double start, double end) = open[i / (Steps + 1)];
            t[i] = start + (end - start) * (i % (Steps + 1)) / Steps;
        }

        (double[] f, double[] x) = LogDensity(t);
        double total = mass;
        for (int i = 0; i < open.Count; i++)
        {
            Span<double> densities = f.AsSpan(i * (Steps + 1), Steps + 1);
            Exponentiate(densities, x.AsSpan(i * (Steps + 1)));
            total += Boole(densities, 1, open[i].End - open[i].Start);
        }

        var halves = new List<(double Start, double End)>();
        for (int i = 0; i < open.Count; i++)
        {
            ((double start, double end), int first) = (open[i], i * (Steps + 1));
            bool canSplit =
                cells.Count + 2 * open.Count < MostCells
                && end - start > 1e-15 * Math.Max(Math.Abs(start), 1e-3)
                && Math.Abs(x[first + Steps] - x[first]) > 2e-15 * Math.Abs(x[first]);
            if (!Settle(start, end, f.AsSpan(first, Steps + 1), canSplit ? aim * total : double.PositiveInfinity))
                halves.AddRange([(start, (start + end) / 2), ((start + end) / 2, end)]);
        }

        return halves;
    }

    private bool Settle(double start, double end, ReadOnlySpan<double> f, double allowed)
    {
        double width = end - start,
            area = Boole(f, 1, width),
            doubt = Math.Abs(area - Boole(f, 2, width));
        if (area == 0)
            return true;

        // The interpolation is checked at the quarters, in probability.
        var cell = TableCell.Between(start, end, area, f[0], f[Steps]);
        double below = 0,
            miss = 0,
            highest = 0;
        foreach (double density in f)
            highest = Math.Max(highest, density);
        for (int i = 2; i < Steps; i += 2)
        {
            below += (f[i - 2] + 4 * f[i - 1] + f[i]) * width / (3 * Steps);
            miss = Math.Max(miss, 1.5 * Math.Abs(cell.At(below / area) - (start + width * i / Steps)) * highest);
        }

        // An interval that the support ends in is halved until it is too light to put a draw on the wrong side.
        if (f.Contains(0))
            (miss, doubt) = (highest * width, highest * width);
        if (miss > allowed / 2 || doubt > allowed * 1e-4 + area * 1e-14)
            return false;
        cells.Add(cell);
        (mass, quadrature, worstInterpolation) = (mass + area, quadrature + doubt, Math.Max(worstInterpolation, Math.Min(miss, area)));
        return true;
    }

    /// <summary>Boole's rule on every point, or on every second one.</summary>
    private static double Boole(ReadOnlySpan<double> f, int stride, double width)
    {
        double sum = 0;
        for (int i = 0; i < Steps; i += 4 * stride)
            sum += 7 * (f[i] + f[i + 4 * stride]) + 32 * (f[i + stride] + f[i + 3 * stride]) + 12 * f[i + 2 * stride];
        return sum * width * stride / 180;
    }

    /// <summary>Overflow far out in a tail counts as zero density. Next to any mass it is an error.</summary>
    private void Exponentiate(Span<double> heights, ReadOnlySpan<double> x)
    {
        bool hasMass = false;
        foreach (double height in heights)
            hasMass |= double.IsFinite(height) && height > peak - 60;
        for (int i = 0; i < heights.Length; i++)
        {
            if (hasMass && !(heights[i] < double.PositiveInfinity))
                throw Unknowns.NotADensity(line.Model, line.Point(x[i]), heights[i]);
            heights[i] = double.IsFinite(heights[i]) ? Math.Exp(heights[i] - peak) : 0;
        }
    }

    private (double[] Heights, double[] X) LogDensity(double[] t)
    {
        (double[] heights, double[] x) = Unconstrained(Array.ConvertAll(t, value => centre + scale * Math.Sinh(value)));
        for (int i = 0; i < t.Length; i++)
            heights[i] += Math.Log(Math.Cosh(t[i]));
        return (heights, x);
    }

    private (double[] Heights, double[] X) Unconstrained(double[] u)
    {
        (double[] x, double[] logJacobians) = line.Constrain(u);
        double[] heights = line.Evaluate(x);
        for (int i = 0; i < u.Length; i++)
            heights[i] += logJacobians[i];
        return (heights, x);
    }
}
