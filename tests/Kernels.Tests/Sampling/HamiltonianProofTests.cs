using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Randomness;
using FastSampling.Simd;
using FastSampling.Testing;
using FsCheck.Xunit;
using Xunit.Sdk;

namespace FastSampling.Tests.Sampling;

[Properties(Arbitrary = [typeof(HamiltonianCase), typeof(LeapfrogCase)])]
public class HamiltonianProofTests
{
    private const int Trials = 20_000;
    private const double FalseAlarmRate = 1e-7;

    [Property(MaxTest = 50, Replay = "(2026,11)")]
    public void Leapfrog_is_reversible_at_every_width(LeapfrogCase path)
    {
        AssertReversible<Lanes128>(path);
        AssertReversible<Lanes256>(path);
        AssertReversible<Lanes512>(path);
    }

    // Null: after a transition from exact draws, the draws are exact and exchangeable with their starts. Each check makes
    // three tests at 1e-7, so the class fails a correct kernel about once in 100,000 seeds.
    [Property(MaxTest = 5, Replay = "(2026,13)")]
    public void One_nuts_step_leaves_the_target_unchanged_at_every_width(HamiltonianCase tuning)
    {
        foreach (int bits in Widths.All)
            AssertPreserved(Transition(tuning, bits, HamiltonianKernel.NoUTurn));
    }

    [Property(MaxTest = 5, Replay = "(2026,17)")]
    public void One_hmc_step_leaves_the_target_unchanged_at_every_width(HamiltonianCase tuning)
    {
        foreach (int bits in Widths.All)
            AssertPreserved(Transition(tuning, bits, HamiltonianKernel.Hmc));
    }

    [Theory]
    [InlineData(MetricForm.Diagonal)]
    [InlineData(MetricForm.LowRank)]
    [InlineData(MetricForm.Dense)]
    public void Retries_are_exact_where_most_moves_come_from_them(MetricForm form)
    {
        HamiltonianCase coarse = Tuned(stepSize: 1) with { Metric = new(form, 2, 3, Angle: 1, Stretch: 0.2) };

        (double[][] before, double[][] after, int retried) = Transition(coarse, 512, HamiltonianKernel.Hmc);

        Assert.InRange(retried, Trials / 4, Trials);
        AssertPreserved((before, after, retried));
    }

    [Property(MaxTest = 4, Replay = "(2026,19)")]
    public void Both_kernels_leave_the_target_unchanged_in_any_learned_coordinates(HamiltonianCase tuning)
    {
        foreach (int bits in Widths.All)
        {
            AssertPreserved(Transition(tuning with { Map = Maps.Arbitrary(2, tuning.Seed) }, bits, HamiltonianKernel.Hmc));
            AssertPreserved(Transition(tuning with { Map = Maps.Arbitrary(2, tuning.Seed) }, bits, HamiltonianKernel.NoUTurn));
        }
    }

    // A step of this size fails at least twice, so the moves come from its sixteenth or sixty-fourth.
    [Fact]
    public void Deep_retries_are_exact_at_every_width()
    {
        foreach (int bits in Widths.All)
            AssertPreserved(Transition(Tuned(stepSize: 1, scale: 12), bits, HamiltonianKernel.Hmc));
    }

    /// <summary>A deep retry is accepted though the way back would have stopped at a coarser one.</summary>
    [Fact]
    public void Deep_retries_that_look_back_at_the_first_step_only_are_caught()
    {
        var mutant = new Mutant("Hmc.cs", "factor < reached", "factor < 2");

        AssertOnlyTheMutantFails(mutant, HamiltonianKernel.Hmc, Tuned(stepSize: 1, scale: 6), 10 * Trials);
    }

    [Fact]
    public void The_check_rejects_the_climbing_kernel_which_is_not_exact()
    {
        HamiltonianCase tuning = Tuned(stepSize: 0.4);

        (double[][] before, double[][] after, _) = Transition(tuning, 512, HamiltonianKernel.Climb, trials: 10 * Trials, repeats: 3);

        Assert.InRange(SwapTest.Run(["wait", "gap", "lp"], before, after).PValue, 0, 1e-7);
    }

    /// <summary>Only a turn of the whole tree counts. Short steps make trees deep enough to have subtrees that turn.</summary>
    [Fact]
    public void Nuts_that_ignores_a_turn_within_a_subtree_is_caught()
    {
        const string Turned = "stack.Join(closing, k, tip.Momentum)";
        var mutant = new Mutant("NoUTurn.cs", Turned, $"{Turned} & T.Equal(higher, 0.0)");

        AssertOnlyTheMutantFails(mutant, HamiltonianKernel.NoUTurn, Tuned(stepSize: 0.2), Trials);
    }

    /// <summary>A new half is weighed against the last half, not the whole tree. Long steps make the weights unequal.</summary>
    [Fact]
    public void Nuts_that_forgets_the_weight_of_earlier_subtrees_is_caught()
    {
        const string Forgetful = "treeWeight = T.Where(lanes, subtreeWeight, treeWeight);";
        var mutant = new Mutant("NoUTurn.cs", "treeWeight += lanes & subtreeWeight;", Forgetful);

        AssertOnlyTheMutantFails(mutant, HamiltonianKernel.NoUTurn, Tuned(stepSize: 1, scale: 1.5), Trials);
    }

    /// <summary>A retry is accepted whether or not the way back would be retried. Few moves differ, so this takes more trials.</summary>
    [Fact]
    public void Delayed_rejection_without_its_ghost_term_is_caught()
    {
        var mutant = new Mutant("Hmc.cs", "threshold < ratio * chanceBack", "threshold < ratio");

        AssertOnlyTheMutantFails(mutant, HamiltonianKernel.Hmc, Tuned(stepSize: 1, scale: 1.5), 10 * Trials);
    }

    [Fact]
    public void A_mutant_with_no_bug_makes_the_same_draws_as_the_real_kernels()
    {
        var copy = new Mutant("NoUTurn.cs", "leaves\n    +=1.0;", "leaves += 1.0;");
        HamiltonianCase tuning = Tuned(stepSize: 1, scale: 1.5);

        foreach (HamiltonianKernel kernel in (HamiltonianKernel[])[HamiltonianKernel.NoUTurn, HamiltonianKernel.Hmc])
            Assert.Equal(Transition(tuning, 512, kernel).After, Transition(tuning, 512, kernel, copy).After);
    }

    [Theory]
    [InlineData("leaves += 2.0;")]
    [InlineData("leaves")]
    public void A_mutation_must_match_exactly_one_place(string original) =>
        Assert.Contains(original, Assert.Throws<InvalidOperationException>(() => new Mutant("NoUTurn.cs", original, "")).Message);

    [Fact]
    public void Eigenvectors_rebuild_their_matrix()
    {
        var random = new Random(1);
        foreach (int size in (int[])[1, 2, 3, 9, 40])
        {
            double[] root = [.. Enumerable.Range(0, size * size).Select(_ => random.NextDouble() - 0.5)],
                matrix = Matrices.RowProducts(root, root, size);

            double[] values = SymmetricEigen.Decompose([.. matrix], size, out double[] vectors);

            for (int cell = 0; cell < matrix.Length; cell++)
                Assert.Equal(
                    matrix[cell],
                    Enumerable.Range(0, size).Sum(k => values[k] * vectors[k * size + cell / size] * vectors[k * size + cell % size]),
                    1e-12
                );
        }
    }

    private static HamiltonianCase Tuned(double stepSize, double scale = 1) =>
        new(new(MetricForm.Diagonal, scale, scale), stepSize, IsWhitened: true, MaxDepth: 7, Seed: 1);

    /// <summary>
    /// The null and the false-alarm rate are those of the properties. The swap test rejects at 6.3 standard errors, and each mutant
    /// is on average about 12 or more away, so the power is over 0.9999.
    /// </summary>
    private static void AssertOnlyTheMutantFails(Mutant mutant, HamiltonianKernel kernel, HamiltonianCase tuning, int trials)
    {
        AssertPreserved(Transition(tuning, 512, kernel, trials: trials));

        (double[][] before, double[][] after, _) = Transition(tuning, 512, kernel, mutant, trials);
        Assert.Throws<TrueException>(() => AssertExchangeable(before, after));
    }

    private static void AssertReversible<T>(LeapfrogCase path)
        where T : unmanaged, ILanes<T>
    {
        var random = new Random(path.Seed);
        var tuning = new HamiltonianTuning(2) { MassMatrix = path.Metric.Create() };
        var evaluator = new Evaluator<T>(((IModel)new Targets.LocationModel([0.3, -0.5])).Compiled);
        var leapfrog = new Leapfrog<T>(new TransportedDensity<T>(evaluator), tuning);
        var point = new PhasePoint<T>(2, 2);
        foreach (ref double cell in LaneSpan.Doubles(point.Position))
            cell = random.NextDouble();
        foreach (ref double cell in LaneSpan.Doubles(point.Momentum))
            cell = 2 * random.NextDouble() - 1;
        double[] position = [.. LaneSpan.Doubles(point.Position)],
            momentum = [.. LaneSpan.Doubles(point.Momentum)];
        evaluator.Gradient(point.Position, point.Gradient);
        leapfrog.Force(point.Gradient, point.Force);
        (int steps, point.Step) = (path.Steps, path.Step);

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

    /// <summary>Exact draws of the skewed target, and where one transition of a kernel, or of its mutant, takes them.</summary>
    private static (double[][] Before, double[][] After, int Retried) Transition(
        HamiltonianCase chosen,
        int bits,
        HamiltonianKernel kernel,
        Mutant? mutant = null,
        int trials = Trials,
        int repeats = 1
    )
    {
        using var _ = VectorWidth.Use(bits);
        const int Chains = 200;
        var random = new Random(chosen.Seed);
        var options = new SampleOptions
        {
            Seed = chosen.Seed,
            Chains = Chains,
            Threads = 1,
            MaxTreeDepth = chosen.MaxDepth,
        };
        var ensemble = (HamiltonianEnsemble)HamiltonianEnsemble.Create(((IModel)new Targets.SkewedModel()).Compiled, options);
        ensemble.Start();
        mutant?.ReplaceKernelsOf(ensemble);
        ensemble.Use(kernel);
        HamiltonianTuning tuning = ensemble.Tuning;
        (ensemble.IsWarm, tuning.IsWhitened, tuning.MassMatrix, tuning.Repeats) = (
            true,
            chosen.IsWhitened,
            chosen.Metric.Create(),
            repeats
        );
        (tuning.StepSize, tuning.Steps, tuning.FinestDivision) = (chosen.StepSize, 3, HamiltonianTuning.MostDivision);

        double[][] before = [new double[trials], new double[trials], new double[trials]],
            after = [new double[trials], new double[trials], new double[trials]];
        int retried = 0;
        for (int first = 0; first < trials; first += Chains)
        {
            for (int chain = 0; chain < Chains; chain++)
            {
                double wait = -Math.Log(1 - random.NextDouble());
                (ensemble[chain, 0], ensemble[chain, 1]) = (
                    Math.Log(wait),
                    wait + (2 * random.Next(2) - 1) * Math.Log(1 - random.NextDouble())
                );
            }

            ensemble.SetStepFactors(1);
            ensemble.Refresh();
            Read(before);
            ensemble.SetMap(chosen.Map);
            ensemble.Burn(1);
            ensemble.SetMap(null);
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
        int trials = before[0].Length;
        Assert.InRange(before[0].Zip(after[0]).Count(pair => pair.First != pair.Second), trials / 5, trials);
        AssertUniform(after[0].Select(logWait => 1 - Math.Exp(-Math.Exp(logWait))));
        AssertUniform(
            after[1].Zip(after[0], (gap, logWait) => gap - Math.Exp(logWait)).Select(x => x < 0 ? Math.Exp(x) / 2 : 1 - Math.Exp(-x) / 2)
        );
        AssertExchangeable(before, after);
    }

    private static void AssertExchangeable(double[][] before, double[][] after)
    {
        (double pValue, string evidence) = SwapTest.Run(["wait", "gap", "lp"], before, after);
        Assert.True(pValue > FalseAlarmRate, evidence);
    }

    /// <summary>Kolmogorov's distance against the Dvoretzky-Kiefer-Wolfowitz bound.</summary>
    private static void AssertUniform(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        double distance = sorted.Select((value, rank) => Math.Abs(value - (rank + 0.5) / sorted.Length)).Max();
        Assert.InRange(distance, 0, Math.Sqrt(Math.Log(2 / FalseAlarmRate) / (2 * sorted.Length)));
    }
}
