using FastSampling.Mcmc;
using FastSampling.Simd;

namespace Compatibility;

/// <summary>A log-normal step of the first unknown, for one chain.</summary>
internal readonly struct ScalarRescale : IScalarProposal
{
    public double Propose(Span<double> state, XoshiroRandom random)
    {
        double step = new Normal(0, 0.8).Sample(random);
        state[0] *= Math.Exp(step);
        return step;
    }
}

/// <summary>A log-normal step of the first unknown, for a vector of chains.</summary>
internal readonly struct Rescale : IMarkovProposal
{
    public T Propose<T>(Span<T> state, ChainRandom<T> random)
        where T : unmanaged, ILanes<T>
    {
        T step = 0.8 * random.NextNormal();
        state[0] *= T.Exp(step);
        return step;
    }
}

/// <summary>The conditionals of <see cref="Models.Pair"/>, in both forms.</summary>
internal readonly struct PairConditionals(double correlation) : IConditionals, IScalarConditionals
{
    public int Blocks => 2;

    private double Spread => Math.Sqrt(1 - correlation * correlation);

    public void Draw<T>(int block, ChainLanes<T> chains)
        where T : unmanaged, ILanes<T> => chains.State[block] = correlation * chains.State[1 - block] + Spread * chains.Random.NextNormal();

    public void Draw(int block, Span<double> state, XoshiroRandom random) =>
        state[block] = new Normal(correlation * state[1 - block], Spread).Sample(random);
}

/// <summary>A whole transition for two unknowns: a step of each, then a step of both.</summary>
internal readonly struct PairWalk : IKernel
{
    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        chains.RandomWalk(0, 1.5);
        chains.RandomWalk(1, 1.5);
        T shift = 4 * chains.Random.NextUniform() - 2;
        Span<T> proposed = chains.Propose();
        proposed[0] += shift;
        proposed[1] += shift;
        chains.AcceptOrReject(0);
    }
}
