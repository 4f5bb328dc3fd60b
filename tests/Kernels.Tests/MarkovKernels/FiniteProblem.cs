using FastSampling.Mcmc;
using FsCheck;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>Weights on a few states, and a proposal between them.</summary>
public sealed record FiniteProblem(double[] Target, FiniteChain Proposal, int Seed)
{
    internal int States => Target.Length;

    /// <summary>Every ordered pair of different states.</summary>
    internal IEnumerable<(int From, int To)> Moves =>
        from source in Enumerable.Range(0, States)
        from end in Enumerable.Range(0, States)
        where source != end
        select (source, end);

    /// <summary>Up to seven states, with zeros in both the target and the proposal.</summary>
    public static Arbitrary<FiniteProblem> Any() => Choices.Arbitrary(choose => Build(choose, 2, 7, leastWeight: -2));

    public override string ToString()
    {
        IEnumerable<int> states = Enumerable.Range(0, States);
        IEnumerable<string> rows = states.Select(from => string.Join(", ", states.Select(to => Proposal[from, to])));
        return $"Target [{string.Join(", ", Target)}], proposal [{string.Join("; ", rows)}], seed {Seed}";
    }

    internal static FiniteProblem Build(Choices choose, int fewestStates, int mostStates, int leastWeight)
    {
        // Weights are chosen for states that go unused too, so that the others keep theirs when the problem shrinks.
        int states = choose.Whole(fewestStates, mostStates);
        double[] Weights() => [.. choose.Wholes(mostStates, leastWeight, 9).Take(states).Select(weight => Math.Max(weight, 0.0))];
        double[] target = Weights();
        double[][] rows = [.. Enumerable.Range(0, states).Select(_ => Weights())];

        // States 0 and 1 are always possible and can propose each other, so that some chain moves.
        (target[0], target[1], rows[0][1], rows[1][0]) = (target[0] + 2, target[1] + 2, rows[0][1] + 3, rows[1][0] + 3);
        var matrix = new double[states, states];
        for (int from = 0; from < states; from++)
        {
            rows[from][^1] += 1;
            for (int to = 0; to < states; to++)
                matrix[from, to] = rows[from][to] / rows[from].Sum();
        }

        return new(target, new FiniteChain(matrix), choose.Seed);
    }

    /// <summary>The chance that a Metropolis-Hastings step from equilibrium is this move: the smaller of the flows proposed.</summary>
    internal double Flow((int From, int To) move) =>
        Math.Min(Target[move.From] * Proposal[move.From, move.To], Target[move.To] * Proposal[move.To, move.From]) / Target.Sum();
}
