using FastSampling.Mcmc;

namespace Compatibility.Binary;

/// <summary>Types that implement or extend a release's types still load, and the library still calls them rightly.</summary>
internal static partial class UserTypeChecks
{
    private static readonly SampleOptions Seeded = new() { Seed = 1, Draws = 2000 };

    private static Models.RateModel Rate => new(Models.Counts);

    public static IEnumerable<Check> All() =>
        [
            new("IModel", HandWrittenModels),
            new("IContinuousDistribution", ContinuousDistribution),
            new("IVectorDistribution", VectorDistribution),
            new("IDiscreteDistribution", DiscreteDistribution),
            new("IMarkovProposal and IScalarProposal", Proposals),
            new("IConditionals and IScalarConditionals", Conditionals),
            new("IKernel", () => Expect.Means(new Models.PairModel(0.5).Sample(new PairWalk(), Seeded), Models.PairMeans(0.5))),
            new("IStateSpace", () => Expect.Means(new StateSampler<int>(new LoadedDie(), Seeded).Sample(), ("face", 91.0 / 21))),
            new("streamed summaries", StreamedSummaries),
            new("reports", Reports),
        ];

    [LogDensity]
    public static double Product(double a, double b) => a * b;

    private static void HandWrittenModels()
    {
        var namesake = new Namesake(Rate);
        foreach (IModel model in (IModel[])[new Wrapper(Rate), namesake])
        {
            Expect.Means(model.Sample(Seeded), Models.RateMeans);
            Expect.Means(model.SampleAsync(Seeded).Result, Models.RateMeans);
            Expect.Near(Models.RateLogEvidence, model.IntegrateOnGrid().LogEvidence, 1e-6);
        }

        Expect.Equal("1 unknown", namesake.Dimension);
        Expect.Equal(-Rate.LogDensity([0.3]), namesake.LogDensity([0.3]));
        OwnSampler sampler = new Namesake(new Models.RateModel([5])).CreateSampler(Seeded);
        sampler.MoveTo(new Wrapper(Rate));
        Expect.Means(sampler.Sample(), Models.RateMeans);
    }

    private static void ContinuousDistribution()
    {
        ImportanceResult result = Rate.ImportanceSample(new() { Seed = 1, Proposal = new OwnExponential() });
        Expect.Estimates(Models.RateLogEvidence, result.LogEvidence, result.LogEvidenceError);
    }

    private static void VectorDistribution() =>
        Expect.Estimates(
            2 * 2,
            PlainMonteCarlo.Expectation(new ProductModel(), new OwnExponentials(), new() { Draws = 50_000 }, new() { Seed = 1 })
        );

    private static void DiscreteDistribution()
    {
        ImportanceResult result = new Models.BitsModel(1, 0.3).ImportanceSample(new() { Seed = 1, Proposal = new OwnCoin() });
        Expect.Estimates(0.3, result["share"].Mean, result["share"].MeanMcse);
    }

    private static void Proposals()
    {
        Expect.Means(Rate.Sample(new MetropolisHastings<Rescale>(default), Seeded), Models.RateMeans);
        Expect.Means(Rate.Sample(new ScalarMetropolisHastings<ScalarRescale>(default), Seeded), Models.RateMeans);
    }

    private static void Conditionals()
    {
        var model = new Models.PairModel(0.5);
        Expect.Means(model.Sample(new Gibbs<PairConditionals>(new(0.5)), Seeded), Models.PairMeans(0.5));
        Expect.Means(model.Sample(new ScalarGibbs<PairConditionals>(new(0.5)), Seeded), Models.PairMeans(0.5));
    }

    private static void StreamedSummaries()
    {
        StreamedQuantity rate = Rate.CreateSampler(Seeded).Summarize(drawsPerChain: 5000)["rate"];
        Expect.Estimates(8.0 / 5, rate.Mean, rate.MeanMcse);
    }

    private static void Reports()
    {
        string path = Path.GetTempFileName();
        try
        {
            Rate.Sample(Seeded with { Draws = 100 }).WriteReport(path);
            Expect.That(File.ReadAllText(path).Contains("square", StringComparison.Ordinal));
        }
        finally
        {
            File.Delete(path);
        }
    }
}
