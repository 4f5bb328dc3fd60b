using FastSampling.Mcmc;
using FastSampling.Testing;
using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using static FastSampling.Tests.MarkovKernels.Verdict;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>Detailed balance over random finite targets and proposals, with zeros in both.</summary>
[Properties(Replay = "(20,21)", Arbitrary = [typeof(FiniteProperties)])]
public sealed class FiniteProperties
{
    public static Arbitrary<Problem> Problems()
    {
        Gen<double> weight = Gen.Choose(-2, 9).Select(value => (double)Math.Max(value, 0));
        return (from n in Gen.Choose(2, 7) from target in weight.ArrayOf(n) from rows in weight.ArrayOf(n).ArrayOf(n) from seed in Gen.Choose(0, 1_000_000) select Make(target, rows, seed)).ToArbitrary();

        // States 0 and 1 are always possible and can propose each other, so that some chain moves.
        static Problem Make(double[] target, double[][] rows, int seed)
        {
            (target[0], target[1], rows[0][1], rows[1][0]) = (target[0] + 2, target[1] + 2, rows[0][1] + 3, rows[1][0] + 3);
            var matrix = new double[rows.Length, rows.Length];
            for (int from = 0; from < rows.Length; from++)
            {
                rows[from][^1] += 1;
                for (int to = 0; to < rows.Length; to++)
                    matrix[from, to] = rows[from][to] / rows[from].Sum();
            }

            return new(target, new FiniteChain(matrix), seed);
        }
    }

    [Property(MaxTest = 300)]
    public void The_exact_matrix_is_in_detailed_balance(Problem problem)
    {
        (double[] p, FiniteChain q, _) = problem;
        var chain = FiniteChain.MetropolisHastings(p, q);
        for (int x = 0; x < p.Length; x++)
        {
            Assert.Equal(1, Enumerable.Range(0, p.Length).Sum(y => chain[x, y]), 1e-14);
            for (int y = 0; y < x; y++)
            {
                // Both flows are the smaller of the two that were proposed.
                double flow = Math.Min(p[x] * q[x, y], p[y] * q[y, x]);
                Assert.Equal(flow, p[x] * chain[x, y], 1e-13);
                Assert.Equal(flow, p[y] * chain[y, x], 1e-13);
            }
        }

        Assert.True(chain.SatisfiesDetailedBalance(p));
        Assert.Equal(p.Select(weight => weight / p.Sum()), chain.DistributionAfter(1000, p), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    /// <summary>Null: each pair of states is crossed as often one way as the other. 150 checks at 1e-8 each.</summary>
    [Property(MaxTest = 25)]
    public void The_shipped_kernels_transition_counts_are_in_detailed_balance(Problem problem)
    {
        IModel model = new Targets.TableModel(problem.Target);
        var proposal = new MatrixProposal(problem.Proposal);
        var exact = FiniteChain.MetropolisHastings(problem.Target, problem.Proposal);
        var options = new CheckOptions { Seed = problem.Seed, Trials = 10_000, FalseAlarmRate = 1e-8 };
        int[] next = new int[1];
        Passes(KernelCheck.DetailedBalance(model, new MetropolisHastings<MatrixProposal>(proposal), options));
        Passes(KernelCheck.DetailedBalance(model, new ScalarMetropolisHastings<MatrixProposal>(proposal), options));
        Passes(KernelCheck.CountFlows(model.Compiled, chosen => new DiscreteEnsemble(model.Compiled, chosen), options));
        Passes(KernelCheck.CountFlows(model.Compiled, chosen => new EnumerationEnsemble(model.Compiled, chosen), options));
        Passes(KernelCheck.FiniteBalance(problem.Target, Simulate, options));
        Passes(KernelCheck.FiniteBalance(problem.Target, StepOwnState, options));

        int Simulate(int state, XoshiroRandom random)
        {
            exact.Simulate(random, state, next);
            return next[0];
        }

        int StepOwnState(int state, XoshiroRandom random)
        {
            var chain = new StateChain<int>(new Space(problem), random, 0);
            chain.TryMoveTo(state);
            chain.Step();
            return chain.Current;
        }
    }

    /// <summary>Null: the steps from a state follow its row of the exact matrix. By Hoeffding, each of at most 1,225 cells fails with probability 1e-9.</summary>
    [Property(MaxTest = 25)]
    public void The_shipped_kernel_follows_the_exact_matrix(Problem problem)
    {
        int n = problem.Target.Length;
        var exact = FiniteChain.MetropolisHastings(problem.Target, problem.Proposal);
        Posterior posterior = new Targets.TableModel(problem.Target).Sample(
            new MetropolisHastings<MatrixProposal>(new(problem.Proposal)), new() { Seed = problem.Seed, Warmup = 0, Draws = 4000, Threads = 1 });
        int[][] counts = [.. Enumerable.Range(0, n).Select(_ => new int[n])];
        for (int chain = 0; chain < posterior.Chains; chain++)
        {
            ReadOnlySpan<double> path = posterior.Draws("state", chain);
            for (int t = 1; t < path.Length; t++)
                counts[(int)path[t - 1]][(int)path[t]]++;
        }

        for (int cell = 0; cell < n * n; cell++)
        {
            double visits = counts[cell / n].Sum();
            Assert.Equal(visits * exact[cell / n, cell % n], counts[cell / n][cell % n], Math.Sqrt(visits * Math.Log(2e9) / 2));
        }
    }

    public sealed record Problem(double[] Target, FiniteChain Proposal, int Seed);

    private sealed class Space(Problem problem) : IStateSpace<int>
    {
        public IReadOnlyList<string> Names => ["state"];

        public int Start(XoshiroRandom random) => 0;

        public double LogDensity(int state) => Math.Log(problem.Target[state]);

        public double Propose(int current, ref int proposed, XoshiroRandom random)
        {
            Span<double> state = [current];
            double logHastings = new MatrixProposal(problem.Proposal).Propose(state, random);
            proposed = (int)state[0];
            return logHastings;
        }

        public void Record(int state, Span<double> quantities) => quantities[0] = state;
    }
}
