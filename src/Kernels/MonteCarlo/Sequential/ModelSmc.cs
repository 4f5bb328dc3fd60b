using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using FastSampling.Numerics;
using FastSampling.Text;
using static System.FormattableString;

namespace FastSampling;

/// <summary>Tempered sequential Monte Carlo for a model.</summary>
public static class ModelSmc
{
    // In standard errors: a difference between two estimates of the evidence that chance seldom explains.
    private const double ClearExcess = 3;

    // Moves of one size never forget their start in a funnel. Particles that start close to it do not need them to.
    private const int SweepsInFunnel = 4;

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
        var chains = ProposalFit.FromChains(model, options, seed, options.SearchForModes);
        SmcResult RunFrom(IPositionDistribution start, SmcOptions how) =>
            new SmcRun(model, how, seed, size => start.Open(chains.Survey.OpenTarget(), size)).Run();

        SmcResult result = RunFrom(Wide(model, chains.Spread()), options);
        FittedDensity close = chains.Clusters is null ? chains.Fit(skewed: false) : chains.FitToPoints();
        var neck = NeckCover.Find(chains, close, options.CancellationToken);

        // The wide start may have found a mode that the chains did not, and that a start in the funnel would lose.
        bool followsNeck =
            neck.Density is not null && (chains.Clusters is not null || neck.Reaches(ProposalFit.FromDraws(model, options, result)));
        SmcOptions fromNear = followsNeck ? options with { MaxSweeps = Math.Min(options.MaxSweeps, SweepsInFunnel) } : options;
        if (chains.Clusters is { } clusters)
            result = Heavier(RunFrom(neck.Around(clusters, chains), fromNear), result);
        else if (followsNeck)
            result = RunFrom(neck.Density!, fromNear);
        else if (chains.Try(close).Excess(result) > ClearExcess)
            result = RunFrom(close, options);

        result.Warn(chains.Doubt);
        result.Warn(neck.Warning(followsNeck));
        result.Warn(chains.Survey.BoundWarning(result.LogEvidenceMcse));
        return result;
    }

    /// <summary>The first, unless the second clearly found more mass.</summary>
    private static SmcResult Heavier(SmcResult first, SmcResult second) =>
        second.LogEvidence - first.LogEvidence > 2 * ClearExcess * double.Hypot(first.LogEvidenceMcse, second.LogEvidenceMcse)
            ? second
            : first;

    private static SmcResult FromGivenStart(CompiledModel model, SmcOptions options, long seed)
    {
        SmcResult result = new SmcRun(model, options, seed, size => new GivenProposal(options.Start!, model, size)).Run();
        if (!ProposalFit.IsSmallEnough(model.Layout) || ProposalFit.FromDraws(model, options, result) is not { } particles)
            return result;
        result.Warn(particles.Survey.BoundWarning(result.LogEvidenceMcse));
        result.Warn(NeckCover.Audit(particles, result, options.CancellationToken));
        if (!result.IsReliable)
            return result;

        Trial trial = particles.Try(particles.Fit());
        double allowed = new StudentT(options.Replicates - 1, 0, 1).Quantile(0.9999) * double.Hypot(trial.Mcse, result.LogEvidenceMcse);
        if (trial.LogEvidence - result.LogEvidence > allowed + 1e-6)
            result.Warn(
                Finding.Of(
                    FindingCodes.StartMissesMass,
                    "Importance sampling around the final particles finds a log evidence of "
                        + $"{TextTable.Rounded(trial.LogEvidence, "F2")}, so tempering "
                        + "lost mass and the estimates are unreliable. Use a Start closer to the model, or leave it null."
                )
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
