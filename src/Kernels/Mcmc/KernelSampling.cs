namespace FastSampling.Mcmc;

/// <summary>Draws from a model with a kernel of your own, on the same chains, threads and results as the built-in ones.</summary>
public static class KernelSampling
{
    /// <summary>Discards <see cref="SampleOptions.Warmup"/> transitions, 1,000 by default, and draws.</summary>
    /// <exception cref="ArgumentException">An option or a given start is not valid.</exception>
    /// <exception cref="InvalidOperationException">
    /// The log density is never finite, a proposal is NaN, or the kernel leaves the support.
    /// </exception>
    public static Posterior Sample<TKernel>(this IModel model, TKernel kernel, SampleOptions? options = null)
        where TKernel : struct, IKernel => CreateSampler(model, kernel, options).Sample();

    /// <summary>Makes chains that <see cref="Sampler.Fill"/> continues at each call.</summary>
    /// <exception cref="ArgumentException">An option or a given start is not valid.</exception>
    /// <exception cref="InvalidOperationException">The log density is never finite.</exception>
    public static Sampler CreateSampler<TKernel>(this IModel model, TKernel kernel, SampleOptions? options = null)
        where TKernel : struct, IKernel
    {
        ArgumentNullException.ThrowIfNull(model);
        return new Sampler(new CustomEnsemble<TKernel>(model.Compiled, kernel, options ?? new SampleOptions()));
    }
}
