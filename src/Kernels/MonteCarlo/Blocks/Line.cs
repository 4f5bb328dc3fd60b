using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>A model of one real unknown, as a function to explore while a sampler is being set up.</summary>
internal sealed class Line
{
    private const int Batch = 64;

    private readonly ColumnModel target;
    private readonly Columns quantities,
        position = new(1, Batch);
    private readonly double[] values = new double[Batch],
        extra = new double[Batch];
    private readonly CancellationToken cancellation;

    public Line(CompiledModel model, string method, CancellationToken cancellation)
    {
        (Model, Unknown, this.cancellation) = (model, Unknowns.Only(model, method), cancellation);
        (target, quantities) = (ColumnModel.For(model), new Columns(model.Layout.QuantityCount, Batch));
    }

    public CompiledModel Model { get; }

    public Parameter Unknown { get; }

    public bool Contains(double x) => x > Unknown.Lower && x < Unknown.Upper;

    public double[] Point(double x)
    {
        var point = new double[quantities.Count];
        point[Unknown.Offset] = x;
        return point;
    }

    public string Describe(double x) => Unknowns.Describe(Model, Point(x));

    /// <summary>The method's value at each x, and its slopes if there is room for them.</summary>
    public double[] Evaluate(double[] x, Span<double> slopes = default)
    {
        var result = new double[x.Length];
        for (int first = 0; first < x.Length; first += Batch)
        {
            int count = Load(x, first, quantities[Unknown.Offset]),
                padded = Columns.RoundUp(count);
            if (slopes.IsEmpty)
            {
                target.Evaluate(quantities, values.AsSpan(0, padded));
            }
            else
            {
                target.Differentiate(quantities, Unknown.Offset, values.AsSpan(0, padded), extra);
                extra.AsSpan(0, count).CopyTo(slopes[first..]);
            }

            Array.Copy(values, 0, result, first, count);
        }

        return result;
    }

    /// <summary>The natural value and log Jacobian of each unconstrained one.</summary>
    public (double[] X, double[] LogJacobians) Constrain(double[] u)
    {
        double[] x = new double[u.Length],
            logJacobians = new double[u.Length];
        for (int first = 0; first < u.Length; first += Batch)
        {
            int count = Load(u, first, position[0]);
            target.Constrain(position, quantities, extra);
            quantities[Unknown.Offset][..count].CopyTo(x.AsSpan(first));
            Array.Copy(extra, 0, logJacobians, first, count);
        }

        return (x, logJacobians);
    }

    /// <summary>Finds a highest point of a function of the unconstrained value, at any scale from 1e-12 to 1e18.</summary>
    public (double At, double Height) FindPeak(Func<double[], double[]> function)
    {
        double[] ladder = Ladder(0, -40, 60, 4),
            heights = function(ladder);
        int top = Highest(heights);
        if (!double.IsFinite(heights[top]))
        {
            double x = Constrain([0]).X[0],
                value = Evaluate([x])[0];
            throw double.IsNegativeInfinity(value)
                ? new InvalidOperationException(
                    $"The density of {Model.Name} is zero wherever it was tried. If its support is narrow, declare it with [Bounded]."
                )
                : Unknowns.NotADensity(Model, Point(x), value);
        }

        return Zoom(function, ladder[Math.Max(top - 1, 0)], ladder[top], ladder[Math.Min(top + 1, ladder.Length - 1)]);
    }

    /// <summary>Narrows a bracket around a high point until rounding stops it.</summary>
    public static (double At, double Height) Zoom(Func<double[], double[]> function, double low, double at, double high)
    {
        double height = double.NegativeInfinity;
        for (int round = 0; round < 14; round++)
        {
            var points = new double[33];
            for (int i = 0; i < points.Length; i++)
                points[i] = at + (i < 16 ? at - low : high - at) * (i - 16) / 16;
            double[] heights = function(points);
            int top = Highest(heights);
            (low, at, high, height) = (points[Math.Max(top - 1, 0)], points[top], points[Math.Min(top + 1, 32)], heights[top]);
        }

        return (at, height);
    }

    /// <summary>The centre, and points on both sides at distances from 2^least to 2^most, in increasing order and distinct.</summary>
    public static double[] Ladder(double centre, int least, int most, int perDoubling)
    {
        var points = new SortedSet<double> { centre };
        for (int rung = least * perDoubling; rung <= most * perDoubling; rung++)
        {
            double distance = Math.Pow(2, (double)rung / perDoubling);
            points.Add(centre - distance);
            points.Add(centre + distance);
        }

        return [.. points];
    }

    /// <summary>The index of the largest finite value, if there is one.</summary>
    public static int Highest(double[] heights)
    {
        int top = 0;
        for (int i = 1; i < heights.Length; i++)
            top = double.IsFinite(heights[i]) && (heights[i] > heights[top] || !double.IsFinite(heights[top])) ? i : top;
        return top;
    }

    private int Load(double[] source, int first, Span<double> column)
    {
        cancellation.ThrowIfCancellationRequested();
        int count = Math.Min(Batch, source.Length - first);
        source.AsSpan(first, count).CopyTo(column);
        column[count..].Fill(source[first]);
        return count;
    }
}
