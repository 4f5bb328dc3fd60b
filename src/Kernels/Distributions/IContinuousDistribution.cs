namespace FastSampling.Distributions;

/// <summary>
/// A distribution of one real number, as a Monte Carlo method needs its proposal. Implement <see cref="Sample"/> and
/// <see cref="LogPdf"/>; the span methods are there to be made faster. It must be safe to call from several threads.
/// </summary>
public interface IContinuousDistribution : IDistribution
{
    /// <summary>Draws one value.</summary>
    double Sample(XoshiroRandom random);

    /// <summary>The log density, constants included: minus infinity outside the support.</summary>
    double LogPdf(double x);

    /// <summary>Fills the span with independent draws. They differ from those that <see cref="Sample"/> would give.</summary>
    void Fill(XoshiroRandom random, Span<double> destination) => OneByOne.Fill(this, random, destination);

    /// <summary>Writes the log density of each point. The two spans may be the same.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => OneByOne.FillLogPdf(this, points, destination);
}
