using FastSampling.CompilerServices;
using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

/// <summary>Sums whose rows repeat, or separate into data and unknowns.</summary>
public sealed partial class CountedRowTests
{
    private const string EachRow = "for (int i = 0; i < y.Length; i++)";

    // Each with the most groups that it may need, where k has five values, x only zeros and ones in five columns, and y is continuous.
    private static readonly Dictionary<string, (int Groups, string Body)> Sums = new()
    {
        ["Bernoulli"] = (2, $"{EachRow} lp += Bernoulli.LogPmf(k[i] % 2, Special.Logistic(a));"),
        ["BernoulliLogit"] = (2, $"{EachRow} lp += Bernoulli.LogitLogPmf(y[i] > 0, a);"),
        ["Poisson"] = (2, $"{EachRow} lp += Poisson.LogPmf(k[i] * i % 50, 2 + a);"),
        ["Exposure"] = (10, $"{EachRow} lp += Poisson.LogPmf(i % 7, (1 + y[i]) * Exp(v[k[i]]));"),
        ["Offset"] = (10, $"{EachRow} lp += Poisson.LogMeanLogPmf(i % 7, Log(1 + y[i]) + a + v[k[i]]);"),
        ["Gamma"] = (5, $"{EachRow} lp += Gamma.LogPdf(1 + y[i], Exp(a), Exp(v[k[i]]));"),
        ["Hurdle"] = (2, $"{EachRow} lp += y[i] < 0 ? -Special.Softplus(a) : -Special.Softplus(-a) + Gamma.LogPdf(y[i], Exp(b), 2 + a);"),
        ["LogNormalScales"] = (6, $"{EachRow} if (y[i] > 0) lp += LogNormal.LogPdf(y[i], k[i] > 1 ? a : b, Exp(v[k[i]]));"),
        ["UnderAFlag"] = (2, $"if (y.Length > 1) {EachRow} lp += Bernoulli.LogitLogPmf(y[i] > 0, a);"),
        ["Dummies"] = (64, $"{EachRow} lp += Bernoulli.LogitLogPmf(y[i] > 0, Special.Dot(x, i, v));"),
        ["Recorded"] = (5, $"{Recorded} for (int i = 0; i < y.Length; i++) d += i * logLik[i];"),
        ["ArrayInEachRow"] = (
            5,
            $"{EachRow} {{ var e = new double[v.Length]; for (int j = 0; j < e.Length; j++) e[j] = k[i] * v[j]; "
                + "lp += Special.LogSumExp(e); }"
        ),
        ["InnerLoop"] = (2, $"foreach (double slope in v) {EachRow} lp += Bernoulli.LogitLogPmf(y[i] > 0, a * slope);"),
        ["TwoSums"] = (5, $"double other = b; {EachRow} {{ lp += y[i] * Sin(v[k[i]]); other += Cos(k[i] * a); }} lp *= Sin(other);"),
    };

    private const string Recorded =
        $"var logLik = new double[y.Length]; {EachRow} {{ double term = Sin(k[i] * a); logLik[i] = term; lp += term; }}";

    public static TheoryData<string> Names => [.. Sums.Keys];

    [LogDensity]
    public static double Spread(
        [Data] double[] y,
        [Data] int[] group,
        [Size(2)] ReadOnlySpan<double> mean,
        [Size(2)] ReadOnlySpan<double> sd
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], mean[group[i]], sd[group[i]]);
        return lp;
    }

    [LogDensity]
    public static double Pointwise([Data] int[] k, double logit, [Size(nameof(k))] Span<double> logLik)
    {
        double lp = 0;
        for (int i = 0; i < k.Length; i++)
        {
            logLik[i] = Bernoulli.LogitLogPmf(k[i], logit);
            lp += logLik[i];
        }

        return lp;
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_sum_needs_only_a_few_groups_and_agrees_with_the_method(string name)
    {
        Type container = StandardModel.Compile($"double lp = 0; {Sums[name].Body} return lp;", out _);
        foreach (int rows in (int[])[0, 1, 4, 600])
        {
            var model = new StandardModel(container, "Body", StandardData.Of(rows, 5, random => random.Next(2)));
            model.Verify();
            if (rows == 600)
                Assert.InRange(GroupsOf(model.Create()), 1, Sums[name].Groups);
        }
    }

    [Fact]
    public void Each_row_keeps_its_own_log_likelihood()
    {
        int[] k = [.. Enumerable.Range(0, 50).Select(i => i % 3 / 2)];
        IModel model = new PointwiseModel(k);
        Evaluation actual = Lanewise.Evaluate(
            model,
            [
                [Math.Log(3), .. new double[50]],
            ]
        )[0];

        Assert.Equal(2, GroupsOf(model));
        Lanewise.Close(16 * Math.Log(0.75) + 34 * Math.Log(0.25), actual.Value, 1e-14, "value");
        Lanewise.Close(16 - 50 * 0.75, actual.Gradient[0], 1e-14, "slope");
        for (int i = 0; i < k.Length; i++)
            Lanewise.Close(Math.Log(k[i] == 1 ? 0.75 : 0.25), actual.Quantities[1 + i], 1e-14, $"logLik[{i}]");
    }

    [Fact]
    public void Rows_that_are_all_distinct_are_left_as_they_are()
    {
        Type container = StandardModel.Compile($"double lp = 0; {EachRow} lp += Sin(a * y[i]); return lp;", out _);
        var model = new StandardModel(container, "Body", StandardData.Of(100, 5, _ => 0));
        model.Verify();
        Assert.Equal(0, GroupsOf(model.Create()));
    }

    /// <summary>Near 1e9 a double is good to 1e-7, which is 1e-4 of these residuals.</summary>
    [Theory]
    [InlineData(1e9, 1e-3, 1e-6)]
    [InlineData(0, 1e200, 1e-13)]
    [InlineData(0, 1e-200, 1e-13)]
    public void Uncentred_and_extreme_data_keep_their_spread(double centre, double scale, double tolerance)
    {
        var random = new Random(1);
        int[] group = [.. Enumerable.Range(0, 5000).Select(_ => random.Next(2))];
        double[] y = [.. group.Select(_ => centre + scale * (random.NextDouble() - 0.5))];
        double[] point = [centre, centre, scale, 2 * scale];
        double expected = Spread(y, group, point.AsSpan(..2), point.AsSpan(2..));
        Lanewise.Close(expected, new SpreadModel(y, group).LogDensity(point), tolerance, "value");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void An_infinite_datum_gives_what_the_method_does(int row)
    {
        double[] y = [.. Enumerable.Range(0, 40).Select(i => i == row ? double.PositiveInfinity : i)];
        Assert.Equal(double.NegativeInfinity, new SpreadModel(y, new int[40]).LogDensity([0, 0, 1, 1]));
    }

    [Fact]
    public void Rows_beyond_the_room_for_keys_still_join_the_earlier_groups()
    {
        const int KeyLength = 1 << 12,
            Kept = 1 << 9;
        var (counter, heap) = (new RowCounter(0), new DataHeap());
        counter.Clear();
        for (int row = 0; row < 4 * (Kept + 10); row++)
        {
            for (int i = 0; i < KeyLength; i++)
                counter.AddKey(row % (Kept + 10));
            counter.EndRow();
        }

        int table = counter.Finish(heap);
        Assert.Equal([(40, 1.0), (Kept, 4.0)], Runs(heap, table));
    }

    private static (int Groups, double Size)[] Runs(DataHeap heap, int table) =>
        [.. Enumerable.Range(0, Whole(heap, table)).Select(run => (Whole(heap, table + 2 + 3 * run), heap[table + 3 + 3 * run]))];

    private static int Whole(DataHeap heap, int address) => (int)BitConverter.DoubleToInt64Bits(heap[address]);

    /// <summary>The groups in the model's only table, or in the first of its directory.</summary>
    private static int GroupsOf(IModel model)
    {
        DataHeap heap = model.Compiled.Heap;
        System.Reflection.FieldInfo field = model
            .Compiled.GetType()
            .GetFields(System.Reflection.BindingFlags.NonPublic | System.Reflection.BindingFlags.Instance)
            .Single(field => field.Name is "groups_r0" or "tables_r0");
        int address = (int)field.GetValue(model.Compiled)!;
        return Runs(heap, field.Name == "tables_r0" ? Whole(heap, address) : address).Sum(run => run.Groups);
    }
}
