using FastSampling.Mcmc;
using FastSampling.Testing;
using FsCheck;
using FsCheck.Xunit;
using Xunit.Sdk;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>
/// Detailed balance over random finite targets and proposals. Each check is also put to a broken twin of its kernel, in which a
/// flow is 5% greater than the one against it, and must reject the twin on as many trials.
/// </summary>
[Properties(Replay = "(20,21)", Arbitrary = [typeof(FiniteProblem)])]
public sealed class FiniteProperties
{
    private const double Imbalance = 1.05;

    /// <summary>Nothing here is random but the problem, so there are no false alarms and the twin is always caught.</summary>
    [Property(MaxTest = 300)]
    public void The_exact_matrix_is_in_detailed_balance(FiniteProblem problem)
    {
        (double[] p, FiniteChain q, _) = problem;
        var chain = FiniteChain.MetropolisHastings(p, q);
        AssertFlows(chain);
        Assert.True(chain.SatisfiesDetailedBalance(p));
        Assert.Equal(p.Select(weight => weight / p.Sum()), chain.DistributionAfter(1000, p), (a, b) => Math.Abs(a - b) < 1e-12);

        FiniteChain twin = new Leak((0, 1), Imbalance).In(chain);
        Assert.Throws<EqualException>(() => AssertFlows(twin));
        Assert.False(twin.SatisfiesDetailedBalance(p));

        void AssertFlows(FiniteChain kernel)
        {
            for (int x = 0; x < p.Length; x++)
                Assert.Equal(1, Enumerable.Range(0, p.Length).Sum(y => kernel[x, y]), 1e-14);
            foreach ((int x, int y) in problem.Moves)
                Assert.Equal(p.Sum() * problem.Flow((x, y)), p[x] * kernel[x, y], 1e-13);
        }
    }

    /// <summary>
    /// Null: each pair of states is crossed as often one way as the other. 150 checks at 1e-8 each. These are for gross faults
    /// around zeros, on many problems; the next property gives the same checks the trials that a small fault needs.
    /// </summary>
    [Property(MaxTest = 25)]
    public void The_shipped_kernels_transition_counts_are_in_detailed_balance(FiniteProblem problem) =>
        Assert.All(CountFlows(problem, trials: 10_000), Passes);

    /// <summary>
    /// The same null, in 12 checks at 1e-8 each. Among three states a check rejects at 6.5 standard errors, and 5% of the
    /// busiest pair's crossings is 10.5 of them. Power: over 0.9999.
    /// </summary>
    [Property(MaxTest = 2, Arbitrary = [typeof(ThreeBusyStates)])]
    public void Transition_counts_show_an_imbalance_of_five_percent(FiniteProblem problem)
    {
        const int Crossings = 190_000;
        (int From, int To) busiest = problem.Moves.MaxBy(problem.Flow);

        // The Gibbs kernels draw the next state from the target, whatever the last one was.
        double gibbsFlow = problem.Target[busiest.From] * problem.Target[busiest.To] / Math.Pow(problem.Target.Sum(), 2);
        int trials = (int)(Crossings / (2 * Math.Min(problem.Flow(busiest), gibbsFlow)));

        Assert.All(CountFlows(problem, trials), Passes);
        Assert.All(CountFlows(problem, trials, new Leak(busiest, Imbalance)), Rejects);
    }

    /// <summary>
    /// Null: the steps from a state follow its row of the exact matrix. Each of at most 1,225 cells fails with probability 1e-9,
    /// at 6.6 standard errors. The chains run until 5% of their busiest move is 11 of them. Power: over 0.9999.
    /// </summary>
    [Property(MaxTest = 25)]
    public void The_shipped_kernel_follows_the_exact_matrix(FiniteProblem problem)
    {
        const int EnoughMoves = 56_000,
            MostRuns = 500;
        var exact = FiniteChain.MetropolisHastings(problem.Target, problem.Proposal);
        int[][] real = NoCounts(),
            twin = NoCounts();
        int runs = 0;
        while (problem.Moves.Max(ExpectedCount) < EnoughMoves)
        {
            Assert.True(runs < MostRuns, "The chains hardly ever reach a state that they can leave.");
            CountSteps(problem, runs++, null, real);
        }

        var leak = new Leak(problem.Moves.MaxBy(ExpectedCount), Imbalance);
        for (int run = 0; run < runs; run++)
            CountSteps(problem, run, leak, twin);

        AssertFollows(exact, real);
        Assert.Throws<EqualException>(() => AssertFollows(exact, twin));

        int[][] NoCounts() => [.. problem.Target.Select(_ => new int[problem.States])];

        double ExpectedCount((int From, int To) move) => real[move.From].Sum() * exact[move.From, move.To];
    }

    /// <summary>Counts the transitions of each shipped kernel, or with a leak those of its twin.</summary>
    private static CheckResult[] CountFlows(FiniteProblem problem, int trials, Leak? leak = null)
    {
        IModel model = new Targets.TableModel(problem.Target);
        var proposal = new MatrixProposal(problem.Proposal, leak: leak);
        var space = new Space(problem.Target, proposal);
        var exact = FiniteChain.MetropolisHastings(problem.Target, problem.Proposal);
        FiniteChain simulated = leak?.In(exact) ?? exact;

        // A Gibbs kernel has no proposal to leak, so its twin gives too much weight to the state that the move leaves.
        double[] weights = [.. problem.Target];
        if (leak is { } fault)
            weights[fault.Move.From] *= fault.Imbalance;
        IModel drawnFrom = new Targets.TableModel(weights);

        var options = new CheckOptions
        {
            Seed = problem.Seed,
            Trials = trials,
            FalseAlarmRate = 1e-8,
        };
        int[] next = new int[1];
        return
        [
            KernelCheck.DetailedBalance(model, new MetropolisHastings<MatrixProposal>(proposal), options),
            KernelCheck.DetailedBalance(model, new ScalarMetropolisHastings<MatrixProposal>(proposal), options),
            KernelCheck.CountFlows(model.Compiled, chosen => new DiscreteEnsemble(drawnFrom.Compiled, chosen), options),
            KernelCheck.CountFlows(model.Compiled, chosen => new EnumerationEnsemble(drawnFrom.Compiled, chosen), options),
            KernelCheck.FiniteBalance(problem.Target, Simulate, options),
            KernelCheck.FiniteBalance(problem.Target, StepOwnState, options),
        ];

        int Simulate(int state, XoshiroRandom random)
        {
            simulated.Simulate(random, state, next);
            return next[0];
        }

        int StepOwnState(int state, XoshiroRandom random)
        {
            var chain = new StateChain<int>(space, random, 0);
            chain.TryMoveTo(state);
            chain.Step();
            return chain.Current;
        }
    }

    private static void CountSteps(FiniteProblem problem, int run, Leak? leak, int[][] counts)
    {
        var kernel = new MetropolisHastings<MatrixProposal>(new(problem.Proposal, leak: leak));
        var options = new SampleOptions
        {
            Seed = ((long)problem.Seed << 20) + run,
            Warmup = 0,
            Draws = 4000,
            Threads = 1,
        };
        Posterior posterior = new Targets.TableModel(problem.Target).Sample(kernel, options);
        for (int chain = 0; chain < posterior.Chains; chain++)
        {
            ReadOnlySpan<double> path = posterior.Draws("state", chain);
            for (int t = 1; t < path.Length; t++)
                counts[(int)path[t - 1]][(int)path[t]]++;
        }
    }

    /// <summary>Holds each count to Hoeffding's bound or to Bernstein's, whichever is tighter.</summary>
    private static void AssertFollows(FiniteChain exact, int[][] counts)
    {
        double surprise = Math.Log(2e9);
        for (int from = 0; from < counts.Length; from++)
        {
            double visits = counts[from].Sum();
            for (int to = 0; to < counts.Length; to++)
            {
                double expected = visits * exact[from, to],
                    variance = expected * (1 - exact[from, to]);
                double hoeffding = Math.Sqrt(visits * surprise / 2);
                double bernstein = surprise / 3 + Math.Sqrt(surprise * surprise / 9 + 2 * surprise * variance);
                Assert.Equal(expected, counts[from][to], Math.Min(hoeffding, bernstein));
            }
        }
    }

    /// <summary>Problems in which one pair of states takes a large share of the steps, which keeps the trials few.</summary>
    public static class ThreeBusyStates
    {
        public static Arbitrary<FiniteProblem> Any() => Choices.Arbitrary(choose => FiniteProblem.Build(choose, 3, 3, leastWeight: 3));
    }

    private sealed class Space(double[] target, MatrixProposal proposal) : IStateSpace<int>
    {
        public IReadOnlyList<string> Names => ["state"];

        public int Start(XoshiroRandom random) => 0;

        public double LogDensity(int state) => Math.Log(target[state]);

        public double Propose(int current, ref int proposed, XoshiroRandom random)
        {
            Span<double> state = [current];
            double logHastings = proposal.Propose(state, random);
            proposed = (int)state[0];
            return logHastings;
        }

        public void Record(int state, Span<double> quantities) => quantities[0] = state;
    }
}
