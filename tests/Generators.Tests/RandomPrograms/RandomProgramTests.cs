using System.Globalization;
using FsCheck;
using FsCheck.Fluent;

namespace FastSampling.Tests.Generators;

public sealed class RandomProgramTests
{
    /// <summary>
    /// Compiles random programs, and compares each at every width with the method run as plain C#, and its gradient with
    /// forward-mode derivatives. FASTSAMPLING_PROGRAMS and FASTSAMPLING_PROGRAM_SEED give a longer or another run.
    /// </summary>
    [Fact]
    public void Random_programs_compile_to_their_own_value_and_gradient()
    {
        static int Setting(string name, int otherwise) => Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;
        int programs = Setting("FASTSAMPLING_PROGRAMS", 40), compared = 0;
        Config config = Config.QuickThrowOnFailure.WithMaxTest(programs).WithReplay((ulong)Setting("FASTSAMPLING_PROGRAM_SEED", 1), 12345).WithQuietOnSuccess(true);
        Gen<string> bodies = Gen.Choose(0, int.MaxValue - 1).Select(seed => new ProgramWriter(seed).Write());

        Prop.ForAll(bodies.ToArbitrary(), body => { compared += Compare(body); }).Check(config);

        Assert.True(compared > programs * 8, $"Only {compared} points were away from every edge.");
    }

    /// <summary>Returns the number of points at which the gradient could be compared.</summary>
    internal static int Compare(string body)
    {
        var build = new Build($"public static partial class Models {{ {StandardModel.Declare("Body", body)} {DualNumbers.Declare("Slope", body)} }}", DualNumbers.Source);
        Assert.Empty(build.Problems);
        Type type = build.Load().GetType("Models")!;
        var model = new StandardModel(type, "Body");
        var slope = type.GetMethod("Slope")!.CreateDelegate<Func<double[], int[], double[,], double[][], double[], int, double>>();

        int compared = 0;
        double[][] points = StandardModel.Points(body.Length);
        foreach ((double[] point, Evaluation actual) in points.Zip(Lanewise.Evaluate(model.Create(), points)))
        {
            double[] slopes = [.. Enumerable.Range(0, StandardModel.Unknowns).Select(i => slope(StandardModel.Y, StandardModel.K, StandardModel.X, StandardModel.Rows, point, i))];
            if (!slopes.All(double.IsFinite))
                continue;

            // Rounding errors grow as fast as any other change in the input does, which the gradient measures.
            double expected = model.Call(point, out double derived), scale = 1 + slopes.Max(Math.Abs);
            Lanewise.Close(expected, actual.Value, 1e-11 * scale, "value");
            Lanewise.Close(expected, actual.ValueWithGradient, 1e-11 * scale, "value with gradient");
            if (double.IsNegativeInfinity(expected))
                continue;

            Lanewise.Close(derived, actual.Quantities[^1], 1e-9 * scale, "derived");
            for (int i = 0; i < slopes.Length; i++)
                Lanewise.Close(slopes[i], actual.Gradient[i], 1e-10 * scale * scale, $"gradient {i}");
            compared++;
        }

        return compared;
    }
}
