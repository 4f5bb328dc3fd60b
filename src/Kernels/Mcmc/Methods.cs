using FastSampling.CompilerServices;

namespace FastSampling.Mcmc;

/// <summary>Chooses the sampling method for a model and its options.</summary>
internal static class Methods
{
    public static Ensemble Create(CompiledModel model, SampleOptions options)
    {
        options.Validate();
        return options.Method switch
        {
            SamplingMethod.Auto or SamplingMethod.Nuts or SamplingMethod.Hmc => HamiltonianEnsemble.Create(model, options),
            _ => throw new NotSupportedException($"There is no kernel for {options.Method}."),
        };
    }
}
