using System.Globalization;
using FsCheck;
using FsCheck.Fluent;
using Xunit.Sdk;

namespace FastSampling.Tests.Generators;

public sealed class RandomProgramTests
{
    private const double ValueTolerance = 1e-11;

    // No derivative that is compared may be further off than this, relative to its size or to 1.
    private const double WidestTolerance = 1e-6;

    // A gradient's rounding error is about 1e-16 times the square of the largest slope, so above this it could exceed the tolerance.
    private const double SteepestCompared = 1e5;

    /// <summary>
    /// Compiles random programs, and compares each at every width with the method run as plain C#, and its gradient with
    /// forward-mode derivatives. FASTSAMPLING_PROGRAMS and FASTSAMPLING_PROGRAM_SEED give a longer or another run.
    /// </summary>
    [Fact]
    public void Random_programs_compile_to_their_own_value_and_gradient()
    {
        static int Setting(string name, int otherwise) =>
            Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;
        int programs = Setting("FASTSAMPLING_PROGRAMS", 40),
            compared = 0;
        Config config = Config
            .QuickThrowOnFailure.WithMaxTest(programs)
            .WithReplay((ulong)Setting("FASTSAMPLING_PROGRAM_SEED", 1), 12345)
            .WithQuietOnSuccess(true);

        Prop.ForAll(RandomProgram.Any(), program =>
            {
                compared += Compare(program);
            })
            .Check(config);

        Assert.True(compared > programs * 8, $"Only {compared} points were away from every edge and not too steep.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e3)]
    [InlineData(9e4)]
    public void A_gradient_that_is_off_by_two_in_a_million_fails_at_any_slope_that_counts(double slope)
    {
        Assert.True(TryCompareGradient([slope, 1], [slope, 1]));
        Assert.Throws<TrueException>(() => TryCompareGradient([slope, 1], [slope * 1.000002, 1]));
        Assert.Throws<TrueException>(() => TryCompareGradient([slope, 1], [slope, 1.000002]));
    }

    [Fact]
    public void A_point_that_is_too_steep_to_compare_does_not_count() => Assert.Equal(0, Compare(new("return 1e6 * a;", Seed: 1)));

    [Fact]
    public void A_failing_program_shrinks_to_a_few_lines_that_still_run()
    {
        (RandomProgram first, RandomProgram shrunk) = Counterexample.To(RandomProgram.Any(), program =>
            !program.Body.Contains("Math.Tanh", StringComparison.Ordinal)
        );
        Assert.True(shrunk.Body.Length < 100, $"{first.Body}\nshrank only to\n{shrunk.Body}");
        Assert.InRange(Compare(shrunk), 1, 16);
    }

    /// <summary>Returns the number of points at which the gradient could be compared.</summary>
    private static int Compare(RandomProgram program)
    {
        string body = program.Body;
        var build = new Build(
            $"public static partial class Models {{ {StandardModel.Declare("Body", body)} }}",
            ProgramWriter.Helpers,
            ProgramWriter.Curves,
            ProgramWriter.Facts,
            "namespace Duals; "
                + $"public static class Slopes {{ {DualNumbers.Declare("Slope", body)} }} {DualNumbers.Of(ProgramWriter.Helpers)}",
            DualNumbers.Source
        );
        Assert.True(build.Problems.IsEmpty, string.Join("\n", build.Problems));
        System.Reflection.Assembly assembly = build.Load();
        var model = new StandardModel(assembly.GetType("Models")!, "Body");
        var slope = assembly
            .GetType("Duals.Slopes")!
            .GetMethod("Slope")!
            .CreateDelegate<Func<double[], int[], double[,], double[][], double[], int, double>>();

        int compared = 0;
        double[][] points = StandardModel.Points(program.Seed);
        foreach ((double[] point, Evaluation actual) in points.Zip(Lanewise.Evaluate(model.Create(), points)))
        {
            double[] slopes =
            [
                .. Enumerable
                    .Range(0, StandardModel.Unknowns)
                    .Select(i => slope(StandardModel.Y, StandardModel.K, StandardModel.X, StandardModel.Rows, point, i)),
            ];
            if (!slopes.All(double.IsFinite))
                continue;

            // Rounding errors grow as fast as any other change in the input does, which the gradient measures.
            double expected = model.Call(point, out double derived),
                scale = Scale(slopes);
            if (IsChaotic(model, point, expected, ValueTolerance * scale))
                continue;
            Lanewise.Close(expected, actual.Value, ValueTolerance * scale, "value");
            Lanewise.Close(expected, actual.ValueWithGradient, ValueTolerance * scale, "value with gradient");
            if (double.IsNegativeInfinity(expected))
                continue;

            Lanewise.Close(derived, actual.Quantities[^1], 1e-9 * scale, "derived");
            if (TryCompareGradient(slopes, actual.Gradient))
                compared++;
        }

        return compared;
    }

    /// <summary>
    /// Whether the plain method misses its own value when the unknowns move by one unit of rounding. A long recursion can blow rounding
    /// up and then settle elsewhere, which its final slope does not show.
    /// </summary>
    private static bool IsChaotic(StandardModel model, double[] point, double value, double tolerance)
    {
        double[] beside = [.. point.Select((x, i) => i < StandardModel.Unknowns ? Math.BitIncrement(x) : x)];
        return Math.Abs(model.Call(beside, out _) - value) > tolerance * Math.Max(1, Math.Abs(value));
    }

    private static double Scale(double[] slopes) => 1 + slopes.Max(Math.Abs);

    /// <summary>Requires the gradient to be the slopes. Returns false, having checked nothing, if they are too steep.</summary>
    private static bool TryCompareGradient(double[] slopes, double[] gradient)
    {
        double scale = Scale(slopes);
        if (scale > SteepestCompared)
            return false;

        double tolerance = Math.Min(1e-10 * scale * scale, WidestTolerance);
        for (int i = 0; i < slopes.Length; i++)
            Lanewise.Close(slopes[i], gradient[i], tolerance, $"gradient {i}");
        return true;
    }
}
