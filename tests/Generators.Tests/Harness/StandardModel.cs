using System.Reflection;

namespace FastSampling.Tests.Generators;

/// <summary>A model with one fixed signature and one set of data, so that a test needs to give only a body.</summary>
internal sealed class StandardModel(Type container, string name)
{
    /// <summary>The quantities are a, b, the five of v, z and d. The first seven are continuous unknowns.</summary>
    public const int Unknowns = 7;

    public const string Parameters =
        "[Data] double[] y, [Data] int[] k, [Data] double[,] x, [Data] double[][] rows, double a, double b, [Size(nameof(x), "
        + "Axis = 1)] ReadOnlySpan<double> v, [Discrete(3)] int z, out double d";

    private readonly Method method = container.GetMethod(name)!.CreateDelegate<Method>();

    private delegate double Method(
        double[] y,
        int[] k,
        double[,] x,
        double[][] rows,
        double a,
        double b,
        ReadOnlySpan<double> v,
        int z,
        out double d
    );

    public static double[] Y { get; } = [0.3, -1.2, 2.1, 0.0, 0.7, -0.4, 1.6, -2.3, 0.9, 1.1, -0.8];

    public static int[] K { get; } = [0, 2, 1, 4, 1, 0, 3, 1, 2, 0, 4];

    public static double[,] X { get; } = Matrix();

    public static double[][] Rows { get; } =
    [
        [0.5, -0.25],
        [],
        [1.5],
        [0.2, 0.4, -0.9, 1.3, 0.6],
        [-1.1, 0.8, 0.1],
    ];

    public static string Declare(string name, string body) =>
        $"[LogDensity] public static double {name}({Parameters})\n{{\nd = 0;\n{body}\n}}\n";

    public static double[][] Points(int seed, int count = 16)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => (double[])[.. Enumerable.Range(0, Unknowns).Select(_ => 3 * random.NextDouble() - 1.5), random.Next(3), 0]),
        ];
    }

    public IModel Create() =>
        (IModel)
            container
                .GetNestedType(name + "Model")!
                .GetConstructors()[0]
                .Invoke(BindingFlags.DoNotWrapExceptions, null, [Y, K, X, Rows], null);

    /// <summary>The method as plain C#.</summary>
    public double Call(double[] point, out double derived) =>
        method(Y, K, X, Rows, point[0], point[1], point.AsSpan(2, 5), (int)point[7], out derived);

    /// <summary>Requires the generated values to be the method's own, and the gradient to be its numerical derivative.</summary>
    public void Verify(int seed = 1)
    {
        IModel model = Create();
        double[][] points = Points(seed);
        foreach ((double[] point, Evaluation actual) in points.Zip(Lanewise.Evaluate(model, points)))
        {
            double expected = Call(point, out double derived);
            Lanewise.Close(expected, actual.Value, 1e-11, "value");
            Lanewise.Close(expected, actual.ValueWithGradient, 1e-11, "value with gradient");
            if (!double.IsFinite(expected))
                continue;

            Lanewise.Close(derived, actual.Quantities[^1], 1e-11, "derived");
            for (int i = 0; i < Unknowns && model.Compiled.HasGradient; i++)
                Lanewise.Close(
                    Differences.Slope(at => Call(at, out _), point, i),
                    actual.Gradient[i],
                    1e-6 * Math.Max(1, Math.Abs(expected) / 100),
                    $"gradient {i}"
                );
        }
    }

    private static double[,] Matrix()
    {
        var matrix = new double[11, 5];
        for (int i = 0; i < 55; i++)
            matrix[i / 5, i % 5] = Math.Round(Math.Sin(1.7 * i * i + 1), 2);
        return matrix;
    }
}

internal static class Differences
{
    /// <summary>The five-point central difference. Its error is about 1e-10 of the function's size.</summary>
    public static double Slope(Func<double[], double> function, double[] point, int index)
    {
        const double Step = 4e-6;
        double At(int steps) => function([.. point.Select((x, i) => i == index ? x + steps * Step : x)]);
        return (8 * (At(1) - At(-1)) - (At(2) - At(-2))) / (12 * Step);
    }
}
