using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>A Markov chain on the states 0 to n - 1, given by its transition matrix. It is safe to share between threads.</summary>
public sealed class FiniteChain
{
    private const int MaxStates = 4096;

    private readonly double[] matrix;
    private double[]? cumulative;
    private StateClasses? classes;

    /// <summary>Takes a copy of a transition matrix.</summary>
    /// <param name="transitions">
    /// Element [x, y] is the probability of a step from x to y. A row whose sum is within 1e-6 of 1 is rescaled to 1.
    /// </param>
    /// <exception cref="ArgumentException">
    /// The matrix is not square, has no states or more than 4,096, has an element that is no probability, or has a row that does not sum to
    /// 1.
    /// </exception>
    public FiniteChain(double[,] transitions)
    {
        ArgumentNullException.ThrowIfNull(transitions);
        int n = States = transitions.GetLength(0);
        if (n != transitions.GetLength(1))
            throw new ArgumentException(
                Invariant($"A transition matrix must be square, but this one has {n} rows and {transitions.GetLength(1)} columns."),
                nameof(transitions)
            );
        if (n is 0 or > MaxStates)
            throw new ArgumentException(
                Invariant($"A chain must have from 1 to {MaxStates:N0} states, but this one has {n:N0}."),
                nameof(transitions)
            );

        matrix = new double[n * n];
        for (int from = 0; from < n; from++)
        {
            double sum = 0;
            for (int to = 0; to < n; to++)
            {
                double value = matrix[from * n + to] = transitions[from, to];
                if (!double.IsFinite(value) || value < 0)
                    throw new ArgumentException(
                        Invariant($"Element [{from}, {to}] is {value}, which is not a probability."),
                        nameof(transitions)
                    );
                sum += value;
            }

            if (Math.Abs(sum - 1) > LogTerms.SumTolerance)
                throw new ArgumentException(
                    Invariant($"Row {from} sums to {sum:G10}, not 1. Row x must hold the probabilities of the steps from state x."),
                    nameof(transitions)
                );
            StochasticMatrix.Normalise(matrix.AsSpan(from * n, n));
        }
    }

    private FiniteChain(int states, double[] matrix) => (States, this.matrix) = (states, matrix);

    /// <summary>The number of states.</summary>
    public int States { get; }

    /// <summary>Whether every state can be reached from every other.</summary>
    public bool IsIrreducible => Classes.Count == 1;

    /// <summary>The period that all the states share: 1 if the chain is aperiodic.</summary>
    /// <exception cref="InvalidOperationException">The chain is not irreducible. Use <see cref="PeriodOf"/>.</exception>
    public int Period =>
        IsIrreducible
            ? PeriodOf(0)
            : throw new InvalidOperationException(
                "The chain is not irreducible, so its states need not share a period. Use PeriodOf(state)."
            );

    private StateClasses Classes => classes ??= new StateClasses(matrix, States);

    /// <summary>The probability of a step from one state to another.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such state.</exception>
    public double this[int from, int to] => matrix[Checked(from, nameof(from)) * States + Checked(to, nameof(to))];

    /// <summary>The Metropolis-Hastings chain that corrects a proposal so that it is in detailed balance with a target.</summary>
    /// <param name="target">A weight for each state. They need not sum to 1. From a state of weight 0 every proposal is accepted.</param>
    /// <param name="proposal">The chain that proposes the steps.</param>
    /// <exception cref="ArgumentException">The weights are not one for each state, or are negative, not finite or all 0.</exception>
    public static FiniteChain MetropolisHastings(ReadOnlySpan<double> target, FiniteChain proposal)
    {
        ArgumentNullException.ThrowIfNull(proposal);
        int n = proposal.States;
        double[] weights = StochasticMatrix.ToDistribution(target, n, nameof(target)),
            offered = proposal.matrix,
            result = new double[n * n];
        for (int from = 0; from < n; from++)
        {
            // What stays is summed from the rejections, since 1 - (what leaves) would invent a loop out of rounding.
            double stays = 0;
            for (int to = 0; to < n; to++)
            {
                double forward = offered[from * n + to],
                    back = weights[to] * offered[to * n + from];
                double accepted = weights[from] == 0 || back >= weights[from] * forward * (1 - 1e-15) ? forward : back / weights[from];
                result[from * n + to] = accepted;
                stays += forward - accepted;
            }

            result[from * n + from] += stays;
        }

        return new FiniteChain(n, result);
    }

    /// <summary>The greatest common divisor of the lengths of the paths from a state back to itself, or 0 if there is none.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such state.</exception>
    public int PeriodOf(int state) => Classes.PeriodOf(Checked(state, nameof(state)));

    /// <summary>Fills <paramref name="path"/> with the states after one step from <paramref name="start"/>, after two, and so on.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such state.</exception>
    public void Simulate(Random random, int start, Span<int> path)
    {
        ArgumentNullException.ThrowIfNull(random);
        int state = Checked(start, nameof(start));
        double[] sums = cumulative ??= StochasticMatrix.RunningSums(matrix, States);
        for (int i = 0; i < path.Length; i++)
            path[i] = state = StochasticMatrix.Invert(sums.AsSpan(state * States, States), random.NextDouble());
    }

    /// <summary>The distribution of the state after some steps from <paramref name="start"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such state, or the number of steps is negative.</exception>
    public double[] DistributionAfter(long steps, int start)
    {
        var initial = new double[States];
        initial[Checked(start, nameof(start))] = 1;
        return DistributionAfter(steps, initial);
    }

    /// <summary>The distribution of the state after some steps, from a state drawn with the weights <paramref name="initial"/>.</summary>
    /// <exception cref="ArgumentException">
    /// The number of steps is negative, or the weights are not one for each state, or are negative, not finite or all 0.
    /// </exception>
    public double[] DistributionAfter(long steps, ReadOnlySpan<double> initial)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        double[] distribution = StochasticMatrix.ToDistribution(initial, States, nameof(initial)),
            power = matrix;

        // Squaring the matrix costs as much as one step for each state, and halves the steps that are left.
        for (; steps > 2L * States; steps >>= 1)
        {
            if (long.IsOddInteger(steps))
                distribution = StochasticMatrix.Multiply(distribution, power, States);
            power = StochasticMatrix.Multiply(power, power, States);
        }

        for (; steps > 0; steps--)
            distribution = StochasticMatrix.Multiply(distribution, power, States);
        return distribution;
    }

    /// <summary>The distribution that a step leaves unchanged. It is 0 at the states that the chain leaves for good.</summary>
    /// <exception cref="InvalidOperationException">
    /// There is more than one, since the chain has several closed classes of states.
    /// </exception>
    public double[] StationaryDistribution()
    {
        List<int[]> closed = Classes.Closed;
        if (closed.Count > 1)
        {
            throw new InvalidOperationException(
                Invariant($"The stationary distribution is not unique: the chain has {closed.Count} closed classes of states. ")
                    + Invariant($"For example, neither of the states {closed[0][0]} and {closed[1][0]} leads to the other.")
            );
        }

        return StochasticMatrix.Stationary(matrix, States, closed[0]);
    }

    /// <summary>
    /// Whether p(x) T(x, y) = p(y) T(y, x) for all states. With the stationary distribution, that is whether the chain is reversible.
    /// </summary>
    /// <param name="target">The weights p of the states. They need not sum to 1.</param>
    /// <param name="tolerance">The difference allowed between the two sides, relative to the larger.</param>
    /// <exception cref="ArgumentException">
    /// The tolerance is negative, or the weights are not one for each state, or are negative, not finite or all 0.
    /// </exception>
    public bool SatisfiesDetailedBalance(ReadOnlySpan<double> target, double tolerance = 1e-9)
    {
        if (!(tolerance >= 0))
            throw new ArgumentOutOfRangeException(nameof(tolerance), tolerance, "The tolerance must be 0 or more.");

        double[] weights = StochasticMatrix.ToDistribution(target, States, nameof(target));
        for (int from = 1; from < States; from++)
        {
            for (int to = 0; to < from; to++)
            {
                double forward = weights[from] * matrix[from * States + to],
                    back = weights[to] * matrix[to * States + from];
                if (Math.Abs(forward - back) > tolerance * Math.Max(forward, back) + StochasticMatrix.SmallestNormal)
                    return false;
            }
        }

        return true;
    }

    private int Checked(int state, string name) =>
        (uint)state < (uint)States
            ? state
            : throw new ArgumentOutOfRangeException(name, state, Invariant($"The states are 0 to {States - 1}."));
}
