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
