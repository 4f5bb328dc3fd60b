using FastSampling.Distributions;

namespace FastSampling.Mcmc;

/// <summary>
/// Proposes from one fixed distribution, wherever the chain is. Its tails should be heavier than the target's.
/// <see cref="SamplingMethod.Independence"/> fits such a distribution for you.
/// </summary>
public readonly struct IndependenceProposal : IScalarProposal
{
    private readonly IContinuousDistribution? single;
    private readonly IVectorDistribution? joint;
    private readonly int index;

    /// <summary>Proposes the unknown at <paramref name="index"/> in the state.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The index is negative.</exception>
    public IndependenceProposal(IContinuousDistribution distribution, int index)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        (single, this.index) = (distribution, index);
    }

    /// <summary>Proposes as many unknowns as the distribution has dimensions, from <paramref name="index"/> on.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The index is negative.</exception>
    public IndependenceProposal(IVectorDistribution distribution, int index)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        (joint, this.index) = (distribution, index);
    }

    /// <inheritdoc/>
    /// <exception cref="InvalidOperationException">
    /// The state is too short, or the distribution could never propose the current one.
    /// </exception>
    public double Propose(Span<double> state, XoshiroRandom random)
    {
        int length = joint?.Dimension
            ?? (single is null ? throw new InvalidOperationException("This IndependenceProposal was made without its constructor.") : 1);
        if (length > state.Length - index)
            throw new InvalidOperationException(
                FormattableString.Invariant(
                    $"The proposal covers {length} unknowns from place {index} on, but the state has {state.Length}."
                )
            );

        Span<double> part = state.Slice(index, length);
        double back = LogPdf(part);
        if (double.IsNegativeInfinity(back))
        {
            throw new InvalidOperationException(
                FormattableString.Invariant($"The proposal has no density at a chain's state ({part[0]:G6} at place {index}), ")
                    + "so the chain could never leave it. It must cover the whole support of the model."
            );
        }

        if (joint is null)
            part[0] = single!.Sample(random);
        else
            joint.Sample(random, part);
        return back - LogPdf(part);
    }

    private double LogPdf(ReadOnlySpan<double> point) => joint?.LogPdf(point) ?? single!.LogPdf(point[0]);
}
