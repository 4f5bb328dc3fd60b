using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>A Markov kernel of your own, for <see cref="KernelSampling.Sample"/>. Implement it with a struct.</summary>
/// <remarks>
/// Each thread works on its own copy of the struct, but the copies share any object that it refers to. A step must depend
/// only on the chains' state and their random streams.
/// </remarks>
public interface IKernel
{
    /// <summary>Makes one transition in every lane. It must leave the posterior unchanged, and may call other kernels.</summary>
    /// <typeparam name="T">The lane type.</typeparam>
    void Transition<T>(ChainLanes<T> chains)
        where T : unmanaged, ILanes<T>;
}

/// <summary>A built-in kernel that has a faster loop of its own for when it is not part of another.</summary>
internal interface IBlockKernel
{
    /// <summary>Makes the same draws as repeated calls of <see cref="IKernel.Transition"/>, and records them as the driver would.</summary>
    void Draw<T>(ChainLanes<T> chains, int count, int thin, Span<T> rows)
        where T : unmanaged, ILanes<T>;
}
