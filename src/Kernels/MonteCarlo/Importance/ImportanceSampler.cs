using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// A stream of weighted draws. Its <see cref="IndependentSampler.Expectation"/> is self-normalised. It keeps no weights, so it
/// cannot check their tail: look at <see cref="ImportanceResult.ParetoK"/> for the proposal first.
/// </summary>
public sealed class ImportanceSampler : IndependentSampler
{
    internal ImportanceSampler(string[] names, long seed, BlockStream stream)
        : base(names, seed, stream) { }

    private protected override bool IsWeighted => true;

    /// <summary>Writes the next draws and their log weights. How they are split between calls does not change them.</summary>
    /// <param name="draws">Laid out [draw][quantity], in the order of <see cref="IndependentSampler.Names"/>.</param>
    /// <param name="logWeights">For each draw, the model's log density minus the proposal's.</param>
    /// <exception cref="ArgumentException">The spans do not hold the same number of draws.</exception>
    /// <exception cref="InvalidOperationException">A density is NaN or infinite at a point that the message gives.</exception>
    public void Fill(Span<double> draws, Span<double> logWeights)
    {
        if (WholeDraws(draws, Names.Count) != logWeights.Length)
            throw new ArgumentException(
                Invariant($"There is room for {draws.Length / Names.Count} draws, but for {logWeights.Length} log weights."),
                nameof(logWeights)
            );
        Copy(draws, logWeights);
    }
}
