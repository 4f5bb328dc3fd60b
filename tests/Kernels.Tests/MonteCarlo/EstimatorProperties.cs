using FastSampling.Distributions;
using FastSampling.MonteCarlo;
using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>A normal target with evidence exp(Shift), and a wider normal proposal off its centre.</summary>
public sealed record Pairing(double Mean, double Sd, double Shift, double Offset, double Widening, int Seed)
{
    internal BellModel Target => new(Mean, Sd, Shift);

    internal Normal Proposal => new(Mean + Offset * Sd, Widening * Sd);

    internal ImportanceOptions Options(int run, int draws) => new() { Proposal = Proposal, Draws = draws, Seed = ((long)Seed << 20) + run, Threads = 1 };

    public static Arbitrary<Pairing> Any() => Arb.From(
        from mean in Between(-5, 5)
        from sd in Between(0.1, 3)
        from shift in Between(-3, 3)
        from offset in Between(0.8, 1.2)
        from side in Gen.Elements(-1, 1)
        from widening in Between(1.1, 1.4)
        from seed in Gen.Choose(0, int.MaxValue - 1)
        select new Pairing(mean, sd, shift, side * offset, widening, seed));

    private static Gen<double> Between(double low, double high) => Gen.Choose(0, 1000).Select(i => double.Lerp(low, high, i / 1000.0));
}

/// <summary>Each case makes at most a dozen checks at 7 in a million, so all the cases together raise a false alarm under 3 times in a thousand.</summary>
[Properties(Replay = "(20261220,5)", MaxTest = 6, Arbitrary = [typeof(Pairing)], QuietOnSuccess = true)]
public class EstimatorProperties
{
    [Property]
    public void Plain_estimators_are_unbiased_from_three_draws(Pairing pair)
    {
        MeanAccumulator average = new(), evidence = new(), integral = new();
        for (int run = 0; run < 1000; run++)
        {
            ImportanceOptions options = pair.Options(run, 3);
            ImportanceResult result = pair.Target.ImportanceSample(options);
            evidence.Add(Math.Exp(result.LogEvidence - pair.Shift));
            integral.Add(result.Integral("x").Value / Math.Exp(pair.Shift));
            average.Add(PlainMonteCarlo.Expectation(new SquareModel(), pair.Proposal, new() { Draws = 3 }, options).Value);
        }

        double square = pair.Proposal.Mean * pair.Proposal.Mean + pair.Proposal.Variance;
        Check.Near(square, average.Estimate, 0.05 * square);
        Check.Near(1, evidence.Estimate, 0.03);
        Check.Near(pair.Mean, integral.Estimate, 0.04 * (Math.Abs(pair.Mean) + pair.Sd));
    }

    /// <summary>
    /// For normalised weights w the bias is -E[w^2 (x - mean)] / n + O(1 / n^2), and w^2 times the proposal is a multiple of a normal.
    /// The bias is measured against a control variate of mean zero, and n times it must approach that constant.
    /// </summary>
    [Property]
    public void The_self_normalised_bias_falls_as_one_over_n(Pairing pair)
    {
        double variance = pair.Widening * pair.Widening, spread = 2 * variance - 1;
        double limit = variance / Math.Sqrt(spread) * Math.Exp(pair.Offset * pair.Offset / spread) * pair.Offset / spread;
        foreach (int n in (int[])[128, 512])
        {
            var scaled = new MeanAccumulator();
            ImportanceSampler twin = pair.Target.CreateImportanceSampler(pair.Options(n, 1));
            ImportanceSampler sampler = pair.Target.CreateImportanceSampler(pair.Options(n, 1));

            // An expectation starts on a fresh block, so the twin takes whole ones to stay in step.
            double[] x = new double[Block.SizeFor(1)], logWeights = new double[x.Length];
            for (int run = 0; run < 1500; run++)
            {
                twin.Fill(x, logWeights);
                double control = 0;
                for (int i = 0; i < n; i++)
                    control += Math.Exp(logWeights[i] - pair.Shift) * (x[i] - pair.Mean);
                scaled.Add((n * (sampler.Expectation("x", new() { Draws = n }).Value - pair.Mean) - control) / pair.Sd);
            }

            Check.Near(limit, scaled.Estimate, Math.Abs(limit) / 10);
        }
    }

    [Property]
    public void Intervals_cover_as_often_as_they_say(Pairing pair)
    {
        const int Runs = 600;
        static int Covers(MonteCarloEstimate estimate, double truth) => estimate.ConfidenceInterval() is var (lower, upper) && lower <= truth && truth <= upper ? 1 : 0;

        double square = pair.Proposal.Mean * pair.Proposal.Mean + pair.Proposal.Variance, side = pair.Widening;
        var covered = new int[6];
        for (int run = 0; run < Runs; run++)
        {
            ImportanceOptions options = pair.Options(run, 2000);
            ImportanceResult result = pair.Target.ImportanceSample(options);
            covered[0] += Covers(PlainMonteCarlo.Expectation(new SquareModel(), pair.Proposal, new() { Draws = 2000 }, options), square);
            covered[1] += Covers(PlainMonteCarlo.Expectation(new SquareModel(), pair.Proposal, new() { RelativeError = 0.02 }, options), square);
            covered[2] += Covers(PlainMonteCarlo.Probability(new InDiscModel(), new Uniform(-side, side), new() { Draws = 2000 }, options), Math.PI / (4 * side * side));
            covered[3] += Covers(result.Integral("x"), pair.Mean * Math.Exp(pair.Shift));
            covered[4] += Math.Abs(result["x"].Mean - pair.Mean) < 1.96 * result["x"].MeanMcse ? 1 : 0;
            covered[5] += Math.Abs(result.LogEvidence - pair.Shift) < 1.96 * result.LogEvidenceMcse ? 1 : 0;
        }

        Assert.All(covered, count => Check.Near(0.95, (double)count / Runs, Math.Sqrt(0.95 * 0.05 / Runs), 1));
    }

    [Property(MaxTest = 30)]
    public Property Every_resampling_scheme_is_unbiased() => Prop.ForAll(
        Arb.From(Gen.Choose(1, 6).SelectMany(count => Gen.Choose(0, 9).ArrayOf(count)).Where(weights => weights.Sum() > 0)),
        Arb.From(Gen.Choose(1, 12)),
        Arb.From(Gen.Choose(0, int.MaxValue - 1)),
        (whole, picks, seed) =>
        {
            const int Runs = 4000;
            double[] weights = [.. whole.Select(weight => weight / 7.0)];
            var random = new XoshiroRandom(seed);
            var indices = new int[picks];
            foreach (ResamplingScheme scheme in Enum.GetValues<ResamplingScheme>())
            {
                var counts = new double[weights.Length];
                for (int run = 0; run < Runs; run++)
                {
                    Resampling.FromWeights(weights, random, indices, scheme);
                    Array.ForEach(indices, index => counts[index]++);
                }

                // No scheme's count varies more than a multinomial's.
                for (int i = 0; i < weights.Length; i++)
                {
                    double share = (double)whole[i] / whole.Sum();
                    Check.Near(picks * share, counts[i] / Runs, Math.Sqrt(picks * share * (1 - share) / Runs), 1);
                }
            }
        });
}
