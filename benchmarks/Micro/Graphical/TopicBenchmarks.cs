using BenchmarkDotNet.Attributes;
using FastSampling.Graphical;

namespace FastSampling.Benchmarks.Graphical;

/// <summary>
/// Time for one token of a collapsed Gibbs sweep over the Reuters corpus. Both samplers start from the same burnt-in assignments.
/// </summary>
public class TopicBenchmarks
{
    private const int Tokens = 84_010,
        Words = 4258;
    private const double Alpha = 0.1,
        Beta = 0.01;
    private readonly Random random = new();
    private LdaModel model = null!;
    private int[][] documents = null!,
        assignments = null!;
    private int[] documentCounts = null!,
        wordCounts = null!,
        totals = null!;
    private double[] cumulative = null!;

    [Params(20, 200)]
    public int Topics { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        documents = GraphicalData.Reuters();
        model = LdaModel.Fit(
            documents,
            Words,
            new()
            {
                Topics = Topics,
                Alpha = Alpha,
                Beta = Beta,
                Draws = 100,
                TraceInterval = 0,
                Seed = 1,
            }
        );
        assignments = model.Assignments();
        (documentCounts, wordCounts, totals, cumulative) = (
            new int[documents.Length * Topics],
            new int[Words * Topics],
            new int[Topics],
            new double[Topics]
        );
        for (int d = 0; d < documents.Length; d++)
        {
            for (int i = 0; i < documents[d].Length; i++)
                Count(d, documents[d][i], assignments[d][i], 1);
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Tokens)]
    public void ScalarSweep()
    {
        double[] sums = cumulative;
        int[] total = totals;
        for (int d = 0; d < documents.Length; d++)
        {
            int[] words = documents[d],
                topics = assignments[d];
            for (int i = 0; i < words.Length; i++)
            {
                Count(d, words[i], topics[i], -1);
                ReadOnlySpan<int> document = documentCounts.AsSpan(d * sums.Length, sums.Length),
                    word = wordCounts.AsSpan(words[i] * sums.Length, sums.Length);
                double sum = 0;
                for (int k = 0; k < sums.Length; k++)
                    sums[k] = sum += (document[k] + Alpha) * (word[k] + Beta) / (total[k] + Words * Beta);
                double target = random.NextDouble() * sum;
                int topic = 0;
                while (sums[topic] < target)
                    topic++;
                Count(d, words[i], topics[i] = topic, 1);
            }
        }
    }

    [Benchmark(OperationsPerInvoke = Tokens)]
    public void Sweep() => model.Sweep();

    private void Count(int document, int word, int topic, int change)
    {
        documentCounts[document * Topics + topic] += change;
        wordCounts[word * Topics + topic] += change;
        totals[topic] += change;
    }
}
