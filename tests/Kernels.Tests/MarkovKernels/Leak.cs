using FastSampling.Mcmc;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>A move that is made too seldom: the flow against it is <paramref name="Imbalance"/> times its own.</summary>
internal readonly record struct Leak((int From, int To) Move, double Imbalance)
{
    /// <summary>The chain with the lost share of that move staying where it is.</summary>
    public FiniteChain In(FiniteChain chain)
    {
        var matrix = new double[chain.States, chain.States];
        for (int cell = 0; cell < matrix.Length; cell++)
            matrix[cell / chain.States, cell % chain.States] = chain[cell / chain.States, cell % chain.States];

        double lost = chain[Move.From, Move.To] * (1 - 1 / Imbalance);
        matrix[Move.From, Move.To] -= lost;
        matrix[Move.From, Move.From] += lost;
        return new FiniteChain(matrix);
    }
}
