namespace FastSampling.Tests.Generators;

/// <summary>Loops whose exponentials and logarithms are computed a block of rows ahead.</summary>
public sealed class FissionTests
{
    private const string EachRow = "for (int i = 0; i < y.Length; i++)",
        Logit = "Bernoulli.LogitLogPmf(y[i] > 0, a * (x[i, 0] - b) + v[k[i]])";

    private static readonly Dictionary<string, (bool IsSplit, string Body)> Loops = new()
    {
        ["Logit"] = (true, $"{EachRow} lp += {Logit};"),
        ["Mixture"] = (true, $"{EachRow} lp += Special.LogSumExp(Normal.LogPdf(y[i], a, Exp(b)), Normal.LogPdf(y[i], v[0], Exp(v[1])));"),
        ["OneInsideAnother"] = (true, $"{EachRow} lp += Weibull.LogPdf(1 + y[i], 2 + a, Exp(b * Tanh(v[0] * x[i, 0])));"),
        ["UnderAMask"] = (true, "if (a > b) foreach (double t in y) lp += Special.LogSumExp(Normal.LogPdf(t, a, 2 + b), t * b);"),
        ["CarriedState"] = (true, $"{EachRow} lp = 0.5 * lp * Sin(lp) + {Logit};"),
        ["Stored"] = (true, $"var t = new double[y.Length]; {EachRow} t[i] = {Logit}; {EachRow} lp += t[i] * t[i / 2];"),
        ["ChoiceByAnUnknown"] = (true, $"{EachRow} lp += Bernoulli.LogitLogPmf(y[i] > 0, x[i, 0] * (x[i, 1] > a ? a : b));"),
        ["NeedsTheRowBefore"] = (false, $"{EachRow} lp = a * y[i] * Exp(-lp * lp) + b * x[i, 0] / (2 + a * y[i]);"),
        ["ReadsWhatItWrites"] = (false, $"var t = new double[5]; {EachRow} t[k[i]] = Tanh(t[i % 5] + a) / (2 + b * y[i]) + a; lp = t[1];"),
    };

    public static TheoryData<string> Names => [.. Loops.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_loop_agrees_with_the_method_across_the_ends_of_its_blocks(string name)
    {
        Type container = StandardModel.Compile($"double lp = 0; {Loops[name].Body} return lp;", out string generated);

        Assert.Equal(Loops[name].IsSplit, generated.Contains("buffer_", StringComparison.Ordinal));
        foreach (int rows in (int[])[0, 1, 31, 32, 33, 100])
            new StandardModel(container, "Body", StandardData.Of(rows, 5, random => random.NextDouble())).Verify();
    }
}
