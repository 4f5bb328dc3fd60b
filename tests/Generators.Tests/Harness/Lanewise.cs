using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Tests.Generators;

/// <summary>What a model's three bodies give at one point on the natural scale.</summary>
internal sealed record Evaluation(double Value, double ValueWithGradient, double[] Gradient, double[] Quantities)
{
    public IEnumerable<double> All => [Value, ValueWithGradient, .. Gradient, .. Quantities];
}

/// <summary>Runs a model with a different point in each lane.</summary>
internal static class Lanewise
{
    /// <summary>Evaluates at every width, and requires the same numbers from each.</summary>
    public static Evaluation[] Evaluate(IModel model, double[][] points)
    {
        Evaluation[] widest = Evaluate<Lanes512>(model, points);
        foreach (Evaluation[] narrower in new[] { Evaluate<Lanes256>(model, points), Evaluate<Lanes128>(model, points) })
            Assert.Equal(widest.SelectMany(point => point.All), narrower.SelectMany(point => point.All));
        return widest;
    }

    public static void Close(double expected, double actual, double tolerance, string what) =>
        Assert.True(
            expected.Equals(actual)
                || Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected)) && double.IsFinite(expected),
            $"{what}: expected {expected:R}, got {actual:R}"
        );

    private static Evaluation[] Evaluate<T>(IModel model, double[][] points)
        where T : unmanaged, ILanes<T>
    {
        var evaluator = new Evaluator<T>(model.Compiled);
        int length = points[0].Length;
        var results = new List<Evaluation>();
        foreach (double[][] group in points.Chunk(T.Count))
        {
            T[] quantities =
            [
                .. Enumerable
                    .Range(0, length)
                    .Select(i => T.Load([.. Enumerable.Range(0, T.Count).Select(lane => group[lane % group.Length][i])])),
            ];
            var gradient = new T[length];
            T value = evaluator.NaturalLogDensity(quantities);
            T again = model.Compiled.HasGradient ? evaluator.NaturalGradient(quantities, gradient) : value;
            evaluator.Derive(quantities);
            results.AddRange(
                group.Select(
                    (_, lane) =>
                        new Evaluation(
                            value[lane],
                            again[lane],
                            [.. gradient.Select(slope => slope[lane])],
                            [.. quantities.Select(x => x[lane])]
                        )
                )
            );
        }

        return [.. results];
    }
}
