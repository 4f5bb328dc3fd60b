using FastSampling.MonteCarlo;

namespace FastSampling;

/// <summary>Tempered sequential Monte Carlo for a model.</summary>
public static class ModelSmc
{
    /// <summary>
    /// Carries particles from a starting distribution q to the model p through q^(1 - t) p^t, for a rising t. It weighs
    /// separated modes correctly and estimates the evidence. It needs no gradient.
    /// </summary>
    /// <exception cref="ArgumentException">An option is out of range, the start does not fit the unknowns, or the particles would pass 2 GiB.</exception>
    /// <exception cref="InvalidOperationException">The density is zero at every particle, or the model is not reached in 2,000 stages.</exception>
    public static SmcResult SequentialMonteCarlo(this IModel model, SmcOptions? options = null)
    {
        options ??= new SmcOptions();
        return new SmcRun(Unknowns.Compiled(model), options, options.Begin()).Run();
    }
}
