using System.Globalization;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Results;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Results;

// Null: four independent normal chains of 1,000. R-hat passes 1.01 only if a chi-squared on 7 degrees passes 77, and an ESS
// near 4,000 would have to fall below 400, so the rate of false alarms is under 1e-9.
public class WarningTests
{
    private static readonly ModelLayout Layout = new([
        new Parameter("mu", ParameterKind.Real),
        new Parameter("L", ParameterKind.CholeskyCorrelation, 2),
        new Parameter("k", ParameterKind.Discrete, upper: 3),
        new Parameter("total", ParameterKind.Derived),
    ]);

    [Fact]
    public void A_healthy_run_has_none() => Assert.Empty(Healthy(["a", "b"]).Warnings);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Quantities_that_may_rightly_be_constant_raise_no_alarm(bool knowsModel)
    {
        Posterior posterior = Healthy(Layout.Names, run: new RunInfo { Layout = knowsModel ? Layout : null });
        Array.Fill(Column(posterior, "L[0,0]"), 1);
        Array.Fill(Column(posterior, "L[0,1]"), 0);
        Array.Fill(Column(posterior, "k"), 2);
        Array.Fill(Column(posterior, "total"), 1);
        Array.Fill(Column(posterior, "total"), Math.BitDecrement(1), 0, 300);
        Assert.Empty(posterior.Warnings);
        Assert.Equal(double.NaN, posterior["L[0,1]"].RHat);
    }

    [Theory]
    [InlineData("mu")]
    [InlineData("L[1,0]")]
    [InlineData("L[1,1]")]
    public void A_continuous_unknown_that_never_moves_is_named(string name)
    {
        Posterior posterior = Healthy(Layout.Names, run: new RunInfo { Layout = Layout });
        Array.Fill(Column(posterior, name), 0.5);
        Assert.StartsWith($"{name} never moved", Assert.Single(posterior.Warnings));
    }

    [Fact]
    public void Chains_stuck_at_one_point_are_reported_though_every_diagnostic_is_NaN() =>
        Assert.StartsWith("Chains 0 and 1 never moved", Assert.Single(Posterior.FromDraws(["a", "b"], new double[400], 2).Warnings));

    [Fact]
    public void One_stuck_chain_is_named_by_its_number()
    {
        Posterior posterior = Healthy(["a"], run: new RunInfo { FirstChain = 8 });
        posterior.Table.Chain(0, 2).Clear();
        posterior.Statistics.Chain((int)DrawStatistic.LogDensity, 2).Clear();
        Assert.StartsWith("Chain 10 never moved", posterior.Warnings[0]);
    }

    [Fact]
    public void Disagreeing_chains_are_listed_worst_first()
    {
        Posterior posterior = Healthy([.. Enumerable.Range(0, 9).Select(i => $"z[{i}]")]);
        for (int column = 1; column < 9; column++)
        {
            foreach (ref double draw in posterior.Table.Chain(column, 0))
                draw += column == 4 ? 9 : 1;
        }

        Assert.Matches(@"^R-hat is above 1.01 for z\[4\] .* and 3 more\. .*Raise Draws", posterior.Warnings[0]);
        Assert.Contains("(ESS) is below 400", posterior.Warnings[1]);
        Assert.DoesNotContain("z[0]", string.Concat(posterior.Warnings));
    }

    [Fact]
    public void Faults_of_the_sampler_each_say_what_to_do()
    {
        Posterior posterior = Healthy(
            ["a", "b"],
            run: new RunInfo { MaxDepth = 5, Findings = [Finding.Of(FindingCodes.DebugBuild, "A Debug build.")] }
        );
        posterior.Statistics.Chain((int)DrawStatistic.Divergent, 1)[..12].Fill(1);
        posterior.Statistics.Chain((int)DrawStatistic.TreeDepth, 0).Fill(5);
        posterior.Statistics.Chain((int)DrawStatistic.Energy, 3).Sort();
        posterior.Table[1, 0, 5] = double.NaN;
        Assert.Collection(
            posterior.Warnings,
            warning => Assert.Matches(@"^12 of 4,000 draws \(0.3%\) ended in a divergence.*TargetAcceptance", warning),
            warning => Assert.StartsWith("Some draws of b are NaN", warning),
            warning => Assert.StartsWith("E-BFMI is below 0.3 in chain 3", warning),
            warning => Assert.Matches("^1,000 of 4,000 draws .* tree depth of 5.*MaxTreeDepth", warning),
            warning => Assert.Equal("A Debug build.", warning)
        );
    }

    [Fact]
    public void The_printed_table_is_aligned_in_any_culture_and_followed_by_the_warnings()
    {
        double[] draws = [.. Enumerable.Range(0, 5).SelectMany(i => new[] { i - 3.0, 5000 + i / 100.0, i * 1e-12, 0 })];
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" } };
        string[] lines = Posterior.FromDraws(["mu", "offset[10]", "tiny", "zero"], draws, 1).ToString().Split(Environment.NewLine);
        CultureInfo.CurrentCulture = before;

        Assert.Equal("1 chain of 5 draws", lines[0]);
        Assert.All(lines[2..7], line => Assert.Equal(lines[2].Length, line.Length));
        Assert.Matches(@"^mu +-1\.00 +NaN +1\.58 +-2\.80 +-1\.00 +0\.80 ", lines[3]);
        Assert.Matches(@"^offset\[10\] +5000\.0200 +NaN +0\.0158 ", lines[4]);
        Assert.Matches(@"^tiny +2\.00e-12 ", lines[5]);
        Assert.Matches("^zero +0 +NaN +0 ", lines[6]);
        Assert.StartsWith("Warning: With 5 draws", lines[8]);
    }

    [Fact]
    public void Threads_do_not_change_the_summary()
    {
        string[] names = [.. Enumerable.Range(0, 260).Select(i => $"z[{i}]")];
        Assert.Equal(
            Healthy(names, run: new RunInfo { Threads = 1 }).ToString(),
            Healthy(names, run: new RunInfo { Threads = 4 }).ToString()
        );
    }

    private static double[] Column(Posterior posterior, string name) => posterior.Table.Column(posterior.ColumnOf(name));
}
