using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Testing;
using FsCheck.Xunit;

namespace FastSampling.Tests.Sampling;

public class HamiltonianProofTests
{
    private const int Trials = 20_000;

    [Property(MaxTest = 50, Replay = "(2026,11)")]
    public void Leapfrog_is_reversible_at_every_width(int seed)
    {
        AssertReversible<Lanes128>(new Random(seed));
        AssertReversible<Lanes256>(new Random(seed));
        AssertReversible<Lanes512>(new Random(seed));
    }

    // Null: after a transition from exact draws, the draws are exact and exchangeable with their starts. Each run of a property
    // makes three tests at 1e-7, so the class fails a correct kernel about once in 100,000 seeds.
    [Property(MaxTest = 5, Replay = "(2026,13)")]
    public void One_nuts_step_leaves_the_target_unchanged_at_every_width(int seed)
    {
        foreach (int bits in Widths.All)
            AssertPreserved(Transition(seed, bits, HamiltonianKernel.NoUTurn));
    }

    [Property(MaxTest = 5, Replay = "(2026,17)")]
    public void One_hmc_step_leaves_the_target_unchanged_at_every_width(int seed)
    {
        foreach (int bits in Widths.All)
            AssertPreserved(Transition(seed, bits, HamiltonianKernel.Hmc));
    }

    [Fact]
    public void Retries_are_exact_where_most_moves_come_from_them()
    {
        (double[][] before, double[][] after, int retried) = Transition(1, 512, HamiltonianKernel.Hmc, scale: 2.5);

        Assert.InRange(retried, Trials / 4, Trials);
        AssertPreserved((before, after, retried));
    }

    [Fact]
    public void The_check_rejects_the_climbing_kernel_which_is_not_exact()
    {
        (double[][] before, double[][] after, _) = Transition(1, 512, HamiltonianKernel.Climb, trials: 10 * Trials, repeats: 3);

        Assert.InRange(SwapTest.Run(["wait", "gap", "lp"], before, after).PValue, 0, 1e-7);
    }

    [Fact]
    public void Eigenvectors_rebuild_their_matrix()
    {
        var random = new Random(1);
        foreach (int size in (int[])[1, 2, 3, 9, 40])
        {
            double[] root = [.. Enumerable.Range(0, size * size).Select(_ => random.NextDouble() - 0.5)], matrix = Matrices.RowProducts(root, root, size);

            double[] values = SymmetricEigen.Decompose([.. matrix], size, out double[] vectors);

            for (int cell = 0; cell < matrix.Length; cell++)
                Assert.Equal(matrix[cell], Enumerable.Range(0, size).Sum(k => values[k] * vectors[k * size + cell / size] * vectors[k * size + cell % size]), 1e-12);
        }
    }

    private static Preconditioner RandomMetric(Random random, double scale)
    {
        double[] scales = [scale * (0.5 + random.NextDouble()), scale * (0.5 + random.NextDouble())];
        (double sin, double cos) = Math.SinCos(7 * random.NextDouble());
        return random.Next(3) switch
        {
            0 => new Preconditioner(scales, [], [], []),
            1 => new Preconditioner(scales, [cos, sin], [random.NextDouble() - 0.5], []),
            _ => new Preconditioner(scales, [], [], [1, 0, 0.7 * sin, 0.7]),
        };
    }

    private static void AssertReversible<T>(Random random)
        where T : unmanaged, ILanes<T>
    {
        var tuning = new HamiltonianTuning(2) { MassMatrix = RandomMetric(random, 0.5) };
        var evaluator = new Evaluator<T>(((IModel)new Targets.LocationModel([0.3, -0.5])).Compiled);
        var leapfrog = new Leapfrog<T>(evaluator, tuning);
        var point = new PhasePoint<T>(2, 2);
        foreach (ref double cell in LaneSpan.Doubles(point.Position))
            cell = random.NextDouble();
        foreach (ref double cell in LaneSpan.Doubles(point.Momentum))
            cell = 2 * random.NextDouble() - 1;
        double[] position = [.. LaneSpan.Doubles(point.Position)], momentum = [.. LaneSpan.Doubles(point.Momentum)];
        evaluator.Gradient(point.Position, point.Gradient);
        leapfrog.Force(point.Gradient, point.Force);
        (int steps, point.Step) = (random.Next(1, 20), 0.01 + 0.1 * random.NextDouble());

        for (int leg = 0; leg < 2; leg++)
        {
            for (int i = 0; i < steps; i++)
                leapfrog.Step(point);
            SpanMath.Scale<T>(-1.0, point.Momentum, point.Momentum);
            if (leg == 0)
                Assert.NotEqual(position, LaneSpan.Doubles(point.Position).ToArray());
        }

        Assert.Equal(position, LaneSpan.Doubles(point.Position).ToArray(), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(momentum, LaneSpan.Doubles(point.Momentum).ToArray(), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    /// <summary>Exact draws of the skewed target, and where one transition with a random tuning takes them.</summary>
    private static (double[][] Before, double[][] After, int Retried) Transition(int seed, int bits, HamiltonianKernel kernel, double scale = 1, int trials = Trials, int repeats = 1)
    {
        using var _ = VectorWidth.Use(bits);
        const int Chains = 200;
        var random = new Random(seed);
        var ensemble = (HamiltonianEnsemble)HamiltonianEnsemble.Create(((IModel)new Targets.SkewedModel()).Compiled, new() { Seed = seed, Chains = Chains, Threads = 1, MaxTreeDepth = random.Next(2, 6) });
        ensemble.Start();
        ensemble.Use(kernel);
        HamiltonianTuning tuning = ensemble.Tuning;
        (ensemble.IsWarm, tuning.IsWhitened, tuning.MassMatrix, tuning.Repeats) = (true, scale > 1 || random.Next(4) > 0, RandomMetric(random, scale), repeats);
        (tuning.StepSize, tuning.Steps) = (scale > 1 ? 1 : 0.2 + 0.7 * random.NextDouble(), 3);

        double[][] before = [new double[trials], new double[trials], new double[trials]], after = [new double[trials], new double[trials], new double[trials]];
        int retried = 0;
        for (int first = 0; first < trials; first += Chains)
        {
            for (int chain = 0; chain < Chains; chain++)
            {
                double wait = -Math.Log(1 - random.NextDouble());
                (ensemble[chain, 0], ensemble[chain, 1]) = (Math.Log(wait), wait + (2 * random.Next(2) - 1) * Math.Log(1 - random.NextDouble()));
            }

            ensemble.SetStepFactors(1);
            ensemble.Refresh();
            Read(before);
            ensemble.Burn(1);
            Read(after);
            retried += Enumerable.Range(0, Chains).Count(chain => ensemble.StatisticOf(chain, Statistic.Leapfrogs) > 3);

            void Read(double[][] columns)
            {
                for (int cell = 0; cell < 3 * Chains; cell++)
                    columns[cell % 3][first + cell / 3] = ensemble[cell / 3, cell % 3];
            }
        }

        return (before, after, retried);
    }

    private static void AssertPreserved((double[][] Before, double[][] After, int Retried) run)
    {
        (double[][] before, double[][] after, _) = run;
        Assert.InRange(before[0].Zip(after[0]).Count(pair => pair.First != pair.Second), Trials / 5, Trials);
        AssertUniform(after[0].Select(logWait => 1 - Math.Exp(-Math.Exp(logWait))));
        AssertUniform(after[1].Zip(after[0], (gap, logWait) => gap - Math.Exp(logWait)).Select(x => x < 0 ? Math.Exp(x) / 2 : 1 - Math.Exp(-x) / 2));
        Assert.True(SwapTest.Run(["wait", "gap", "lp"], before, after).PValue > 1e-7);
    }

    /// <summary>Kolmogorov's distance against the Dvoretzky-Kiefer-Wolfowitz bound at 1e-7.</summary>
    private static void AssertUniform(IEnumerable<double> values) =>
        Assert.InRange(values.Order().Select((value, rank) => Math.Abs(value - (rank + 0.5) / Trials)).Max(), 0, Math.Sqrt(Math.Log(2e7) / (2 * Trials)));
}
