using FastSampling.Graphical;

namespace Compatibility.Binary;

/// <content>The options of the graphical models.</content>
internal static partial class OptionChecks
{
    private static BayesianNetwork Lawn =>
        new([
            new NetworkNode("rain", ["yes", "no"], [], [0.2, 0.8]),
            new NetworkNode("lawn", ["wet", "dry"], ["rain"], [0.9, 0.1, 0.3, 0.7]),
        ]);

    private static void Query()
    {
        var options = new QueryOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
            Method = QueryMethod.LikelihoodWeighting,
            Samples = 10,
            Joint = ["rain"],
        };
        ExpectRecord(options, options with { }, options with { Samples = 11 });
        Expect.Equal((Seed, 1, Live, 10), (options.Seed, options.Threads, options.CancellationToken, options.Samples));

        var evidence = new Dictionary<string, string> { ["lawn"] = "wet" };
        QueryResult result = Lawn.Query(evidence, options with { Samples = 65_536 });
        Expect.Equal((Seed, 65_536), (result.Seed, result.Samples));
        Expect.Estimates(0.2 * 0.9 / (0.2 * 0.9 + 0.8 * 0.3), result.JointProbability("yes"), result.JointStandardError("yes"));
        ExpectCancelled(() => Lawn.Query(evidence, options with { CancellationToken = Cancelled }));
    }

    private static void Ancestral()
    {
        const int Count = 20_000;
        var options = new AncestralOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
        };
        ExpectRecord(options, options with { }, options with { Seed = 8 });
        Expect.Equal((Seed, 1, Live), (options.Seed, options.Threads, options.CancellationToken));

        int[] isDry = Lawn.Sample(Count, options)[0];
        Expect.That(isDry.SequenceEqual(Lawn.Sample(Count, options with { Threads = 2 })[0]));
        Expect.Estimates(0.8, isDry.Average(), Math.Sqrt(0.8 * 0.2 / Count));
    }

    private static void Field()
    {
        var options = new FieldOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
            Evidence = new Dictionary<int, int> { [0] = 1 },
            Chains = 128,
            Warmup = 20,
            Sweeps = 10,
        };
        ExpectRecord(options, options with { }, options with { Sweeps = 11 });
        Expect.Equal((Seed, 1, Live, 10), (options.Seed, options.Threads, options.CancellationToken, options.Sweeps));

        // Neighbours agree three times in four, so the ends agree if both links do or neither does.
        var field = new MarkovRandomField([2, 2, 2], [new([0, 1], [3, 1, 1, 3]), new([1, 2], [3, 1, 1, 3])]);
        FieldMarginals marginals = field.Query(options with { Sweeps = 500 });
        Expect.Equal((Seed, 128), (marginals.Seed, field.CreateSampler(options).Chains));
        Expect.Estimates(0.75 * 0.75 + 0.25 * 0.25, marginals.Probability(2, 1), marginals.StandardError(2, 1));
    }

    private static void Mixture()
    {
        var options = new MixtureOptions
        {
            Seed = Seed,
            Threads = 1,
            CancellationToken = Live,
            Components = 2,
            Concentration = 3,
            Prior = null,
            Chains = 3,
            Warmup = 50,
            Draws = 10,
        };
        ExpectRecord(options, options with { }, options with { Draws = 11 });
        Expect.Equal((Seed, 1, Live, 10), (options.Seed, options.Threads, options.CancellationToken, options.Draws));

        // Clusters this far apart are certain, which leaves a weight of Beta(3 + 40, 3 + 80).
        var points = new double[120, 1];
        for (int i = 0; i < 120; i++)
            points[i, 0] = (i < 40 ? -100 : 100) + Math.Sin(i);
        var mixture = GaussianMixture.Fit(points, options with { Draws = 800 });
        Expect.Equal((Seed, 3, 800), (mixture.Posterior.Seed, mixture.Posterior.Chains, mixture.Posterior.DrawsPerChain));
        Expect.Means(mixture.Posterior, ($"weight[{mixture.Cluster(0)}]", 43.0 / 126));
    }

    private static void Topics()
    {
        var options = new LdaOptions
        {
            Seed = Seed,
            CancellationToken = Live,
            Topics = 3,
            Alpha = 0.2,
            Beta = 0.5,
            Sweeps = 10,
            TraceInterval = 5,
        };
        ExpectRecord(options, options with { }, options with { Sweeps = 11 });
        Expect.Equal((Seed, Live, 10), (options.Seed, options.CancellationToken, options.Sweeps));

        // The only word of a document is in one topic, which then has the share (1 + alpha) / (1 + topics alpha).
        var model = LdaModel.Fit(
            [
                [0],
                [1, 1, 2],
            ],
            vocabularySize: 3,
            options with
            {
                Sweeps = 40,
            }
        );
        Expect.Equal((Seed, 3), (model.Seed, model.Topics));
        Expect.Near(1.2 / 1.6, model.DocumentTopics(0).Max(), 1e-12);
        Expect.Equal(
            6,
            model.LogLikelihoodTrace.Count
                - LdaModel
                    .Fit(
                        [
                            [0],
                        ],
                        1,
                        options
                    )
                    .LogLikelihoodTrace.Count,
            "the longer run's lead"
        );

        var inference = new LdaInferenceOptions
        {
            Seed = Seed,
            CancellationToken = Live,
            Sweeps = 30,
        };
        ExpectRecord(inference, inference with { }, inference with { Sweeps = 31 });
        Expect.Equal((Seed, Live, 30), (inference.Seed, inference.CancellationToken, inference.Sweeps));
        Expect.That(model.Infer([0, 1, 2], inference).SequenceEqual(model.Infer([0, 1, 2], inference with { })));
        ExpectCancelled(() => model.Infer([0, 1, 2], inference with { CancellationToken = Cancelled }));
    }
}
