using System.Linq.Expressions;
using System.Reflection;
using FastSampling.Distributions;
using static FastSampling.Tests.Distributions.Reference;

namespace FastSampling.Tests.Distributions;

/// <summary>The log tails and the moments against mpmath, as plain C# and as the generator compiles them.</summary>
public sealed class TailTests
{
    private static readonly string[] Functions = ["LogCdf", "LogComplementaryCdf"];

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void Log_tails_and_their_gradients_match_mpmath(string name) => Assert.All(Rows("tail", name), row =>
        {
            double[] arguments = [row.Values[0], .. row.Parameters];
            for (int side = 0; side < 2; side++)
            {
                double expected = row.Values[1 + side];
                double[] slopes = row.Values.AsSpan(3 + side * arguments.Length, arguments.Length).ToArray();

                // The effect of rounding each argument a few times, which is also the size of the terms that make up a slope.
                double sensitivity = arguments.Zip(slopes, (argument, slope) => slope == 0 ? 0 : Math.Abs(argument * slope)).Sum();
                double relative = name switch
                {
                    "BetaBinomial" => 2e-11,
                    "TruncatedNormal" => 2e-11 + AccuracyTests.PlainSumError(row),
                    _ => 2e-12,
                };
                double tolerance = relative * Math.Abs(expected) + 1e-15 * sensitivity + 1e-307;
                Close(expected, CallStatic(name, Functions[side], arguments), tolerance, Functions[side]);

                double[] found = Evaluate(name, side, arguments, out int data);
                Close(expected, found[0], tolerance, "model");
                for (int i = data; i < arguments.Length; i++)
                {
                    double unit = arguments[i] == 0 ? 1 : Math.Abs(arguments[i]);
                    double allowed =
                        (1e-8 + 1e-15 * sensitivity) * Math.Abs(slopes[i]) + 1e-11 * (Math.Abs(expected) + sensitivity) / unit + 1e-300;
                    Close(slopes[i], found[1 + i - data], allowed, $"{Functions[side]}, slope {i}");
                }
            }

            double cdf = Math.Exp(row.Values[1]);
            Close(
                cdf,
                CallStatic(name, "Cdf", arguments),
                (name == "TruncatedNormal" ? 1e-9 : 2e-11) * cdf + 1e-15 * cdf * Math.Abs(row.Values[0] * row.Values[3]) + 1e-300,
                "Cdf"
            );
        });

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void Moments_keep_their_gradient_in_a_model(string name) => Assert.All(Rows("moments", name), row =>
        {
            for (int part = 2; part < 4; part++)
            {
                double Plain(double[] parameters)
                {
                    dynamic distribution = Make(name, parameters);
                    return part == 2 ? distribution.Mean : distribution.StandardDeviation;
                }

                // AccuracyTests holds the plain moments to SciPy's, so their differences are an independent slope.
                double expected = Plain(row.Parameters);
                double[] found = Evaluate(name, part, [1, .. row.Parameters], out int data);
                Close(expected, found[0], 1e-10 * Math.Abs(expected) + 1e-15, part);
                for (int i = Math.Max(data - 1, 0); i < row.Parameters.Length && double.IsFinite(expected); i++)
                {
                    double at = row.Parameters[i],
                        step = 1e-7 * (at == 0 ? 1 : Math.Abs(at));
                    double Shifted(double shift) => Plain([.. row.Parameters[..i], at + shift, .. row.Parameters[(i + 1)..]]);
                    double slope = double.IsFinite(at) ? (Shifted(step) - Shifted(-step)) / (2 * step) : 0;
                    double noise = double.IsFinite(at) ? 1e-12 * (Math.Abs(expected) + 1e-3) / step : 0;
                    Close(slope, found[2 + i - data], 1e-5 * Math.Abs(slope) + noise, $"part {part}, slope {i}");
                }
            }
        });

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void The_tails_are_certain_beyond_the_support(string name)
    {
        double[] parameters = Rows("moments", name)[0].Parameters;
        bool isCount = TypeOf(name).IsAssignableTo(typeof(IDiscreteDistribution));
        double[] Tails(double x) => [.. Functions.Select(function => CallStatic(name, function, [x, .. parameters]))];

        Assert.Equal([double.NegativeInfinity, 0], Tails(isCount ? -1 : double.NegativeInfinity));
        if (!isCount)
            Assert.Equal([0, double.NegativeInfinity, double.NaN, double.NaN], [.. Tails(double.PositiveInfinity), .. Tails(double.NaN)]);
    }

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void A_density_over_a_span_is_the_sum(string name)
    {
        Reference[] rows = [.. Rows("point", name).GroupBy(row => string.Join(' ', row.Parameters)).First()];
        MethodInfo generic = TypeOf(name).GetMethods().Single(method => method.IsGenericMethod);
        MethodInfo method = generic.MakeGenericMethod(generic.Name == "LogPmf" ? typeof(int) : typeof(double));

        // A span cannot be boxed, so an expression makes the call.
        ParameterInfo[] parameters = method.GetParameters();
        Array values =
            method.Name == "LogPmf" ? Array.ConvertAll(rows, row => (int)row.Values[0]) : Array.ConvertAll(rows, row => row.Values[0]);
        object[] arguments = [values, .. rows[0].Parameters];
        var call = Expression.Call(
            method,
            arguments.Zip(parameters, (value, parameter) => Expression.Convert(Expression.Constant(value), parameter.ParameterType))
        );
        Func<double> sum = Expression.Lambda<Func<double>>(call).Compile();

        double expected = rows.Sum(row => row.Values[1]);
        Close(expected, sum(), 1e-11 * rows.Sum(row => 1 + Math.Abs(row.Values[1])));
        SamplingTests.AssertNoAllocation(() => sum());
    }

    [Fact]
    public void Lanes_that_take_different_branches_do_not_disturb_each_other()
    {
        foreach (
            (string name, IModel model) in (ReadOnlySpan<(string, IModel)>)
                [("Gamma", new TailModels.OfGammaModel(0)), ("Beta", new TailModels.OfBetaModel(1))]
        )
        {
            double[][] points =
            [
                [double.NaN, 1, 1],
                [0.5, -1, double.NaN],
                .. Rows("tail", name).Select(row => (double[])[row.Values[0], .. row.Parameters]),
            ];
            Assert.Equal(points.Select(point => InModelTests.Evaluate(model, [point])[0]), InModelTests.Evaluate(model, points));
        }
    }

    [Fact]
    public void A_truncation_written_with_instances_has_its_gradient()
    {
        // With shape 1 both are exponential. The gamma's slope by its shape is exp(2) E1(2) + log 2 + Euler's constant.
        double[] found = InModelTests.Evaluate(
            new TailModels.DraftsModel(1),
            [
                [1, 2],
            ]
        )[0];
        Assert.Equal(-2.5 + Math.Log(0.5), found[0], 1e-14);
        Assert.Equal(0.3613286168882226 + Math.Log(2) + 0.5772156649015329 + 0.5 * Math.Log(2) - Math.Sqrt(2 / Math.PI), found[1], 1e-13);
        Assert.Equal(-1 + 0.25, found[2], 1e-13);
    }

    [Fact]
    public void An_interval_that_is_the_whole_support_adds_nothing_to_the_gradient() =>
        Assert.Equal(
            [6, 3, 2],
            InModelTests.Evaluate(
                new TailModels.CensoredModel(0, double.PositiveInfinity),
                [
                    [2, 3],
                ]
            )[0]
        );

    [Fact]
    public void A_moment_is_NaN_in_a_model_for_any_invalid_parameter() =>
        Assert.All(["Normal", "LogNormal", "Gamma", "Beta"], name => Assert.Equal(double.NaN, Evaluate(name, 2, [1, 1, -1], out _)[0]));

    [Fact]
    public void The_density_of_an_angle_repeats()
    {
        Assert.Equal(VonMises.LogPdf(0.5, 3, 2), VonMises.LogPdf(0.5 + 4 * Math.PI, 3, 2), 1e-13);
        Assert.Equal(-Math.Log(2 * Math.PI), new VonMises(0, 0).LogPdf(9), 1e-15);
    }

    [Fact]
    public void Cutpoints_must_increase()
    {
        Assert.Throws<ArgumentOutOfRangeException>("cutpoints", () => new OrderedLogistic(0, [1, 1]));
        Assert.Throws<ArgumentOutOfRangeException>("cutpoints", () => new OrderedProbit(0, [double.NaN]));
        Assert.All([OrderedLogistic.LogPmf(0, 0, [1, 3, 2]), OrderedProbit.LogCdf(0, 0, [1, 3, 2])], value =>
            Assert.Equal(double.NaN, value)
        );
        Assert.Equal([0, double.NegativeInfinity], [OrderedLogistic.LogPmf(0, 1, []), OrderedProbit.LogPmf(2, 0, [1])]);
    }

    private static double[] Evaluate(string name, int part, double[] arguments, out int data)
    {
        data = typeof(TailModels).GetMethod($"Of{name}")!.GetParameters().Count(parameter => parameter.ParameterType == typeof(int)) - 1;
        Type type = typeof(TailModels).GetNestedType($"Of{name}Model")!;
        var model = (IModel)Activator.CreateInstance(type, [part, .. arguments[..data].Select(value => (object)(int)value)])!;
        return InModelTests.Evaluate(model, [arguments[data..]])[0];
    }
}
