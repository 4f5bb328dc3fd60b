using System.Runtime.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Full conditionals that are written for a vector of chains.</summary>
public interface IConditionals
{
    /// <summary>The number of blocks. A block is one unknown, or several that are drawn together.</summary>
    int Blocks { get; }

    /// <summary>
    /// Overwrites a block of <see cref="ChainLanes{T}.State"/> with a draw from its distribution given all the rest.
    /// Where there is no way to draw it, take a Metropolis step instead, such as <see cref="ChainLanes{T}.RandomWalk"/>.
    /// </summary>
    void Draw<T>(int block, ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>;
}

/// <summary>Gibbs sampling from your own full conditionals.</summary>
/// <typeparam name="TConditionals">The conditionals' type.</typeparam>
/// <param name="conditionals">The conditionals.</param>
/// <param name="scan">The order of the blocks.</param>
public struct Gibbs<TConditionals>(TConditionals conditionals, GibbsScan scan = GibbsScan.Systematic) : IKernel
    where TConditionals : struct, IConditionals
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>
    {
        var order = new BlockOrder<T>(chains, conditionals.Blocks, scan);
        for (int step = 0; step < order.Length; step++)
        {
            conditionals.Draw(order[step], chains);
            if (chains.IsTracing)
                chains.Verify(order[step]);
        }

        order.Finish();
    }
}
