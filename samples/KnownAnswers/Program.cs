// Independent Monte Carlo on problems with exact answers. It fails if an estimate is over five standard errors out.
using System.Globalization;
using FastSampling;
using FastSampling.Distributions;
using KnownAnswers;

int misses = 0;
Console.WriteLine("exact".PadLeft(46 + 13) + "estimate".PadLeft(13) + "error".PadLeft(10));

RejectionSampler disc = new Models.DiscModel().CreateRejectionSampler(new Uniform(-1, 1), new() { Seed = 1, LogEnvelope = Math.Log(4) });
ShowRate("Disc from the square: acceptance", Math.PI / 4, disc, 1_000_000);

// The envelope t / 4 is an eighth of the Beta(2, 1) density.
RejectionSampler beta = new Models.Beta32Model().CreateRejectionSampler(
    new Beta(2, 1),
    new() { Seed = 2, LogEnvelope = Math.Log(1.0 / 8) }
);
ShowRate("Beta(3, 2) under t / 4: acceptance", 2.0 / 3, beta, 1_000_000);

// With no LogEnvelope the sampler searches for the least one.
const double Shape = 5;
RejectionSampler gamma = new Models.GammaKernelModel(Shape).CreateRejectionSampler(
    new Cauchy(Shape - 1, Math.Sqrt(2 * Shape - 1)),
    new() { Seed = 3 }
);
MonteCarloEstimate mean = gamma.Expectation("x", new() { RelativeMcse = 0.001 });
Show("Gamma(5) under a Cauchy: mean", Shape, mean.Value, mean.Mcse);
Show("Gamma(5) under a Cauchy: log Gamma(5)", Math.Log(24), gamma.LogEvidence.Value, gamma.LogEvidence.Mcse);

RejectionSampler wide = new Models.GaussianModel(1000).CreateRejectionSampler(
    new Normal(0, 1.01),
    new() { Seed = 4, LogEnvelope = 1000 * Math.Log(1.01 * Math.Sqrt(2 * Math.PI)) }
);
ShowRate("1,000 normals under ones 1% wider: acceptance", Math.Pow(1.01, -1000), wide, 50);

WeightedSummary rest = new Models.RampModel().ImportanceSample(new() { Seed = 5, Proposal = new Uniform(0, 1) })["rest"];
Show("E[1 - x] under a density proportional to x", 1.0 / 3, rest.Mean, rest.MeanMcse);

ImportanceResult tail = new Models.BeyondSixModel().ImportanceSample(
    new()
    {
        Seed = 6,
        Proposal = new Normal(6, 1),
        Draws = 2_000_000,
    }
);
Show("P(Z > 6) by a shifted proposal", 9.865876e-10, Math.Exp(tail.LogEvidence), Math.Exp(tail.LogEvidence) * tail.LogEvidenceMcse);

// Under a flat prior, every number of heads from 0 to 10 is equally likely.
var coin = new Models.CoinModel(heads: 7, tosses: 10);
ShowEvidence("Coin's log evidence, by importance sampling", coin.ImportanceSample(new() { Seed = 7 }));
ShowEvidence("Coin's log evidence, by SMC", coin.SequentialMonteCarlo(new() { Seed = 8, Replicates = 32 }));
ShowEvidence("Coin's log evidence, on a grid", coin.IntegrateOnGrid());

WeightedSummary right = new Models.TwoModesModel().SequentialMonteCarlo(
    new()
    {
        Seed = 9,
        Replicates = 32,
        Start = new Normal(0, 6),
    }
)["right"];
Show("Weight of a mode in 10 dimensions, by SMC", 0.7, right.Mean, right.MeanMcse);
return misses;

void ShowRate(string label, double exact, RejectionSampler sampler, int draws)
{
    sampler.Fill(new double[draws * sampler.Names.Count]);
    Show(label, exact, sampler.AcceptanceRate.Value, sampler.AcceptanceRate.Mcse);
}

void ShowEvidence(string label, EvidenceResult result) => Show(label, -Math.Log(11), result.LogEvidence, result.LogEvidenceMcse);

void Show(string label, double exact, double estimate, double error)
{
    bool isClose = Math.Abs(estimate - exact) <= 5 * error + 1e-12 * Math.Abs(exact);
    misses += isClose ? 0 : 1;
    string figures = Cell(exact, "G6", 13) + Cell(estimate, "G6", 13) + Cell(error, "G2", 10);
    Console.WriteLine(label.PadRight(46) + figures + (isClose ? "" : "  too far"));

    static string Cell(double value, string format, int width) => value.ToString(format, CultureInfo.InvariantCulture).PadLeft(width);
}
