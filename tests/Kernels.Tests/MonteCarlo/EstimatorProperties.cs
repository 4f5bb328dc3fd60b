using FastSampling.Distributions;
using FastSampling.MonteCarlo;
using FsCheck.Xunit;
using Xunit.Sdk;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>
/// Each property is also put to a broken twin of its estimator, which has a bias of 1% and must fail the same check on as many runs.
/// A comparison is at 4.5 standard errors. All the cases together raise a false alarm on about 5 seeds in a thousand.
/// </summary>
[Properties(Replay = "(20261220,5)", MaxTest = 6, Arbitrary = [typeof(Pairing), typeof(Urn)], QuietOnSuccess = true)]
public class EstimatorProperties
{
    private const double Bias = 0.01;

    // A bias of 9 standard errors falls within the 4.5 that are allowed 3 times in a million.
    private const double ErrorThatShowsBias = Bias / 9;

    /// <summary>
    /// Null: the mean of 1,000 runs is the truth. False alarms: 7e-6 a comparison. Three draws are too noisy for that to show 1%,
    /// so each run must also be the textbook average over its own draws, which a bias of 1% never is.
    /// </summary>
    [Property]
    public void Plain_estimators_are_unbiased_from_three_draws(Pairing pair)
    {
        const int Runs = 1000,
            Draws = 3;
        foreach (Estimator estimator in PlainEstimators(pair))
        {
            Verify(estimator);
            Assert.Throws<InRangeException>(() => Verify(estimator.Broken()));
        }

        void Verify(Estimator estimator)
        {
            var estimates = new MeanAccumulator();
            for (int run = 0; run < Runs; run++)
            {
                ImportanceOptions options = pair.Options(run, Draws);
                double estimate = estimator.Estimate(options);
                double textbook = pair.Target.ImportanceSample(options).Draws("x").ToArray().Average(estimator.Term);
                Assert.InRange((estimate - textbook) / estimator.Size, -1e-10, 1e-10);
                estimates.Add(estimate);
            }

            Check.Near(estimator.Truth, estimates.Estimate, estimator.MostErrorOfThreeDraws * estimator.Size);
        }
    }

    /// <summary>Null: the mean of 1,200 runs is the truth. False alarms: 7e-6 a comparison. Power against 1%: over 0.99999.</summary>
    [Property]
    public void Plain_estimators_are_unbiased_from_many_draws(Pairing pair)
    {
        const int Runs = 1200,
            Draws = 4096;
        foreach (Estimator estimator in PlainEstimators(pair))
        {
            Verify(estimator);
            Assert.Throws<InRangeException>(() => Verify(estimator.Broken()));
        }

        void Verify(Estimator estimator)
        {
            var estimates = new MeanAccumulator();
            for (int run = 0; run < Runs; run++)
                estimates.Add(estimator.Estimate(pair.Options(run, Draws)));
            Check.Near(estimator.Truth, estimates.Estimate, ErrorThatShowsBias * estimator.Size);
        }
    }

    /// <summary>
    /// For normalised weights w the bias is -E[w^2 (x - mean)] / n + O(1 / n^2), and w^2 times the proposal is a multiple of a normal.
    /// The bias is measured against a control variate of mean zero. Null: over 1,500 runs, n times it is that constant.
    /// False alarms: about 1e-5 a comparison. Power against a further bias of 1% of the standard deviation: over 0.99999.
    /// </summary>
    [Property]
    public void The_self_normalised_bias_falls_as_one_over_n(Pairing pair)
    {
        double variance = pair.Widening * pair.Widening,
            spread = 2 * variance - 1;
        double limit = variance / Math.Sqrt(spread) * Math.Exp(pair.Offset * pair.Offset / spread) * pair.Offset / spread;
        foreach (int n in (int[])[128, 512])
        {
            Verify(n, bias: 0);
            Assert.Throws<InRangeException>(() => Verify(n, Bias));
        }

        void Verify(int n, double bias)
        {
            var scaled = new MeanAccumulator();
            ImportanceSampler replay = pair.Target.CreateImportanceSampler(pair.Options(n, 1));
            ImportanceSampler sampler = pair.Target.CreateImportanceSampler(pair.Options(n, 1));

            // An expectation starts on a fresh block, so the replay takes whole ones to stay in step.
            double[] x = new double[Block.SizeFor(1)],
                logWeights = new double[x.Length];
            for (int run = 0; run < 1500; run++)
            {
                replay.Fill(x, logWeights);
                double control = 0;
                for (int i = 0; i < n; i++)
                    control += Math.Exp(logWeights[i] - pair.Shift) * (x[i] - pair.Mean);
                double estimate = sampler.Expectation("x", new() { Draws = n }).Value + bias * pair.Sd;
                scaled.Add((n * (estimate - pair.Mean) - control) / pair.Sd);
            }

            Check.Near(limit, scaled.Estimate, Math.Min(Math.Abs(limit) / 10, n * ErrorThatShowsBias));
        }
    }

    /// <summary>
    /// Null: each kind of interval covers in 95% of 600 runs. False alarms: 3e-5 a comparison. The longer runs have standard errors
    /// under 1%, so intervals that are 1% off centre cover at most 83% of the time. Power against that: over 0.99999.
    /// </summary>
    [Property]
    public void Intervals_cover_as_often_as_they_say(Pairing pair)
    {
        const int Runs = 600;
        Interval[][] rough = [.. Enumerable.Range(0, Runs).Select(run => Intervals(pair, run, 2000, relativeError: 0.02))];
        Interval[][] fine = [.. Enumerable.Range(Runs, Runs).Select(run => Intervals(pair, run, 48_000, relativeError: 0.009))];
        for (int kind = 0; kind < rough[0].Length; kind++)
        {
            Verify(rough.Select(run => run[kind]));
            Verify(fine.Select(run => run[kind]));
            Assert.Throws<InRangeException>(() => Verify(fine.Select(run => run[kind].Broken())));
        }

        static void Verify(IEnumerable<Interval> intervals) =>
            Check.Near(0.95, (double)intervals.Count(interval => interval.Covers) / Runs, Math.Sqrt(0.95 * 0.05 / Runs), 1);
    }

    /// <summary>Null: each index is picked in proportion to its weight. False alarms: at most 7e-6 for each scheme and index.</summary>
    [Property(MaxTest = 30)]
    public void Every_resampling_scheme_is_unbiased(Urn urn)
    {
        foreach (ResamplingScheme scheme in Enum.GetValues<ResamplingScheme>())
            AssertPicksInProportion(urn, scheme, urn.Weights);
    }

    /// <summary>The twin gives 1% of the heaviest index's picks to one that does not exist. Power: over 0.99999.</summary>
    [Property]
    public void Resampling_that_picks_the_heaviest_index_too_seldom_is_caught(Urn urn)
    {
        double heaviest = urn.Weights.Max();
        double[] biased = [.. urn.Weights, Bias * heaviest];
        biased[Array.IndexOf(biased, heaviest)] -= Bias * heaviest;
        foreach (ResamplingScheme scheme in Enum.GetValues<ResamplingScheme>())
            Assert.Throws<InRangeException>(() => AssertPicksInProportion(urn, scheme, biased));
    }

    private static void AssertPicksInProportion(Urn urn, ResamplingScheme scheme, double[] weightsUsed)
    {
        // No scheme's count varies more than a multinomial's.
        double total = urn.Weights.Sum(),
            largestShare = urn.Weights.Max() / total;
        double relativeVariance = (1 - largestShare) / (urn.Picks * largestShare);
        int runs = Math.Max(4000, (int)Math.Ceiling(relativeVariance / (ErrorThatShowsBias * ErrorThatShowsBias)));

        var random = new XoshiroRandom(urn.Seed);
        int[] indices = new int[urn.Picks],
            counts = new int[weightsUsed.Length];
        for (int run = 0; run < runs; run++)
        {
            Resampling.FromWeights(weightsUsed, random, indices, scheme);
            foreach (int index in indices)
                counts[index]++;
        }

        for (int i = 0; i < urn.Weights.Length; i++)
        {
            double share = urn.Weights[i] / total;
            Check.Near(urn.Picks * share, (double)counts[i] / runs, Math.Sqrt(urn.Picks * share * (1 - share) / runs), 1);
        }
    }

    private static Estimator[] PlainEstimators(Pairing pair)
    {
        return
        [
            new(Average, x => x * x, Truth: pair.MeanSquare, Size: pair.MeanSquare, MostErrorOfThreeDraws: 0.05),
            new(Evidence, pair.Weight, Truth: 1, Size: 1, MostErrorOfThreeDraws: 0.03),
            new(Integral, x => x * pair.Weight(x), Truth: pair.Mean, Size: pair.Size, MostErrorOfThreeDraws: 0.04),
        ];

        double Average(ImportanceOptions options) =>
            PlainMonteCarlo.Expectation(new SquareModel(), pair.Proposal, new() { Draws = options.Draws }, options).Value;

        double Evidence(ImportanceOptions options) => Math.Exp(pair.Target.ImportanceSample(options).LogEvidence - pair.Shift);

        double Integral(ImportanceOptions options) => pair.Target.ImportanceSample(options).Integral("x").Value / Math.Exp(pair.Shift);
    }

    /// <summary>One run's interval of each kind.</summary>
    private static Interval[] Intervals(Pairing pair, int run, int draws, double relativeError)
    {
        ImportanceOptions options = pair.Options(run, draws);
        StoppingRule counted = new() { Draws = draws },
            precise = new() { RelativeMcse = relativeError };
        double side = pair.Widening,
            discShare = Math.PI / (4 * side * side),
            evidence = Math.Exp(pair.Shift);
        MonteCarloEstimate inDisc = PlainMonteCarlo.Probability(new InDiscModel(), new Uniform(-side, side), counted, options);
        ImportanceResult result = pair.Target.ImportanceSample(options);
        return
        [
            new(Average(counted).ConfidenceInterval(), pair.MeanSquare, Size: pair.MeanSquare),
            new(Average(precise).ConfidenceInterval(), pair.MeanSquare, Size: pair.MeanSquare),
            new(inDisc.ConfidenceInterval(), discShare, Size: discShare),
            new(result.Integral("x").ConfidenceInterval(), pair.Mean * evidence, Size: pair.Size * evidence),
            new(Around(result["x"].Mean, result["x"].MeanMcse), pair.Mean, Size: pair.Sd),
            new(Around(result.LogEvidence, result.LogEvidenceMcse), pair.Shift, Size: 1),
        ];

        MonteCarloEstimate Average(StoppingRule until) => PlainMonteCarlo.Expectation(new SquareModel(), pair.Proposal, until, options);

        static (double, double) Around(double value, double error) => (value - 1.96 * error, value + 1.96 * error);
    }

    /// <summary>An estimator that should be the average of Term over the proposal's draws. Its bias and error are shares of Size.</summary>
    private sealed record Estimator(
        Func<ImportanceOptions, double> Estimate,
        Func<double, double> Term,
        double Truth,
        double Size,
        double MostErrorOfThreeDraws
    )
    {
        public Estimator Broken() => this with { Estimate = options => Estimate(options) + Bias * Size };
    }

    private sealed record Interval((double Lower, double Upper) Ends, double Truth, double Size)
    {
        public bool Covers => Ends.Lower <= Truth && Truth <= Ends.Upper;

        public Interval Broken() => this with { Ends = (Ends.Lower + Bias * Size, Ends.Upper + Bias * Size) };
    }
}
