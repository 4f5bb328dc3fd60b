using FastSampling.Results;

namespace FastSampling.Tests.Results;

/// <summary>Posteriors with known faults, made without a sampler.</summary>
internal static class MadeUpPosterior
{
    /// <summary>Independent standard normal draws, with the statistics of a healthy NUTS run. Tests then spoil its tables.</summary>
    public static Posterior Healthy(string[] names, int chains = 4, int draws = 1000, RunInfo? run = null, long seed = 1)
    {
        var random = new XoshiroRandom(seed);
        var table = new DrawTable(names.Length, chains, draws);
        for (int column = 0; column < names.Length; column++)
            random.FillNormal(table.Column(column));

        var statistics = DrawTable.ForStatistics(chains, draws, hamiltonian: true);
        random.FillNormal(statistics.Column((int)DrawStatistic.LogDensity));
        random.FillUniform(statistics.Column((int)DrawStatistic.Acceptance));
        random.FillNormal(statistics.Column((int)DrawStatistic.Energy));
        Array.Fill(statistics.Column((int)DrawStatistic.StepSize), 0.5);
        Array.Fill(statistics.Column((int)DrawStatistic.TreeDepth), 3);
        Array.Fill(statistics.Column((int)DrawStatistic.LeapfrogSteps), 7);
        return new Posterior(
            names,
            table,
            statistics,
            run
                ?? new RunInfo
                {
                    Method = "nuts",
                    MaxDepth = 10,
                    Seed = seed,
                }
        );
    }
}
