using System.Collections.Immutable;
using System.Globalization;
using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

/// <summary>When the data are read and their expressions run, and what happens if that fails.</summary>
public sealed partial class DataExpressionTests
{
    private static readonly DateOnly Monday = new(2024, 1, 1);

    [Fact]
    public void An_expression_runs_once_for_each_argument_when_the_model_is_built()
    {
        var meter = new Meter();
        var model = new MeteredModel(meter, [1, 2, 3, 4, 5, 6]);
        Assert.Equal(1 + 6, meter.Calls);
        model.Sample(new() { Seed = 1, Draws = 100 });
        Assert.Equal(1 + 6, meter.Calls);
    }

    [Fact]
    public void An_exception_that_the_data_alone_lead_to_comes_from_the_constructor() =>
        Assert.Contains(
            "Rome",
            Assert.Throws<KeyNotFoundException>(() => new RatedModel(new() { ["Oslo"] = 1 }, ["Oslo", "Rome"], "Oslo")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void An_exception_behind_an_unknown_waits_until_a_chain_gets_there()
    {
        var model = new RatedModel(new() { ["Oslo"] = 3 }, ["Oslo"], "Rome");
        Assert.Equal(-3 * 4, model.LogDensity([2]));
        var thrown = Assert.Throws<InvalidOperationException>(() => model.LogDensity([11]));
        Assert.IsType<KeyNotFoundException>(thrown.InnerException);
        Assert.Contains("rates[fallback]", thrown.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_lazy_sequence_is_enumerated_once_and_a_list_is_copied()
    {
        int enumerations = 0;
        IEnumerable<double> Once()
        {
            enumerations++;
            yield return 1;
            yield return 2;
        }

        List<double> list = [3];
        var model = new SequencesModel(Once(), list, [4]);
        list[0] = 100;
        Assert.Equal((-10.0, 1), (model.LogDensity([1]), enumerations));
    }

    [Fact]
    public void Bad_data_are_named()
    {
        static void Names(string expected, Action build) =>
            Assert.Contains(expected, Assert.ThrowsAny<ArgumentException>(build).Message, StringComparison.Ordinal);

        Names("rates is null", () => _ = new RatedModel(null!, [], ""));
        Names("lazy is null", () => _ = new SequencesModel(null!, [], []));
        Names("list[1] is NaN", () => _ = new SequencesModel([], [1, double.NaN], []));
        Names("frozen is null", () => _ = new SequencesModel([], [], default));
        Names("visits[1] is null", () => _ = new VisitsModel([new("a", Monday, 1), null!]));
        Names("visits[0].Fee is NaN", () => _ = new VisitsModel([new("a", Monday, double.NaN)]));
    }

    [Fact]
    public void A_member_that_the_body_ignores_may_hold_anything() =>
        Assert.Equal(-4, new VisitsModel([new("a", Monday, 0) { Extras = null!, Tip = double.NaN }]).LogDensity([2]));

    [Fact]
    public void A_refit_on_lists_text_and_dates_allocates_nothing_and_uses_the_new_data()
    {
        static List<Visit> Week(string place, double fee) =>
            [.. Enumerable.Range(0, 7).Select(day => new Visit(place, Monday.AddDays(day), day == 2 ? null : fee))];

        (List<Visit> first, List<Visit> second) = (Week("a", 1), Week("b", 40));
        VisitsModel.ModelSampler sampler = new VisitsModel(first).CreateSampler(new() { Seed = 1, Threads = 1 });
        double[] draws = new double[sampler.Chains * 200];
        sampler.Fill(draws);
        for (int i = 0; i < 4; i++)
            sampler.Refit(first);

        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Refit(second);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        // Five fees of 40 on days other than Sunday, halved for that place. The posterior's sd is 0.32, and a draw is never 6 away.
        sampler.Fill(draws);
        Assert.InRange(draws.Average(), 20 - 6 * 0.32, 20 + 6 * 0.32);
    }

    [Fact]
    public void A_checkpoint_knows_the_text_and_dates_of_its_data()
    {
        static Sampler Of(string place, int day) => new VisitsModel([new(place, Monday.AddDays(day), 1)]).CreateSampler(new() { Seed = 1 });

        string path = Path.GetTempFileName();
        try
        {
            Sampler sampler = Of("a", 0);
            sampler.Fill(new double[sampler.Chains]);
            sampler.SaveCheckpoint(path);
            Of("a", 0).LoadCheckpoint(path);
            Assert.All([Of("b", 0), Of("a", 1)], other =>
                Assert.Contains(
                    "other data",
                    Assert.Throws<InvalidDataException>(() => other.LoadCheckpoint(path)).Message,
                    StringComparison.Ordinal
                )
            );
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData("ThrowIfNegative(a)", -0.5, 0.0)]
    [InlineData("ThrowIfNegative(a * -0.0)", 1.0, -1.0)]
    [InlineData("ThrowIfNegativeOrZero(a)", 0.0, 0.5)]
    [InlineData("ThrowIfZero(a)", 0.0, -0.5)]
    [InlineData("ThrowIfEqual(a, 2)", 2.0, 1.0)]
    [InlineData("ThrowIfNotEqual(a, 2)", 1.0, 2.0)]
    [InlineData("ThrowIfLessThan(Log(a), 0)", -1.0, 1.0)]
    [InlineData("ThrowIfLessThanOrEqual(a, 2)", 2.0, 3.0)]
    [InlineData("ThrowIfGreaterThan(Log(a), 0)", 2.0, -1.0)]
    [InlineData("ThrowIfGreaterThanOrEqual(a, 2)", 2.0, 1.0)]
    public void A_guard_throws_where_the_method_does(string guard, double refused, double accepted)
    {
        var model = new StandardModel(StandardModel.Compile($"ArgumentOutOfRangeException.{guard}; return b;", out _), "Body");
        static double[] At(double a) => [a, 7, 0, 0, 0, 0, 0, 0, 0];
        var plain = Assert.Throws<ArgumentOutOfRangeException>(() => model.Call(At(refused), out _));
        Assert.Equal(
            plain.ParamName,
            Assert.Throws<ArgumentOutOfRangeException>(() => Lanewise.Evaluate(model.Create(), [At(refused)])).ParamName
        );
        Assert.Equal(model.Call(At(accepted), out _), Lanewise.Evaluate(model.Create(), [At(accepted)])[0].Value);
    }

    [Fact]
    public void A_model_without_a_gradient_takes_the_same_data_and_says_that_it_has_none()
    {
        var model = new UndifferentiatedModel([new("a", Monday, 3)], Enumerable.Range(0, 2).Select(i => 1.0 * i), "12", null);
        Assert.Equal(-(2 - 3 - 1 - 12) * (2 - 3 - 1 - 12), model.LogDensity([2]), 1e-9);
        Assert.Contains(model.Sample(new() { Seed = 1 }).Warnings, warning => warning.Contains("no gradient", StringComparison.Ordinal));
    }

    [LogDensity]
    private static double Metered([Data] IMeter meter, [Data] double[] y, double mu) =>
        y.Sum(value => Normal.LogPdf(meter.Read(value), mu, meter.Read(y.Length)));

    [LogDensity]
    private static double Rated([Data] Dictionary<string, double> rates, [Data] string[] places, [Data] string fallback, double x) =>
        -places.Sum(place => rates[place] * x * x) + (x > 10 ? rates[fallback] : 0);

    [LogDensity]
    private static double Sequences(
        [Data] IEnumerable<double> lazy,
        [Data] List<double> list,
        [Data] ImmutableArray<double> frozen,
        double x
    ) => -lazy.Concat(list).Concat(frozen).Sum(value => value * x * x);

    [LogDensity]
    private static double Visits([Data] List<Visit> visits, double mu)
    {
        double lp = 0;
        foreach (Visit visit in visits)
        {
            if (visit.Fee is double fee && visit.Day.DayOfWeek != DayOfWeek.Sunday)
                lp -= Math.Pow(mu - (visit.Place == "b" ? fee / 2 : fee), 2);
        }

        return lp;
    }

#pragma warning disable FSM012
    [LogDensity]
    private static double Undifferentiated(
        [Data] IReadOnlyList<Visit> visits,
        [Data] IEnumerable<double> lazy,
        [Data] string text,
        [Data] double[]? absent,
        double x
    ) =>
        -Math.Pow(
            Math.BitIncrement(x) - (visits[0].Fee ?? 0) - lazy.Sum() - int.Parse(text, CultureInfo.InvariantCulture) - (absent?[0] ?? 0),
            2
        );
#pragma warning restore FSM012

    private sealed record Visit(string Place, DateOnly Day, double? Fee)
    {
        public List<double> Extras { get; init; } = [];

        public double? Tip { get; init; }
    }

    private interface IMeter
    {
        double Read(double value);
    }

    private sealed class Meter : IMeter
    {
        public int Calls { get; private set; }

        public double Read(double value)
        {
            Calls++;
            return value;
        }
    }
}
