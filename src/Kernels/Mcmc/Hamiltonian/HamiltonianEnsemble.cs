using FastSampling.CompilerServices;

namespace FastSampling.Mcmc;

internal static class HamiltonianEnsemble
{
    public static Ensemble Create(CompiledModel model, SampleOptions options) => throw new NotSupportedException($"There is no kernel for {options.Method}.");
}
