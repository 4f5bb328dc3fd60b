using FastSampling.Distributions;
using static FastSampling.Tests.Distributions.Reference;

namespace FastSampling.Tests.Distributions;

/// <summary>Special functions, matrices, processes and differential equations, against mpmath and SciPy.</summary>
public sealed partial class VocabularyModelTests
{
    [Theory]
    [MemberData(nameof(ModelNames), MemberType = typeof(Reference))]
    public void The_value_and_the_gradient_match_at_every_width_and_allocate_nothing(string name)
    {
        // The solvers are asked for 1e-10 a step, or 1e-8 for Robertson's problem.
        double tolerance =
            name == "Robertson" ? 1e-6
            : name.Contains("Doses") || name.Contains("Forced") ? 1e-7
            : 1e-11;
        Reference[] rows = Rows("model", name);
        var plain = typeof(VocabularyModels).GetMethod($"Of{name}")!.CreateDelegate<Func<ReadOnlySpan<double>, double>>();
        var model = (IModel)Activator.CreateInstance(typeof(VocabularyModels).GetNestedType($"Of{name}Model")!)!;

        foreach ((Reference row, double[] found) in rows.Zip(InModelTests.Evaluate(model, [.. rows.Select(row => row.Parameters)])))
        {
            string at = string.Join(", ", row.Parameters);
            Close(row.Values[0], plain(row.Parameters), tolerance * Math.Abs(row.Values[0]), $"plain at {at}");
            Close(row.Values[0], found[0], tolerance * Math.Abs(row.Values[0]), $"model at {at}");
            double largest = row.Values[1..].Max(Math.Abs);
            for (int i = 1; i < found.Length; i++)
                Close(row.Values[i], found[i], tolerance * (10 * Math.Abs(row.Values[i]) + 0.1 * largest), $"slope {i - 1} at {at}");
        }

        double[] gradient = new double[model.Dimension];
        SamplingTests.AssertNoAllocation(() => model.Gradient(rows[0].Parameters, gradient));
    }

    [Fact]
    public void The_edges_of_the_special_functions_are_right()
    {
        const double Never = double.NegativeInfinity;
        Assert.Equal([Never, double.PositiveInfinity, double.NaN, double.NaN], new[] { 0, 1, -0.1, 1.1 }.Select(Special.Logit));
        Assert.Equal([Never, 0, double.NaN], new[] { 0, Never, 0.1 }.Select(Special.Log1mExp));
        Assert.Equal(
            [Never, Never, 2, double.NaN],
            new[] { (1, 1), (Never, Never), (2, Never), (1, 2) }.Select(pair => Special.LogDiffExp(pair.Item1, pair.Item2))
        );
        Assert.Equal([-5, 3, double.NaN, double.NaN], new[] { 0, 1, -0.1, 1.1 }.Select(weight => Special.LogMix(weight, 3, -5)));
        Assert.Equal([0, 1], Special.Softmax([Never, 900]));
        Assert.Equal([double.NaN, Never], [Special.LogBeta(-0.5, 2), Special.LogDeterminant([1, 2, 2, 4])]);
    }

    [Fact]
    public void An_invalid_process_is_NaN()
    {
        double[,] one =
            {
                { 1 },
            },
            minus =
            {
                { -0.01 },
            };
        double[] values =
        [
            GaussianProcess.Matern32([0, 1], 1, -1)[0, 0],
            GaussianProcess.Periodic([0, 1], 1, 1, period: 0)[1, 1],
            HiddenMarkov.LogLikelihood(new double[3, 2], [0.5, 0.5], [0.5, 0.5, 0.5, 0.6]),
            HiddenMarkov.LogLikelihood(new double[3, 2], [0.5, 0.5], [0.5, 0.5, -0.5, 1.5]),
            StateSpace.LogLikelihood(one, [0], one, one, minus, one, one),
        ];
        Assert.All(values, value => Assert.Equal(double.NaN, value));
    }

    [Fact]
    public void A_bad_argument_is_named()
    {
        double[,] wide = new double[2, 3],
            square = new double[2, 2];
        OdeSystem decay = (_, y, slope) => slope[0] = -y[0];
        (string Name, Action Call)[] cases =
        [
            ("values", () => Special.Mean([])),
            ("values", () => Special.StandardDeviation([1])),
            ("destination", () => Special.Softmax([1], new double[2])),
            ("logDensities", () => Special.LogMix([1], [1, 2])),
            ("vector", () => Special.Multiply(wide, [1, 2])),
            ("vector", () => Special.Multiply([1, 2, 3], [1, 2])),
            ("right", () => Special.Multiply(wide, square)),
            ("matrix", () => Special.SolveLower(square, [1])),
            ("matrix", () => Special.LogDeterminant(new double[1, 4])),
            ("logDensities", () => HiddenMarkov.LogLikelihood(wide, [0.5, 0.5], square)),
            ("transition", () => HiddenMarkov.LogLikelihood(square, [0.5, 0.5], [1])),
            ("y", () => StateSpace.LogLikelihood(wide, [0, 0], square, square, square, square, square)),
            ("transition", () => StateSpace.LogLikelihood(square, [0, 0], square, wide, square, square, square)),
            ("system", () => Ode.Solve(null!, [1], 0, [1])),
            ("initial", () => Ode.Solve(decay, [], 0, [1])),
            ("start", () => Ode.Solve(decay, [1], double.NaN, [1])),
            ("times", () => Ode.Solve(decay, [1], 0, [2, 1])),
            ("times", () => Ode.SolveStiff(decay, [1], 0, [-1])),
            ("doses", () => Ode.Solve(decay, [1], 0, [1], [(0.5, 1, 2)])),
            ("doses", () => Ode.Solve(decay, [1], 0, [1], [(0.5, 0, 2), (0.2, 0, 2)])),
            ("relativeTolerance", () => Ode.Solve(decay, [1], 0, [1], relativeTolerance: 0)),
            ("absoluteTolerance", () => Ode.Solve(decay, [1], 0, [1], absoluteTolerance: double.NaN)),
            ("maxSteps", () => Ode.Solve(decay, [1], 0, [1], maxSteps: 0)),
        ];
        Assert.All(cases, item => Assert.Equal(item.Name, Assert.ThrowsAny<ArgumentException>(item.Call).ParamName));
        Assert.Throws<ArgumentException>("times", () => new GrowthModel([2, 1], [], 100));
    }

    [Fact]
    public void A_lane_that_runs_out_of_steps_or_blows_up_is_rejected_alone()
    {
        // y' = r y^2 from 1 is 1 / (1 - r t), so r = 2 reaches infinity, and r = -1e30 needs many steps.
        var model = new GrowthModel([1], [], 60);
        double[][] found = InModelTests.Evaluate(
            model,
            [
                [0.5],
                [2],
                [double.NaN],
                [-1e30],
                [-1],
            ]
        );
        Assert.Equal([2, double.NaN, double.NaN, double.NaN, 0.5], found.Select(result => Math.Round(result[0], 4)));
        Assert.Equal([4, 0.25], [Math.Round(found[0][1], 3), Math.Round(found[4][1], 3)]);
        Assert.Equal(double.NaN, Growth([1], [], 999_999, 2));
    }

    [Fact]
    public void Doses_may_be_data()
    {
        // A dose at the start counts, one at the wanted time does not: y = 2 / (1 - 2 r).
        double[] found = InModelTests.Evaluate(
            new GrowthModel([1], [(0, 0, 1), (1, 0, 50)], 1000),
            [
                [-0.5],
            ]
        )[0];
        Assert.Equal([1, 1], found.Select(value => Math.Round(value, 4)));
    }

    [Fact]
    public void The_gradient_survives_a_long_rest_at_a_steady_state()
    {
        // The state stays at inflow / rate. The slope there is exactly 0, and each interval is far longer than a stable step.
        double[] found = InModelTests.Evaluate(
            new BaselineModel(),
            [
                [3, 2],
            ]
        )[0];
        Assert.Equal([1.5, 0.5, -0.75], found.Select(value => Math.Round(value, 4)));
    }

    // A wrong coefficient lowers the order, and the error control would hide that by taking more steps.
    [Theory]
    [InlineData(false, 5)]
    [InlineData(true, 4)]
    public void The_work_grows_with_the_accuracy_as_the_order_says(bool isStiff, int order)
    {
        double Calls(double tolerance)
        {
            int calls = 0;
            void System(double t, ReadOnlySpan<double> y, Span<double> slope) => (slope[0], calls) = (Math.Cos(t) * y[0] * y[0], calls + 1);
            double[,] y = isStiff
                ? Ode.SolveStiff(System, [0.5], 0, [20], [], tolerance, tolerance)
                : Ode.Solve(System, [0.5], 0, [20], [], tolerance, tolerance);
            Assert.Equal(1 / (2 - Math.Sin(20)), y[0, 0], 100 * tolerance);
            return calls;
        }

        Assert.InRange(Math.Log(1e4) / Math.Log(Calls(1e-11) / Calls(1e-7)), order - 0.3, order + 1);
    }

    [LogDensity]
    private static double Growth([Data] double[] times, [Data] (double, int, double)[] doses, [Data] int limit, double rate) =>
        Ode.Solve((_, y, slope) => slope[0] = rate * y[0] * y[0], [1], 0, times, doses, maxSteps: limit)[0, 0];

    [LogDensity]
    private static double Baseline(double inflow, double rate) =>
        Ode.Solve((_, y, slope) => slope[0] = inflow - rate * y[0], [inflow / rate], 0, [24, 48, 72, 96, 120, 144])[5, 0];
}
