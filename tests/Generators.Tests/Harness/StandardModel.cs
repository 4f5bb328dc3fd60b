using System.Reflection;

namespace FastSampling.Tests.Generators;

/// <summary>Data for a <see cref="StandardModel"/>, whose v has an element for each column of x.</summary>
internal sealed record StandardData(double[] Y, int[] K, double[,] X, double[][] Rows)
{
    /// <summary>Random data whose rows are those of x, each cut to the given length if there is one.</summary>
    public static StandardData Of(int count, int columns, Func<Random, double> element, Func<int, int>? length = null)
    {
        var random = new Random(count + columns);
        var x = new double[count, columns];
        for (int i = 0; i < x.Length; i++)
            x[i / columns, i % columns] = element(random);
        double[] Row(int i) => [.. Enumerable.Range(0, length?.Invoke(i) ?? columns).Select(j => x[i, j])];
        int[] all = [.. Enumerable.Range(0, count)];
        return new([.. all.Select(_ => random.NextDouble() - 0.5)], [.. all.Select(_ => random.Next(5))], x, [.. all.Select(Row)]);
    }
}

/// <summary>A model with one fixed signature and, unless it is given others, one set of data, so that a test needs only a body.</summary>
internal sealed class StandardModel(Type container, string name, StandardData? given = null)
{
    /// <summary>The quantities are a, b, the five of v, z and d. The first seven are continuous unknowns.</summary>
    public const int Unknowns = 7;

    public const string Parameters =
        "[Data] double[] y, [Data] int[] k, [Data] double[,] x, [Data] double[][] rows, double a, double b, [Size(nameof(x), "
        + "Axis = 1)] ReadOnlySpan<double> v, [Discrete(3)] int z, out double d";

    /// <summary>What every body starts with, so that it need not use each parameter.</summary>
    public const string Opening = "d = 0; _ = a; _ = b; _ = v; _ = z;";

    private readonly StandardData data = given ?? new(Y, K, X, Rows);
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
        $"[LogDensity] public static double {name}({Parameters})\n{{\n{Opening}\n{body}\n}}\n";

    /// <summary>Builds a body, which must raise no diagnostic, as the method <c>Body</c> of the type that is returned.</summary>
    public static Type Compile(string body, out string generated)
    {
        var build = new Build(
            $"using static System.Math; public static partial class Models {{ {Declare("Body", body)} }}",
            Bodies.Helpers
        );
        Assert.Empty(build.Problems);
        generated = Assert.Single(build.Generated);
        return build.Load().GetType("Models")!;
    }

    public static double[][] Points(int seed, int count = 16, int unknowns = Unknowns)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => (double[])[.. Enumerable.Range(0, unknowns).Select(_ => 3 * random.NextDouble() - 1.5), random.Next(3), 0]),
        ];
    }

    /// <summary>The model. One that takes further data is made by a method <c>Create</c> beside it.</summary>
    public IModel Create() =>
        (IModel)(
            container.GetMethod("Create")?.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [data.Y, data.K, data.X, data.Rows], null)
            ?? container
                .GetNestedType(name + "Model")!
                .GetConstructors()[0]
                .Invoke(BindingFlags.DoNotWrapExceptions, null, [data.Y, data.K, data.X, data.Rows], null)
        );

    /// <summary>The method as plain C#.</summary>
    public double Call(double[] point, out double derived) =>
        method(data.Y, data.K, data.X, data.Rows, point[0], point[1], point.AsSpan(2..^2), (int)point[^2], out derived);

    /// <summary>Requires the generated values to be the method's own, and the gradient to be its numerical derivative.</summary>
    public void Verify(int seed = 1) => Verify(Points(seed, unknowns: 2 + data.X.GetLength(1)));

    /// <summary>The same, at the given points.</summary>
    public void Verify(double[][] points)
    {
        IModel model = Create();
        foreach ((double[] point, Evaluation actual) in points.Zip(Lanewise.Evaluate(model, points)))
        {
            double expected = Call(point, out double derived);
            Lanewise.Close(expected, actual.Value, 1e-11, "value");
            Lanewise.Close(expected, actual.ValueWithGradient, 1e-11, "value with gradient");
            if (!double.IsFinite(expected))
                continue;

            Lanewise.Close(derived, actual.Quantities[^1], 1e-11, "derived");
            for (int i = 0; i < point.Length - 2 && model.Compiled.HasGradient; i++)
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
