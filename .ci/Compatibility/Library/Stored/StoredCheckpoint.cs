namespace Compatibility.Stored;

/// <summary>
/// A checkpoint loads whole, and its chains go on with their tuning. The draws for a seed may change between releases, so the two
/// continuations are compared in distribution.
/// </summary>
/// <param name="Name">The folder's name.</param>
/// <param name="Create">Makes the sampler from the options.</param>
/// <param name="Options">The kernel's options, without a seed.</param>
/// <param name="Means">The closed forms. None means that the steps are so short that the chains must stay where they were saved.</param>
internal sealed record StoredCheckpoint(string Name, Func<SampleOptions, Sampler> Create, SampleOptions Options, (string, double)[] Means)
    : IStoredFile
{
    /// <summary>The step of chains that stay in place, to within <see cref="Drift"/>.</summary>
    public const double TinyStep = 1e-9;

    private const double Drift = 1e3 * TinyStep;

    // Not the default, which the reader starts with, and not a whole number of vectors.
    private const int Chains = 19;

    // Standard errors come from batches of draws, not from chains, which may share a trajectory's length.
    // With 50 batches, seven errors give a false alarm less than once in ten million.
    private const int Batches = 50;
    private const double StandardErrors = 7;

    // A statistic that is constant has no standard error, only rounding.
    private const double Rounding = 1e-9;

    private static readonly DrawStatistic[] SignsOfTuning = [DrawStatistic.Acceptance, DrawStatistic.StepSize, DrawStatistic.LeapfrogSteps];

    /// <summary>What happens before saving. An odd number of draws leaves batches of variates part used.</summary>
    public Action<Sampler, string> Before { get; init; } =
        (sampler, _) => sampler.Fill(new double[7 * sampler.Chains * sampler.Names.Count]);

    /// <summary>The form that the release's warm-up must choose, if the checkpoint is here to cover one.</summary>
    public (MetricForm Form, int Dimension)? Metric { get; init; }

    public void Write(string folder)
    {
        string path = Path.Combine(folder, "checkpoint");
        Sampler sampler = Create(Options with { Seed = 1, Chains = Chains });
        Before(sampler, path);
        sampler.SaveCheckpoint(path);
        if (Metric is var (form, dimension))
            Expect.Equal(form, CheckpointBytes.FormOfMetric(File.ReadAllBytes(path), dimension), "the metric");
        Notes.Write(folder, Continue(sampler));
    }

    public void Read(string folder)
    {
        (string path, string copy) = (Path.Combine(folder, "checkpoint"), Path.Combine(folder, "copy"));
        Sampler sampler = Create(Options with { Seed = 2 });
        sampler.LoadCheckpoint(path);
        sampler.SaveCheckpoint(copy);
        (byte[] stored, byte[] saved) = (File.ReadAllBytes(path), File.ReadAllBytes(copy));
        if (CheckpointBytes.Version(saved) == CheckpointBytes.Version(stored))
            Expect.That(saved.SequenceEqual(stored), "saving what was loaded gives the same bytes, unless the format has a new version");

        (Continuation expected, Continuation found) = (Notes.Read<Continuation>(folder), Continue(sampler));
        Expect.Equal(expected.Run, found.Run);
        foreach ((DrawStatistic statistic, double[] means) in expected.BatchMeans)
            ExpectSameMean(means, found.BatchMeans[statistic], statistic);
        for (int i = 0; i < expected.Positions.Length; i++)
            Expect.Near(expected.Positions[i], found.Positions[i], Drift, "a chain's position");
    }

    /// <summary>Null: both runs have the same mean of the statistic.</summary>
    private static void ExpectSameMean(double[] expected, double[] found, DrawStatistic statistic)
    {
        // Only the release's spread counts, so that erratic chains cannot widen their own tolerance.
        double mean = expected.Average();
        double variance = expected.Sum(value => (value - mean) * (value - mean)) / (expected.Length - 1);
        double error = Math.Sqrt(2 * variance / expected.Length);
        Expect.Near(mean, found.Average(), StandardErrors * error + Rounding * mean, $"the mean {statistic}");
    }

    private static double[] BatchMeans(Posterior posterior, DrawStatistic statistic)
    {
        int length = posterior.DrawsPerChain / Batches;
        double[] means = new double[Batches];
        for (int chain = 0; chain < posterior.Chains; chain++)
        {
            ReadOnlySpan<double> values = posterior.Statistic(statistic, chain);
            for (int draw = 0; draw < length * Batches; draw++)
                means[draw / length] += values[draw] / (length * posterior.Chains);
        }

        return means;
    }

    private Continuation Continue(Sampler sampler)
    {
        long drawsBefore = sampler.DrawsPerChain;
        Posterior posterior = sampler.Sample();
        Expect.Means(posterior, Means);

        string chains = string.Join(' ', posterior.ChainNumbers);
        string run = $"{posterior.Method}, seed {posterior.Seed}, after {drawsBefore} draws, chains {chains}";
        if (Means.Length == 0)
            return new(run, [], [.. posterior.Names.SelectMany(name => posterior.Draws(name).ToArray())]);

        IEnumerable<DrawStatistic> recorded = SignsOfTuning.Where(statistic => !posterior.Statistic(statistic, 0).IsEmpty);
        return new(run, recorded.ToDictionary(statistic => statistic, statistic => BatchMeans(posterior, statistic)), []);
    }

    private sealed record Continuation(string Run, Dictionary<DrawStatistic, double[]> BatchMeans, double[] Positions);
}
