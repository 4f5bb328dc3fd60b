using FastSampling.Distributions;
using FastSampling.Mcmc;
using FastSampling.Simd;
using FastSampling.Testing;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>Simulation-based calibration on a hierarchical model. Null: each true value's rank is uniform. False-alarm rate 1e-6.</summary>
public sealed partial class CalibrationTests
{
    private const int Groups = 4;

    [LogDensity]
    internal static double Hierarchy(
        [Data] double[] y,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> z,
        out double fit
    )
    {
        double prior = Normal.LogPdf(mu, 0, 1) + Gamma.LogPdf(tau, 2, 2),
            likelihood = 0;
        for (int j = 0; j < y.Length; j++)
        {
            prior += Normal.LogPdf(z[j], 0, 1);
            likelihood += Normal.LogPdf(y[j], mu + tau * z[j], 1);
        }

        fit = likelihood;
        return prior + likelihood;
    }

    [Theory]
    [InlineData(SamplingMethod.Nuts, 20)]
    [InlineData(SamplingMethod.Hmc, 20)]
    [InlineData(SamplingMethod.Slice, 20)]
    [InlineData(SamplingMethod.Metropolis, 300)]
    [InlineData(SamplingMethod.Langevin, 100)]
    [InlineData(SamplingMethod.Independence, 100)]
    public void Built_in_methods_are_calibrated(SamplingMethod method, int thin) =>
        Passes(Calibrate((y, options) => new HierarchyModel(y).Sample(options with { Method = method, Warmup = 120, Thin = thin })));

    [Fact]
    public void Metropolis_within_Gibbs_is_calibrated() => Passes(Calibrate((y, options) => Fit(y, options, omitsJacobian: false)));

    [Fact]
    public void A_missing_Jacobian_is_not_calibrated()
    {
        CheckResult result = Calibrate((y, options) => Fit(y, options, omitsJacobian: true));
        Rejects(result);
        Assert.Contains("tau is too low", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_fit_to_the_wrong_data_is_not_calibrated() =>
        Rejects(Calibrate((y, options) => Fit([.. y.Select(value => value / 3)], options, omitsJacobian: false)));

    [Fact]
    public void Ties_of_a_discrete_unknown_do_not_spoil_its_ranks() =>
        Passes(
            KernelCheck.Calibration(
                random =>
                    (
                        new Dictionary<string, double> { ["state"] = random.NextDouble() < 0.8 ? 0 : 1 },
                        new Targets.TableModel([0.8, 0.2]).Sample(new() { Seed = random.NextInt64(), Draws = 1 })
                    ),
                Seeded
            )
        );

    private static Posterior Fit(double[] y, SampleOptions options, bool omitsJacobian) =>
        new HierarchyModel(y).Sample(new Gibbs<Conditionals>(new(y, omitsJacobian)), options with { Warmup = 200 });

    private static CheckResult Calibrate(Func<double[], SampleOptions, Posterior> fit) =>
        KernelCheck.Calibration(
            random =>
            {
                var unit = new Normal(0, 1);
                double mu = unit.Sample(random),
                    tau = new Gamma(2, 2).Sample(random);
                double[] z = [.. Enumerable.Range(0, Groups).Select(_ => unit.Sample(random))],
                    y = [.. z.Select(value => mu + tau * value + unit.Sample(random))];
                Hierarchy(y, mu, tau, z, out double likelihood);
                var truth = new Dictionary<string, double>
                {
                    ["mu"] = mu,
                    ["tau"] = tau,
                    ["z[0]"] = z[0],
                    ["fit"] = likelihood,
                };
                return (
                    truth,
                    fit(
                        y,
                        new()
                        {
                            Seed = random.NextInt64(),
                            Draws = 1,
                            Threads = 1,
                        }
                    )
                );
            },
            Seeded
        );

    /// <summary>The state is mu, tau, then z.</summary>
    private readonly struct Conditionals(double[] y, bool omitsJacobian) : IConditionals
    {
        public int Blocks => 2 + Groups;

        public void Draw<T>(int block, ChainLanes<T> chains)
            where T : unmanaged, ILanes<T>
        {
            Span<T> state = chains.State;
            if (block == 0)
            {
                chains.RandomWalk(0, 1.0);
            }
            else if (block == 1)
            {
                new ScalarMetropolisHastings<LogWalk>(new(1, omitsJacobian)).Transition(chains);
            }
            else
            {
                T precision = 1.0 + state[1] * state[1];
                state[block] = state[1] * (y[block - 2] - state[0]) / precision + chains.Random.NextNormal() / T.Sqrt(precision);
            }
        }
    }
}
