using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using FastSampling.Randomness;

namespace FastSampling;

/// <summary>Rejection sampling of a model.</summary>
public static class ModelRejection
{
    /// <summary>Makes a sampler that accepts a proposal x with probability density(x) / (M proposal(x)).</summary>
    /// <param name="model">The target.</param>
    /// <param name="proposal">On the natural scale. A univariate one is used for every element of every unknown.</param>
    /// <param name="options">The envelope constant M, among others.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the proposal does not fit the unknowns.</exception>
    /// <exception cref="InvalidOperationException">
    /// A search found the envelope below the model at a point that the message gives, or that no envelope exists.
    /// </exception>
    public static RejectionSampler CreateRejectionSampler(this IModel model, IDistribution proposal, RejectionOptions? options = null)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        ArgumentNullException.ThrowIfNull(proposal);
        options ??= new RejectionOptions();
        long seed = options.Begin();
        double logEnvelope = new EnvelopeSearch(proposal, compiled, options.CancellationToken).Settle(
            options.LogEnvelope,
            RandomStreams.Key(seed, RandomStreams.Preparation)
        );
        int columns = compiled.Layout.QuantityCount,
            size = Block.SizeFor(columns);
        var stream = new BlockStream(columns, seed, options, () =>
            new RejectionMaker(new GivenProposal(proposal, compiled, size), logEnvelope, size)
        );
        return new RejectionSampler(compiled.Layout.Names, seed, stream, logEnvelope, options.MinAcceptanceRate);
    }

    /// <summary>
    /// Makes a sampler for a log-concave density of one unknown, on its natural scale. It needs no proposal: it builds
    /// the envelope from tangents to the log density (Gilks and Wild 1992), and accepts over 99% of proposals.
    /// </summary>
    /// <exception cref="ArgumentException">The model does not have exactly one real unknown, or has no gradient.</exception>
    /// <exception cref="InvalidOperationException">
    /// The density is improper, or not log-concave at a point that the message gives.
    /// </exception>
    public static RejectionSampler CreateAdaptiveRejectionSampler(this IModel model, MonteCarloOptions? options = null)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        options ??= new MonteCarloOptions();
        long seed = options.Begin();
        var line = new Line(compiled, "Adaptive rejection", options.CancellationToken);
        if (!compiled.HasGradient)
            throw new ArgumentException(
                $"Adaptive rejection needs a derivative, but {compiled.Name} calls code without source. InverseCdf.FromDensity needs none.",
                nameof(model)
            );

        Hull hull = new HullBuilder(line).Build();
        var stream = new BlockStream(compiled.Layout.QuantityCount, seed, options, () => new HullMaker(hull, line));
        return new RejectionSampler(compiled.Layout.Names, seed, stream, hull.LogArea, 1e-3);
    }
}
