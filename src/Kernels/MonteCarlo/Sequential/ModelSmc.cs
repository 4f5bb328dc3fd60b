using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using FastSampling.Numerics;
using static System.FormattableString;

namespace FastSampling;

/// <summary>Tempered sequential Monte Carlo for a model.</summary>
public static class ModelSmc
{
    /// <summary>
    /// Carries particles from a starting distribution q to the model p through q^(1 - t) p^t, for a rising t. It weighs
    /// separated modes correctly and estimates the evidence. It needs no gradient.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An option is out of range, the start does not fit the unknowns, or the particles would pass 2 GiB.
    /// </exception>
    /// <exception cref="InvalidOperationException">
    /// The density is zero at every particle, or the model is not reached in 2,000 stages.
    /// </exception>
    public static SmcResult SequentialMonteCarlo(this IModel model, SmcOptions? options = null)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        options ??= new SmcOptions();
        long seed = options.Begin();

        // Each population holds about four copies of its particles.
        if (4.0 * (compiled.Layout.QuantityCount + 2) * options.Particles * (options.Replicates + 1) > WeightedDraws.MostCells)
            throw new ArgumentException(
                Invariant($"{options.Replicates} replicates of {options.Particles:N0} particles with ")
                    + Invariant($"{compiled.Layout.QuantityCount:N0} quantities would take over 2 GiB. Use fewer."),
                nameof(options)
            );

        // Tempering can pass a point where the mass jumps to a narrow region that no particle is in, as in a regression with unknown
        // noise. Every replicate then loses the same mass, so their spread hides it. An independent estimate shows it.
        return options.Start is null ? FromOwnStart(compiled, options, seed) : FromGivenStart(compiled, options, seed);
    }

    private static SmcResult FromOwnStart(CompiledModel model, SmcOptions options, long seed)
    {
        var chains = ProposalFit.FromChains(model, options, seed);
        SmcResult result = new SmcRun(model, options, seed, Wide(model, chains.Spread())).Run();
        FittedDensity close = chains.Fit(skewed: false);
        (double found, double error) = chains.LogEvidence(close);
        return found - result.LogEvidence > 3 * double.Hypot(error, result.LogEvidenceMcse)
            ? new SmcRun(model, options, seed, close).Run()
            : result;
    }

    private static SmcResult FromGivenStart(CompiledModel model, SmcOptions options, long seed)
    {
        SmcResult result = new SmcRun(model, options, seed, null).Run();
        if (result.Warnings.Count > 0 || !ProposalFit.IsSmallEnough(model.Layout))
            return result;

        var particles = ProposalFit.FromDraws(model, options, result);
        (double found, double error) = particles.LogEvidence(particles.Fit());
        if (
            found - result.LogEvidence
            > new StudentT(options.Replicates - 1, 0, 1).Quantile(0.9999) * double.Hypot(error, result.LogEvidenceMcse) + 1e-6
        )
            result.Warn(
                Invariant($"Importance sampling around the final particles finds a log evidence of {found:F2}, so tempering ")
                    + "lost mass and the estimates are unreliable. Use a Start closer to the model, or leave it null."
            );
        return result;
    }

    /// <summary>
    /// Wide enough to cover where the chains ended, but centred on the origin, so that it does not starve a mode they missed.
    /// </summary>
    private static FittedDensity Wide(CompiledModel model, AffineMap found)
    {
        var scales = new double[found.Size];
        foreach (Parameter parameter in model.Layout.Parameters)
        {
            for (int i = parameter.PositionOffset; i < parameter.PositionOffset + parameter.Dimension; i++)
                scales[i] = double.Hypot(double.Hypot(found.Centre[i], 3 * found.Scale(i)), parameter.IsUnconstrained ? 5 : 1);
        }

        double[][] tables = Array.ConvertAll(Unknowns.Levels(model.Layout), count => Enumerable.Repeat(1.0 / count, count).ToArray());
        return new FittedDensity(new AffineMap(new double[scales.Length], scales), double.PositiveInfinity, tables);
    }
}
