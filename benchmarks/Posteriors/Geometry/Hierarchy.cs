using static FastSampling.Posteriors.LevelModels;

namespace FastSampling.Posteriors;

/// <summary>A hierarchy with made-up data, whose model is made centred for true and non-centred for false.</summary>
internal sealed record Hierarchy(string Name, Func<bool, IModel> Spell)
{
    private const int Groups = 40;
    private const int Regions = 5;

    /// <summary>The levels have a spread of one. Weak data leave a funnel when centred, and strong data when not.</summary>
    public static Hierarchy[] All => [.. Of("weak", noise: 3), .. Of("strong", noise: 0.1)];

    private static Hierarchy[] Of(string strength, double noise)
    {
        double[] levels = MadeUp.Noise(Groups, 1),
            errors = MadeUp.Noise(Groups, 2),
            regions = MadeUp.Noise(Regions, 3);
        double[] Observe(Func<int, double> truth) => [.. errors.Select((error, j) => truth(j) + noise * error)];
        double[] y = Observe(j => levels[j]),
            pairs = Observe(j => j % 2 == 0 ? levels[j] : 0.6 * levels[j - 1] + 0.8 * levels[j]),
            nested = Observe(j => regions[j % Regions] + levels[j]),
            walk = Observe(j => 0.3 * levels[..(j + 1)].Sum());

        double exposure = 3 / (noise * noise);
        int[] counts =
        [
            .. levels.Select((level, j) => (int)Math.Round(Math.Pow(Math.Sqrt(exposure * Math.Exp(level / 2)) + errors[j] / 2, 2))),
        ];
        return
        [
            new($"normal, {strength}", centred => new NormalLevelsModel(centred, y, noise)),
            new($"log-normal, {strength}", centred => new LogNormalLevelsModel(centred, counts, exposure)),
            new($"Student t, {strength}", centred => new StudentLevelsModel(centred, y, noise)),
            new($"multivariate, {strength}", centred => new MultivariateLevelsModel(centred, pairs, noise)),
            new($"nested, {strength}", centred => new NestedLevelsModel(centred, nested, noise, Regions)),
            new($"random walk, {strength}", centred => new RandomWalkModel(centred, walk, noise)),
        ];
    }
}
