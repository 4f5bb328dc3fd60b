using System.Globalization;
using FastSampling.Graphical;
using FastSampling.Simd;
using static FastSampling.Tests.Graphical.Networks;

namespace FastSampling.Tests.Graphical;

public class TopicTests
{
    /// <summary>
    /// Null: assignments four sweeps apart follow the exact posterior. Each frequency is compared at six errors of
    /// 100 batch means, which fails by chance with probability 3e-8. In corpora this small, proposals are often rejected.
    /// </summary>
    [
        Theory,
        InlineData("01 1 20", 3, 2),
        InlineData("0 1 2 3", 4, 3),
        InlineData("0 1 0 1 01", 2, 2),
        InlineData("0 01", 2, 11),
        InlineData("00", 1, 26)
    ]
    public void Assignment_frequencies_match_the_exact_posterior(string corpus, int words, int topics)
    {
        const int Batches = 100,
            Length = 500;
        int[][] documents = [.. corpus.Split(' ').Select(document => document.Select(digit => digit - '0').ToArray())];
        var options = new LdaOptions
        {
            Topics = topics,
            Alpha = 0.7,
            Beta = 0.4,
            Draws = 50,
            TraceInterval = 0,
            Seed = 1,
        };
        int tokens = documents.Sum(document => document.Length),
            outcomes = (int)Math.Pow(topics, tokens);
        double[] exact =
        [
            .. Enumerable
                .Range(0, outcomes)
                .Select(code =>
                    Math.Exp(
                        LogJoint(
                            documents,
                            [.. Enumerable.Range(0, tokens).Select(i => code / (int)Math.Pow(topics, tokens - 1 - i) % topics)],
                            words,
                            options
                        )
                    )
                ),
        ];
        double total = exact.Sum();

        var model = LdaModel.Fit(documents, words, options);
        double[][] frequencies = [.. exact.Select(_ => new double[Batches])];
        for (int draw = 0; draw < Batches * Length; draw++)
        {
            model.Sweep(4);
            frequencies[model.Assignments().SelectMany(topic => topic).Aggregate(0, (code, topic) => code * topics + topic)][
                draw / Length
            ] += 1.0 / Length;
        }

        foreach ((double weight, double[] batches) in exact.Zip(frequencies))
        {
            double mean = batches.Average(),
                variance = batches.Sum(value => (value - mean) * (value - mean)) / (Batches - 1);
            AssertNear(weight / total, mean, Math.Sqrt(Math.Max(variance, weight / total / Length) / Batches));
        }
    }

    [Theory, InlineData(1), InlineData(7), InlineData(20), InlineData(67)]
    public void Every_width_gives_the_same_assignments_and_their_likelihood(int topics)
    {
        int[][] documents = Planted(new XoshiroRandom(2));
        var options = new LdaOptions
        {
            Topics = topics,
            Draws = 6,
            TraceInterval = 2,
            Seed = 3,
        };
        var model = LdaModel.Fit(documents, 60, options);
        Assert.Equal(LogJoint(documents, [.. model.Assignments().SelectMany(topic => topic)], 60, options), model.LogLikelihood(), 1e-6);
        Assert.Equal((3, model.LogLikelihood()), (model.LogLikelihoodTrace.Count, model.LogLikelihoodTrace[^1]));
        foreach (int bits in Widths.All)
        {
            using var _ = VectorWidth.Use(bits);
            var other = LdaModel.Fit(documents, 60, options with { Draws = 1 });
            other.Sweep(5);
            Assert.Equal(model.Assignments(), other.Assignments());
        }
    }

    [Fact]
    public void Planted_topics_are_found_and_recognised_in_a_new_document()
    {
        var model = LdaModel.Fit(
            Planted(new XoshiroRandom(4)),
            60,
            new()
            {
                Topics = 3,
                Draws = 300,
                Seed = 5,
            }
        );
        int[] planted =
        [
            .. Enumerable.Range(0, 3).Select(topic => Assert.Single(model.TopWords(topic, 20).Select(word => word / 20).Distinct())),
        ];
        Assert.Equal([0, 1, 2], planted.Order());
        Assert.Equal(1, model.TopicWords(1).Sum(), 1e-12);
        Assert.Equal(1, model.DocumentTopics(1).Sum(), 1e-12);
        Assert.InRange(model.DocumentTopics(1)[planted.IndexOf(1)], 0.6, 1);
        double[] shares = model.Infer([.. Enumerable.Range(0, 15), .. Enumerable.Range(40, 5)], new() { Seed = 6 });
        Assert.Equal(15.1 / 20.3, shares[planted.IndexOf(0)], 0.05);
        Assert.Equal(5.1 / 20.3, shares[planted.IndexOf(2)], 0.05);
    }

    /// <summary>With one word the draws are independent, and the share is the word's posterior topic, shrunk by alpha.</summary>
    [Fact]
    public void Inference_for_one_word_matches_the_closed_form()
    {
        var model = LdaModel.Fit(
            [
                [0, 1, 0],
                [2, 1],
            ],
            3,
            new()
            {
                Topics = 2,
                Alpha = 0.5,
                Beta = 1,
                Seed = 7,
            }
        );
        double first = model.TopicWords(0)[0] / (model.TopicWords(0)[0] + model.TopicWords(1)[0]);
        AssertNear((first + 0.5) / 2, model.Infer([0], new() { Draws = 200_000, Seed = 8 })[0], 0.25 / Math.Sqrt(100_000));
    }

    [ReferenceFact]
    public void Reuters_reaches_the_likelihood_of_an_independent_implementation()
    {
        int[][] documents =
        [
            .. File.ReadLines(ReferenceData.PathOf("corpus", "reuters.ldac"))
                .Select(line =>
                    line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Skip(1)
                        .Select(pair => Array.ConvertAll(pair.Split(':'), number => int.Parse(number, CultureInfo.InvariantCulture)))
                        .SelectMany(pair => Enumerable.Repeat(pair[0], pair[1]))
                        .ToArray()
                ),
        ];
        var model = LdaModel.Fit(
            documents,
            4258,
            new()
            {
                Topics = 20,
                Alpha = 0.1,
                Beta = 0.01,
                Draws = 1500,
                Seed = 9,
            }
        );
        Assert.InRange(model.LogLikelihoodTrace[^1], -660_000, -650_000);
    }

    [Fact]
    public void Empty_documents_get_equal_shares()
    {
        Assert.Equal(
            [0.5, 0.5],
            LdaModel
                .Fit(
                    [
                        [],
                        [0, 1],
                        [],
                    ],
                    2,
                    new() { Topics = 2 }
                )
                .DocumentTopics(2)
        );
        Assert.Equal(
            [0.5, 0.5],
            LdaModel
                .Fit(
                    [
                        [],
                    ],
                    2,
                    new() { Topics = 2 }
                )
                .Infer([])
        );
        Assert.Equal(0, LdaModel.Fit([], 2).LogLikelihood());
    }

    [Theory, InlineData(1e-10), InlineData(1e6)]
    public void The_extreme_priors_keep_the_counts_consistent(double prior)
    {
        int[][] documents =
        [
            [0],
            [1, 1],
            [2, 0, 3],
        ];
        var options = new LdaOptions
        {
            Topics = 19,
            Alpha = prior,
            Beta = prior,
            Seed = 10,
        };
        var model = LdaModel.Fit(documents, 4, options);
        Assert.Equal(LogJoint(documents, [.. model.Assignments().SelectMany(topic => topic)], 4, options), model.LogLikelihood(), 1e-6);
    }

    [Fact]
    public void A_sweep_allocates_nothing_and_survives_cancellation()
    {
        int[][] documents = Planted(new XoshiroRandom(11));
        var options = new LdaOptions { Draws = 2, TraceInterval = 0 };
        var model = LdaModel.Fit(documents, 60, options);
        long before = GC.GetAllocatedBytesForCurrentThread();
        model.Sweep(3);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        using var source = new CancellationTokenSource(10);
        Assert.Throws<OperationCanceledException>(() => model.Sweep(int.MaxValue, source.Token));
        model.Sweep();
        Assert.Equal(LogJoint(documents, [.. model.Assignments().SelectMany(topic => topic)], 60, options), model.LogLikelihood(), 1e-6);
    }

    /// <summary>90 documents over three disjoint sets of 20 words. Nine words in ten come from the document's own set.</summary>
    private static int[][] Planted(Random random) =>
        [
            .. Enumerable
                .Range(0, 90)
                .Select(document =>
                    Enumerable
                        .Range(0, 60)
                        .Select(_ => 20 * (random.Next(10) == 0 ? random.Next(3) : document % 3) + random.Next(20))
                        .ToArray()
                ),
        ];

    /// <summary>log p(w, z) by the chain rule, one token at a time.</summary>
    private static double LogJoint(int[][] documents, int[] topics, int words, LdaOptions options)
    {
        var uses = new int[options.Topics, words];
        var totals = new int[options.Topics];
        double sum = 0;
        int token = 0;
        foreach (int[] document in documents)
        {
            var shares = new int[options.Topics];
            foreach ((int before, int word) in document.Index())
            {
                int topic = topics[token++];
                sum += Math.Log(
                    (shares[topic]++ + options.Alpha)
                        / (before + options.Topics * options.Alpha)
                        * (uses[topic, word]++ + options.Beta)
                        / (totals[topic]++ + words * options.Beta)
                );
            }
        }

        return sum;
    }
}
