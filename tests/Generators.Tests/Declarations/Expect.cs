using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Tests.Generators;

/// <summary>What the tests of declarations share.</summary>
internal static class Expect
{
    /// <summary>A correct estimate lies further out than this many standard errors less than once in a million.</summary>
    private const double StandardErrors = 5;

#pragma warning disable FSM012
    /// <summary>The identity, by calls that have no source, so that a model which uses it runs as plain C#.</summary>
    public static double Opaque(double x) => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(x));
#pragma warning restore FSM012

    public static void Mean(double expected, ISummary summary) => Within(expected, summary.Mean, summary.MeanMcse);

    public static void LogEvidence(double expected, EvidenceResult result) => Within(expected, result.LogEvidence, result.LogEvidenceMcse);

    public static void Message<TException>(string part, Action action)
        where TException : Exception => Assert.Contains(part, Assert.Throws<TException>(action).Message, StringComparison.Ordinal);

    /// <summary>All the quantities of a position.</summary>
    public static double[] Quantities(IModel model, params double[] position)
    {
        var quantities = new Lanes128[model.Compiled.Layout.QuantityCount];
        new Evaluator<Lanes128>(model.Compiled).Quantities([.. position.Select(u => (Lanes128)u)], quantities);
        return [.. quantities.Select(x => x[0])];
    }

    /// <summary>At every width, the gradient is the numerical derivative.</summary>
    public static void Gradient(IModel model, double[] position)
    {
        foreach (int bits in Widths.All)
        {
            using var width = VectorWidth.Use(bits);
            var gradient = new double[model.Compiled.Dimension];
            double value = model.Compiled.Gradient(position, gradient);
            Assert.True(double.IsFinite(value));
            Lanewise.Close(model.Compiled.LogDensity(position), value, 1e-13, "value");
            for (int i = 0; i < gradient.Length; i++)
            {
                double slope = Differences.Slope(at => model.Compiled.LogDensity(at), position, i);
                Lanewise.Close(slope, gradient[i], 1e-8 * (10 + Math.Abs(value)), $"gradient {i}");
            }
        }
    }

    public static double[] Position(IModel model, int seed)
    {
        var random = new XoshiroRandom(seed);
        return [.. Enumerable.Range(0, model.Compiled.Dimension).Select(_ => 2 * random.NextOpenUniform() - 1)];
    }

    private static void Within(double expected, double estimate, double error)
    {
        Assert.InRange(error, 0, 0.05 * Math.Max(1, Math.Abs(expected)));
        Assert.InRange(estimate, expected - StandardErrors * error, expected + StandardErrors * error);
    }
}
