using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>Chooses the sampling method for a model and its options.</summary>
internal static class Methods
{
    public static Ensemble Create(CompiledModel model, SampleOptions options)
    {
        options.Check();
        ModelLayout layout = model.Layout;
        if (model is FlatModel)
            throw new ArgumentException(
                "NamedUnknowns have no log density, so only a kernel of your own can sample them: pass it to Sample.",
                nameof(model)
            );
        if (layout.PositionLength == 0)
            throw new ArgumentException($"{model.Name} has no unknowns to sample.", nameof(model));

        // The method applies to the continuous unknowns. Discrete ones always get exact Gibbs updates.
        if (layout.Dimension == 0)
            return JointTable.Fits(layout) ? new EnumerationEnsemble(model, options) : new DiscreteEnsemble(model, options);

        return options.Method switch
        {
            SamplingMethod.Metropolis or SamplingMethod.Independence => new MetropolisEnsemble(model, options),
            SamplingMethod.Slice => new SliceEnsemble(model, options),
            SamplingMethod.Auto when !model.HasGradient && options.LeapfrogSteps is null => new SliceEnsemble(model, options),
            _ when !model.HasGradient => throw new ArgumentException(
                $"{(options.Method == SamplingMethod.Auto ? "HMC" : options.Method)} needs a gradient, but {model.Name} calls code "
                    + "without source; the build's warning names the call. Use SamplingMethod.Auto, Slice or Metropolis.",
                nameof(options)
            ),
            SamplingMethod.Langevin => new MetropolisEnsemble(model, options),
            _ => HamiltonianEnsemble.Create(model, options),
        };
    }
}
