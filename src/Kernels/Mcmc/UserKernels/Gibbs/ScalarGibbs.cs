using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Full conditionals that are written for one chain, in plain doubles.</summary>
public interface IScalarConditionals
{
    /// <summary>The number of blocks. A block is one unknown, or several that are drawn together.</summary>
    int Blocks { get; }

    /// <summary>
    /// Overwrites a block with a draw from its distribution given all the rest. <see cref="ChainLanes{T}"/> describes a state.
    /// </summary>
    void Draw(int block, Span<double> state, XoshiroRandom random);
}

/// <summary>As <see cref="Gibbs{TConditionals}"/>, but it draws a lane at a time, so the conditionals may use any distribution.</summary>
/// <typeparam name="TConditionals">The conditionals' type.</typeparam>
/// <param name="conditionals">The conditionals.</param>
/// <param name="scan">The order of the blocks.</param>
public struct ScalarGibbs<TConditionals>(TConditionals conditionals, GibbsScan scan = GibbsScan.Systematic) : IKernel
    where TConditionals : struct, IScalarConditionals
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        var order = new BlockOrder<T>(chains, conditionals.Blocks, scan);
        LaneView<T> view = chains.View;
        T keys = chains.Random.NextUniform();
        for (int lane = 0; lane < T.Count; lane++)
        {
            Span<double> state = view.Open(chains.State, lane, keys);
            for (int step = 0; step < order.Length; step++)
            {
                conditionals.Draw(order[step], state, view.Random);
                if (!chains.IsTracing)
                    continue;
                view.WriteBack(chains.State, lane);
                chains.Verify(order[step]);
            }

            view.WriteBack(chains.State, lane);
        }

        order.Finish();
    }
}
