using FastSampling.Testing;

namespace Compatibility.Binary;

/// <summary>
/// Every options type is made with an initialiser that sets each property, is copied by <c>with</c>, and is then obeyed.
/// Old binaries name each accessor and clone method on the type that declared it in the release.
/// </summary>
internal static partial class OptionChecks
{
    private const long Seed = 7;

    private static readonly CancellationToken Live = new CancellationTokenSource().Token;
    private static readonly CancellationToken Cancelled = new(canceled: true);

    private static Models.RateModel Rate => new(Models.Counts);

    public static IEnumerable<Check> All() =>
        [
            new("SampleOptions", Sample),
            new("MonteCarloOptions and StoppingRule", Plain),
            new("a record derived from MonteCarloOptions", Derived),
            new("ImportanceOptions", Importance),
            new("RejectionOptions", Rejection),
            new("InversionOptions", Inversion),
            new("SmcOptions", Sequential),
            new("GridOptions", Grid),
            new("CheckOptions", KernelTest),
            new("QueryOptions", Query),
            new("AncestralOptions", Ancestral),
            new("FieldOptions", Field),
            new("MixtureOptions", Mixture),
            new("LdaOptions and LdaInferenceOptions", Topics),
        ];

    /// <summary>A plain copy is another object that equals the original, and a changed one does not equal it.</summary>
    private static void ExpectRecord<T>(T original, T copy, T changed)
        where T : class, IEquatable<T>
    {
        Expect.That(!ReferenceEquals(original, copy) && copy.GetType() == original.GetType());
        Expect.That(original.Equals(copy) && original.Equals((object)copy) && original.GetHashCode() == copy.GetHashCode());
        Expect.That(!original.Equals(changed) && !original.Equals((object)changed));
    }

    private static void ExpectCancelled(Action action) => Expect.Throws<OperationCanceledException>(action);

    private static void Sample()
    {
        var progress = new LastReport();
        var options = new SampleOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
            Chains = 5,
            Warmup = 50,
            Draws = 900,
            Thin = 2,
            Method = SamplingMethod.Hmc,
            StepSize = 0.15,
            LeapfrogSteps = 3,
            TargetAcceptance = 0.8,
            MaxTreeDepth = 6,
            Starts = [new Dictionary<string, double> { ["rate"] = 1 }],
            Keep = ["rate"],
            TargetEss = 1e9,
            TimeLimit = TimeSpan.FromHours(1),
            Progress = progress,
        };
        ExpectRecord(options, options with { }, options with { Seed = 8 });
        Expect.That(options == options with { } && options != options with { Draws = 1 });
        Expect.Equal((Seed, 1, Live, 900), (options.Seed, options.Threads, options.CancellationToken, options.Draws));

        Posterior posterior = Rate.Sample(options with { Chains = 6 });
        Expect.Equal((Seed, 6, 900, "hmc"), (posterior.Seed, posterior.Chains, posterior.DrawsPerChain, posterior.Method));
        Expect.Equal("rate", posterior.Names.Single());
        Expect.Equal(0.15, posterior.Statistic(DrawStatistic.StepSize, 0)[0]);
        Expect.Equal(SamplePhase.Sampling, progress.Value.Phase);
        Expect.Means(posterior, ("rate", 8.0 / 5));
        ExpectCancelled(() => Rate.CreateSampler(options with { CancellationToken = Cancelled }).Warmup());
    }

    private static void Plain()
    {
        var options = new MonteCarloOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
        };
        ExpectRecord(options, options with { }, options with { Seed = 8 });
        Expect.Equal((Seed, 1, Live), (options.Seed, options.Threads, options.CancellationToken));
        var rule = new StoppingRule
        {
            Draws = 1_000_000,
            StandardError = 0.01,
            RelativeError = 0.01,
        };
        ExpectRecord(rule, rule with { }, rule with { Draws = 1 });

        IModel square = FunctionModel.From(x => x * x);
        MonteCarloEstimate estimate = PlainMonteCarlo.Expectation(square, new Normal(0, 1), rule with { RelativeError = null }, options);
        Expect.Estimates(1, estimate);
        Expect.That(estimate.StandardError <= rule.StandardError && estimate.Draws < rule.Draws);
        ExpectCancelled(() => PlainMonteCarlo.Expectation(square, new Normal(0, 1), rule, options with { CancellationToken = Cancelled }));
    }

    private static void Derived()
    {
        var options = new LabelledOptions
        {
            Seed = Seed,
            Threads = 1,
            Label = "mine",
        };
        ExpectRecord(options, options with { }, options with { Seed = 8 });
        MonteCarloOptions asBase = options;
        ExpectRecord(asBase, asBase with { }, options with { Label = "other" });
        Expect.That(asBase with { Threads = 2 } is LabelledOptions { Label: "mine", Seed: Seed, Threads: 2 });
        Expect.That(options.ToString().Contains("Seed = 7", StringComparison.Ordinal));

        RejectionSampler sampler = Rate.CreateAdaptiveRejectionSampler(options);
        Expect.Equal(Seed, sampler.Seed);
        Expect.Estimates(8.0 / 5, sampler.Expectation("rate", new() { Draws = 20_000 }));
    }

    private static void Importance()
    {
        var options = new ImportanceOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
            Draws = 100,
            Proposal = new Gamma(4, 2),
        };
        ExpectRecord(options, options with { }, options with { Draws = 1 });

        ImportanceResult result = Rate.ImportanceSample(options with { Draws = 30_000 });
        Expect.Equal((Seed, 30_000), (result.Seed, result.Count));
        Expect.Estimates(8.0 / 5, result["rate"].Mean, result["rate"].MeanMcse);
    }

    private static void Rejection()
    {
        // The likelihood is at most 1, so the prior is an envelope as it stands.
        var options = new RejectionOptions
        {
            Seed = 1,
            Threads = 1,
            CancellationToken = Live,
            LogEnvelope = 0,
            MinAcceptanceRate = 1e-5,
        };
        ExpectRecord(options, options with { }, options with { LogEnvelope = 1 });

        RejectionSampler sampler = Rate.CreateRejectionSampler(new Gamma(2, 1), options with { Seed = Seed });
        sampler.Fill(new double[2000 * sampler.Names.Count]);
        Expect.Equal((Seed, 0.0), (sampler.Seed, sampler.LogEnvelope));
        Expect.Estimates(Models.RateLogEvidence, sampler.LogEvidence);
    }

    private static void Inversion()
    {
        var options = new InversionOptions
        {
            Seed = 1,
            Threads = 1,
            CancellationToken = Live,
            Tolerance = 1e-8,
        };
        ExpectRecord(options, options with { }, options with { Tolerance = null });

        InverseCdfSampler sampler = InverseCdf.FromDensity(FunctionModel.From(x => -x, lower: 0), options with { Seed = Seed });
        Expect.Equal(Seed, sampler.Seed);
        Expect.Near(0.9, 1 - Math.Exp(-sampler.Quantile(0.9)), 1e-8);
    }

    private static void Sequential()
    {
        var options = new SmcOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
            Start = new Gamma(2, 1),
            Particles = 256,
            Replicates = 2,
            EssFraction = 0.6,
            MaxSweeps = 20,
        };
        ExpectRecord(options, options with { }, options with { Particles = 128 });

        // The error comes from the spread of the replicates, so there must be many.
        SmcResult result = Rate.SequentialMonteCarlo(options with { Replicates = 128 });
        Expect.Equal((Seed, 128 * 256), (result.Seed, result.Count));
        Expect.Estimates(Models.RateLogEvidence, result.LogEvidence, result.LogEvidenceError);
    }

    private static void Grid()
    {
        var ranges = new Dictionary<string, (double, double)> { ["rate"] = (0, 12) };
        var options = new GridOptions
        {
            Threads = 1,
            CancellationToken = Live,
            Points = 10,
            Ranges = ranges,
            MaxSize = 5000,
        };
        ExpectRecord(options, options with { }, options with { Threads = 2 });
        Expect.Equal((1, Live), (options.Threads, options.CancellationToken));

        GridResult result = Rate.IntegrateOnGrid(options with { Points = 1000 });
        (double mean, double error, double deviation) = result["rate"];
        Expect.Equal((1000, error), (result.Size, result["rate"].MeanError));
        Expect.Near(8.0 / 5, mean, 1e-6);
        Expect.Near(Math.Sqrt(8) / 5, deviation, 1e-6);
        Expect.Equal(new GridSummary(mean, 0.5, deviation), result["rate"] with { MeanError = 0.5 });
        ExpectCancelled(() => Rate.IntegrateOnGrid(options with { CancellationToken = Cancelled }));
    }

    private static void KernelTest()
    {
        var options = new CheckOptions
        {
            Seed = Seed,
            CancellationToken = Live,
            Trials = 5000,
            Steps = 2,
            FalseAlarmRate = 1e-7,
        };
        ExpectRecord(options, options with { }, options with { Seed = 8 });
        Expect.Equal((Seed, Live, 5000), (options.Seed, options.CancellationToken, options.Trials));

        // A uniform draw is in balance with a uniform target only.
        var right = KernelCheck.FiniteBalance([1, 1, 1], (_, random) => random.Next(3), options with { Steps = 1 });
        var wrong = KernelCheck.FiniteBalance([1, 1, 4], (_, random) => random.Next(3), options with { Steps = 1 });
        Expect.Equal((Seed, true, false), (right.Seed, right.Passed, wrong.Passed));
    }
}
