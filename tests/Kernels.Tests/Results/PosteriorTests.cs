using FastSampling.Results;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Results;

public class PosteriorTests
{
    private static readonly RunInfo Run = new()
    {
        Seed = 7,
        CodeHash = 1,
        DataHash = 2,
        Method = "nuts",
    };

    [Fact]
    public void Draws_are_taken_in_the_layout_of_Fill()
    {
        Posterior posterior = Posterior.FromDraws(["a", "b"], [.. Enumerable.Range(0, 240).Select(i => (double)i)], chains: 3);
        Assert.Equal((3, 40), (posterior.Chains, posterior.DrawsPerChain));
        Assert.Equal(Enumerable.Range(0, 40).Select(draw => 6.0 * draw + 5), posterior.Draws("b", 2).ToArray());
        Assert.True(posterior.Statistic(DrawStatistic.Energy, 0).IsEmpty);
    }

    [Fact]
    public void A_table_keeps_each_chain_when_it_grows_or_shrinks()
    {
        var table = new DrawTable(
            [
                [1, 2, 3, 4, 5, 6],
            ],
            chains: 2,
            length: 3
        );
        table.Resize(2);
        Assert.Equal([1, 2, 4, 5], table.Column(0));
        table.Resize(3);
        Assert.Equal([1, 2, 0, 4, 5, 0], table.Column(0));
    }

    [Fact]
    public void Bad_arguments_are_explained()
    {
        Posterior posterior = Healthy(["mu", "z[0]", "z[1]"], draws: 5);
        Assert.EndsWith("no quantity 'z'. It has: mu, z[0] to z[1].", Assert.Throws<KeyNotFoundException>(() => posterior["z"]).Message);
        Assert.Throws<ArgumentOutOfRangeException>("chain", () => posterior.Draws("mu", 4).Length);
        Assert.Throws<ArgumentException>("draws", () => Posterior.FromDraws(["a", "b"], new double[7], 1));
        Assert.Throws<ArgumentException>("names", () => Posterior.FromDraws(["a", "a"], [], 1));
        Assert.Throws<ArgumentException>("names", () => Posterior.FromDraws(["a\nb"], [], 1));
        Assert.Throws<ArgumentException>("names", () => Posterior.FromDraws([], [], 1));
    }

    [Fact]
    public void Parts_of_a_run_merge_in_order_of_chain_number()
    {
        Posterior late = Healthy(
            ["a", "b"],
            3,
            10,
            Run with
            {
                FirstChain = 2,
                Findings = [Finding.Of(FindingCodes.DebugBuild, "Shared."), Finding.Of(FindingCodes.TimeLimit, "Late.")],
                WarmupLogDensity =
                [
                    [2],
                    [3],
                    [4],
                ],
            },
            seed: 1
        );
        Posterior early = Healthy(
            ["a", "b"],
            2,
            10,
            Run with
            {
                Findings = [Finding.Of(FindingCodes.DebugBuild, "Shared.")],
                WarmupLogDensity =
                [
                    [0],
                    [1],
                ],
            },
            seed: 2
        );
        Posterior merged = Posterior.Merge(late, early);
        Assert.Equal([0, 1, 2, 3, 4], merged.ChainNumbers);
        Assert.Equal((7, "nuts"), (merged.Seed, merged.Method));
        Assert.Equal([.. early.Draws("b"), .. late.Draws("b")], merged.Draws("b"));
        Assert.Equal(late.Statistic(DrawStatistic.Energy, 1), merged.Statistic(DrawStatistic.Energy, 3));
        Assert.Equal([0, 1, 2, 3, 4], merged.Run.WarmupLogDensity!.Select(trace => trace[0]));
        Assert.Equal(["Shared.", "Late."], merged.Run.Findings.Select(finding => finding.Message));
    }

    [Fact]
    public void Runs_with_their_own_seeds_are_numbered_afresh_and_keep_their_divergences()
    {
        Posterior first = Healthy(["a", "b"], 2, 10, Run),
            second = Posterior.FromDraws(["b", "a"], Healthy(["x"], 4, 10, seed: 3).Draws("x"), 2);
        first.Statistics[(int)DrawStatistic.Divergent, 1, 3] = 1;
        Posterior merged = Posterior.Merge(first, second);
        Assert.Equal([0, 1, 2, 3], merged.ChainNumbers);
        Assert.Equal((null, null, 1), (merged.Seed, merged.Method, merged.Divergences));
        Assert.Equal(second.Draws("a", 1), merged.Draws("a", 3));
    }

    [Fact]
    public void Parts_that_do_not_belong_together_are_refused()
    {
        RunInfo next = Run with { FirstChain = 2 };
        Assert.Contains("different models", Refusal(["a"], 10, next with { CodeHash = 9 }));
        Assert.Contains("different data", Refusal(["a"], 10, next with { DataHash = 9 }));
        Assert.Contains("'b' is in part 1 but not in part 0", Refusal(["a", "b"], 10, next));
        Assert.Contains("10 draws in part 0 and 9 in part 1", Refusal(["a"], 9, next));
        Assert.Contains("Chain 1 of one run is in both", Refusal(["a"], 10, Run with { FirstChain = 1 }));
        Assert.Throws<ArgumentException>("parts", () => Posterior.Merge());

        static string Refusal(string[] names, int draws, RunInfo run) =>
            Assert
                .Throws<ArgumentException>(() => Posterior.Merge(Healthy(["a"], 2, 10, Run), Healthy(names, 2, draws, run, seed: 2)))
                .Message;
    }
}
