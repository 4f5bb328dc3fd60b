namespace FastSampling.Posteriors;

// A right fit is judged wrong about once in 100,000, and each target takes one or two. A sound fit may warn on one seed in a hundred,
// so a target fails only if it warns on two.
public class KnownTargetTests
{
    private static readonly Dictionary<string, KnownTarget> Targets = KnownTarget.All.ToDictionary(target => target.Name);

    public static TheoryData<string> Names => [.. Targets.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_fit_is_right_and_has_no_warning(string name)
    {
        Outcome outcome = Targets[name].Fit(1);
        if (outcome.Verdict == Verdict.Warned)
            outcome = Targets[name].Fit(2);

        Assert.True(outcome.Verdict == Verdict.Right, outcome.ToString());
    }

    // Slice sampling learns no coordinates. The warning comes on most seeds.
    [Fact]
    public void Chains_that_stop_short_of_a_neck_are_told_so()
    {
        var model = new LevelModels.NormalLevelsModel(true, MadeUp.Noise(100, 1), 1);

        Assert.Contains(Enumerable.Range(1, 8), seed =>
            model
                .Sample(new() { Seed = seed, Method = SamplingMethod.Slice })
                .Warnings.Any(warning => warning.StartsWith("'tau' sets the spread", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Without_the_search_the_judge_sees_a_confident_wrong_answer()
    {
        var target = KnownTarget.Sampled(
            "",
            MixtureTargets.Pair(3, 30, 0.5, 1),
            () => [("x[0]", 15 / Math.Sqrt(3))],
            new() { SearchForModes = false }
        );

        Assert.NotEqual(Verdict.Right, target.Fit(1).Verdict);
    }
}
