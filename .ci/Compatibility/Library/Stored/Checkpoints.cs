using FastSampling.Mcmc;

namespace Compatibility.Stored;

/// <summary>A checkpoint of every kind of chain. There is none from within warm-up, because saving finishes that first.</summary>
internal static class Checkpoints
{
    private const double Correlation = 0.8;

    // Gradient-free methods learn only scales above 200 unknowns, and the Hamiltonian metric is never dense above 400.
    private const int TooManyForCovariance = 202;
    private const int TooManyForDense = 402;

    private static readonly SampleOptions Usual = new() { Draws = 1000 };
    private static readonly SampleOptions Large = new() { Draws = 300, Keep = ["square", "contrast"] };
    private static readonly double[] Centres = [-1, 0.5, 1];
    private static readonly double[] Observed = [1.2, 0.4, 2.1];

    public static IEnumerable<IStoredFile> All() =>
        [.. Methods(), .. Metrics(), .. Discrete(), .. UserKernels(), .. Moments(), .. Positions()];

    private static IEnumerable<StoredCheckpoint> Methods()
    {
        foreach (SamplingMethod method in Enum.GetValues<SamplingMethod>())
        {
            SampleOptions options = Usual with { Method = method };
            yield return Pair($"{method}", options);
            yield return Pair($"{method}-fixed-step", options with { StepSize = 0.7, Thin = 2 });
        }

        yield return Pair("Hmc-fixed-length", Usual with { Method = SamplingMethod.Hmc, LeapfrogSteps = 3, StepSize = 0.4 });
        yield return Pair("Nuts-shallow", Usual with { Method = SamplingMethod.Nuts, MaxTreeDepth = 2 });
        yield return Hashed.Checkpoint(Usual);
        yield return new("constraints", options => new Models.ConstrainedModel().CreateSampler(options), Usual, Models.ConstrainedMeans());
        yield return new(
            "lane-by-lane",
            options => new Models.OpaqueModel(Observed).CreateSampler(options),
            Usual,
            Models.OpaqueMeans(Observed)
        );
    }

    private static IEnumerable<StoredCheckpoint> Metrics()
    {
        foreach (SamplingMethod method in (SamplingMethod[])[SamplingMethod.Auto, SamplingMethod.Nuts, SamplingMethod.Hmc])
        {
            SampleOptions options = Large with { Method = method };
            yield return Normals($"{method}-diagonal", 10, pinch: 1, options) with
            {
                Metric = (MetricForm.Diagonal, 10),
            };
            yield return Normals($"{method}-low-rank", TooManyForDense, pinch: 100, options) with
            {
                Metric = (MetricForm.LowRank, TooManyForDense),
            };
            yield return new(
                $"{method}-dense",
                given => new Models.AutoregressiveModel(0.9).CreateSampler(given),
                options,
                Models.UnitMeans
            )
            {
                Metric = (MetricForm.Dense, 6),
            };
        }

        yield return Normals("Slice-scales-only", TooManyForCovariance, pinch: 1, Large with { Method = SamplingMethod.Slice });
        yield return Normals(
            "Langevin-scales-only",
            TooManyForCovariance,
            pinch: 1,
            Large with
            {
                Method = SamplingMethod.Langevin,
                Thin = 10,
            }
        );
    }

    private static IEnumerable<StoredCheckpoint> Discrete()
    {
        // 2^3 states are enumerated and 2^24 are not. Beside continuous unknowns, 3^1 are drawn as a block and 3^5 one at a time.
        yield return Bits("enumeration", 3);
        yield return Bits("discrete-gibbs", 24);
        foreach (SamplingMethod method in Enum.GetValues<SamplingMethod>())
        {
            yield return Labelled($"{method}-discrete-block", 1, method);
            yield return Labelled($"{method}-discrete-sites", 5, method);
        }
    }

    private static IEnumerable<StoredCheckpoint> UserKernels()
    {
        var rate = new Models.RateModel(Models.Counts);
        var independent = new IndependenceProposal(new Exponential(0.5), index: 0);
        yield return Kernel("proposal", rate, new MetropolisHastings<Rescale>(default), Models.RateMeans);
        yield return Kernel("scalar-proposal", rate, new ScalarMetropolisHastings<ScalarRescale>(default), Models.RateMeans);
        yield return Kernel("given-proposal", rate, new ScalarMetropolisHastings<IndependenceProposal>(independent), Models.RateMeans);

        var pair = new Models.PairModel(Correlation);
        var conditionals = new PairConditionals(Correlation);
        (string, double)[] means = Models.PairMeans(Correlation);
        yield return Kernel("whole-transition", pair, new PairWalk(), means);
        foreach (GibbsScan scan in Enum.GetValues<GibbsScan>())
        {
            yield return Kernel($"gibbs-{scan}", pair, new Gibbs<PairConditionals>(conditionals, scan), means);
            yield return Kernel($"scalar-gibbs-{scan}", pair, new ScalarGibbs<PairConditionals>(conditionals, scan), means);
        }

        var unknowns = new NamedUnknowns(("x", 3), ("y", 3));
        yield return Kernel("named-unknowns", unknowns, new ScalarGibbs<PairConditionals>(conditionals), [("x", 0), ("y", 0)]);
    }

    /// <summary>Other moments of a run at which to save.</summary>
    private static IEnumerable<StoredCheckpoint> Moments()
    {
        foreach (SamplingMethod method in (SamplingMethod[])[SamplingMethod.Auto, SamplingMethod.Metropolis])
        {
            SampleOptions options = Usual with { Method = method };
            yield return Pair($"{method}-before-any-draw", options) with
            {
                Before = (_, _) => { },
            };
            yield return Pair($"{method}-some-chains", options) with
            {
                Before = DropFirstChains,
            };
            yield return Pair($"{method}-after-refit", options) with
            {
                Before = RefitAndBack,
            };
        }

        static void DropFirstChains(Sampler sampler, string path)
        {
            sampler.SaveCheckpoint(path);
            sampler.LoadCheckpoint(path, firstChain: 3, chains: sampler.Chains - 3);
        }

        static void RefitAndBack(Sampler sampler, string _)
        {
            ((Models.PairModel.ModelSampler)sampler).Refit(0.5);
            ((Models.PairModel.ModelSampler)sampler).Refit(Correlation);
        }
    }

    /// <summary>Chains that mix forget a misread position at once. These cannot.</summary>
    private static IEnumerable<StoredCheckpoint> Positions()
    {
        var still = new SampleOptions
        {
            StepSize = StoredCheckpoint.TinyStep,
            Warmup = 0,
            Draws = 1,
            MaxTreeDepth = 1,
        };
        SamplingMethod[] local =
        [
            SamplingMethod.Nuts,
            SamplingMethod.Hmc,
            SamplingMethod.Metropolis,
            SamplingMethod.Langevin,
            SamplingMethod.Slice,
        ];
        return local.Select(method => Pair($"{method}-positions", still with { Method = method }) with { Means = [] });
    }

    private static StoredCheckpoint Pair(string name, SampleOptions options) =>
        new(name, given => new Models.PairModel(Correlation).CreateSampler(given), options, Models.PairMeans(Correlation));

    private static StoredCheckpoint Normals(string name, int size, double pinch, SampleOptions options) =>
        new(name, given => new Models.PinchedModel(size, pinch).CreateSampler(given), options, Models.UnitMeans);

    private static StoredCheckpoint Bits(string name, int size) =>
        new(name, given => new Models.BitsModel(size, 0.3).CreateSampler(given), Usual, [("share", 0.3), ("bit[2]", 0.3)]);

    private static StoredCheckpoint Labelled(string name, int size, SamplingMethod method) =>
        new(
            name,
            given => new Models.LabelledModel(size, Centres).CreateSampler(given),
            Usual with
            {
                Method = method,
                Thin = 4,
            },
            Models.LabelledMeans(Centres)
        );

    private static StoredCheckpoint Kernel<TKernel>(string name, IModel model, TKernel kernel, (string, double)[] means)
        where TKernel : struct, IKernel => new(name, given => model.CreateSampler(kernel, given), Usual, means);
}
