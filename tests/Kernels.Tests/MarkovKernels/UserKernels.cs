using FastSampling.Distributions;
using FastSampling.Mcmc;
using FastSampling.Simd;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>An autoregressive proposal for the first unknown. Without its Hastings term it is broken.</summary>
internal readonly struct Pull(bool omitsHastings = false) : IMarkovProposal
{
    public T Propose<T>(Span<T> state, ChainRandom<T> random)
        where T : unmanaged, ILanes<T>
    {
        T from = state[0],
            noise = random.NextNormal(),
            to = state[0] = 0.7 * from + noise,
            back = from - 0.7 * to;
        return omitsHastings ? (T)0.0 : 0.5 * (noise * noise - back * back);
    }
}

/// <summary>A random walk on the logarithm of one unknown. Without the Jacobian of that change of variable it is broken.</summary>
internal readonly struct LogWalk(int index, bool omitsJacobian = false) : IScalarProposal
{
    public double Propose(Span<double> state, XoshiroRandom random)
    {
        double step = new Normal(0, 0.8).Sample(random);
        state[index] *= Math.Exp(step);
        return omitsJacobian ? 0 : step;
    }
}

/// <summary>A random walk of the first unknown. With a bias it accepts too readily, and is broken.</summary>
internal readonly struct Walk(double bias = 0) : IKernel
{
    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        chains.Propose()[0] += 2.0 * chains.Random.NextNormal();
        chains.AcceptOrReject(bias);
    }
}

/// <summary>One leapfrog step of the first unknown, with a Metropolis test of its own. Without that test it is broken.</summary>
internal readonly struct Leapfrog(bool alwaysAccepts = false) : IKernel
{
    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        const double Step = 0.5;
        Span<T> point = [chains.State[0]],
            gradient = [0.0];
        T momentum = chains.Random.NextNormal(),
            before = chains.Gradient(point, gradient) - 0.5 * momentum * momentum;
        momentum += Step / 2 * gradient[0];
        point[0] += Step * momentum;
        T after = chains.Gradient(point, gradient);
        momentum += Step / 2 * gradient[0];
        T accepted = alwaysAccepts ? T.IsFinite(after) : after - 0.5 * momentum * momentum - before > -chains.Random.NextExponential();
        chains.State[0] = T.Where(accepted, point[0], chains.State[0]);
    }
}

internal readonly struct BivariateConditionals : IConditionals
{
    public int Blocks => 2;

    public static T Given<T>(T other, ChainRandom<T> random)
        where T : unmanaged, ILanes<T> => Targets.Rho * other + Math.Sqrt(1 - Targets.Rho * Targets.Rho) * random.NextNormal();

    public void Draw<T>(int block, ChainLanes<T> chains)
        where T : unmanaged, ILanes<T> => chains.State[block] = Given(chains.State[1 - block], chains.Random);
}

/// <summary>Broken: y is drawn given the x from before the sweep. Each marginal is still exactly right.</summary>
internal readonly struct StaleConditionals : IConditionals
{
    public int Blocks => 1;

    public void Draw<T>(int block, ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        Span<T> state = chains.State;
        (state[0], state[1]) = (BivariateConditionals.Given(state[1], chains.Random), BivariateConditionals.Given(state[0], chains.Random));
    }
}

/// <summary>For <see cref="Targets.Constrained"/>: a Metropolis step, two single draws and a block of three.</summary>
internal readonly struct ConstrainedConditionals : IConditionals
{
    public int Blocks => 4;

    public void Draw<T>(int block, ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        Span<T> state = chains.State;
        ChainRandom<T> random = chains.Random;
        switch (block)
        {
            case 0:
                chains.RandomWalk(0, 1.0);
                break;
            case 1:
                state[1] = state[0] + random.NextNormal() / T.Sqrt(state[0]);
                break;
            case 2:
                state[2] = random.NextBeta(2.0, 5.0);
                break;
            default:
                T a = random.NextGamma(2.0),
                    b = random.NextGamma(3.0),
                    c = random.NextGamma(4.0),
                    sum = a + b + c;
                (state[3], state[4], state[5]) = (a / sum, b / sum, c / sum);
                break;
        }
    }
}

/// <summary>The full conditionals of <see cref="Targets.Spins"/>.</summary>
internal readonly struct SpinConditionals(int count) : IScalarConditionals
{
    public int Blocks => count;

    public void Draw(int block, Span<double> state, XoshiroRandom random)
    {
        double odds = (block == 0 ? 0.7 / 0.3 : Factor(state[block - 1])) * (block == count - 1 ? 1 : Factor(state[block + 1]));
        state[block] = random.NextDouble() < odds / (1 + odds) ? 1 : 0;

        static double Factor(double neighbour) => neighbour == 1 ? 4 : 0.25;
    }
}

/// <summary>Proposes by a row of a transition matrix.</summary>
internal readonly struct MatrixProposal(FiniteChain matrix, bool omitsHastings = false, Leak? leak = null)
    : IScalarProposal,
        IMarkovProposal
{
    // A leak changes the moves that are drawn, but not the Hastings term.
    private readonly FiniteChain drawn = leak?.In(matrix) ?? matrix;

    public double Propose(Span<double> state, XoshiroRandom random) => Move(ref state[0], random.NextDouble());

    public T Propose<T>(Span<T> state, ChainRandom<T> random)
        where T : unmanaged, ILanes<T>
    {
        Span<double> states = stackalloc double[T.Count],
            ratios = stackalloc double[T.Count];
        T uniform = random.NextUniform();
        state[0].Store(states);
        for (int lane = 0; lane < T.Count; lane++)
            ratios[lane] = Move(ref states[lane], uniform[lane]);
        state[0] = T.Load(states);
        return T.Load(ratios);
    }

    private double Move(ref double state, double uniform)
    {
        int from = (int)state,
            to = 0;
        while (to < matrix.States - 1 && (uniform -= drawn[from, to]) >= 0)
            to++;
        state = to;
        return omitsHastings || to == from ? 0 : Math.Log(matrix[to, from] / matrix[from, to]);
    }
}

internal delegate double Change(Span<double> state, XoshiroRandom random);

/// <summary>A proposal, or a last conditional after two that do nothing, written in place by a test.</summary>
internal readonly struct Improvised(Change change) : IScalarProposal, IScalarConditionals
{
    public int Blocks => 3;

    public double Propose(Span<double> state, XoshiroRandom random) => change(state, random);

    public void Draw(int block, Span<double> state, XoshiroRandom random)
    {
        if (block == 2)
            change(state, random);
    }
}
