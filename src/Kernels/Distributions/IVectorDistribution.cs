namespace FastSampling.Distributions;

/// <summary>
/// A distribution of several real numbers, as a Monte Carlo method needs its proposal. Implement <see cref="Dimension"/>,
/// <see cref="Sample"/> and <see cref="LogPdf"/>; the other two are there to be made faster. It must be safe to call from several threads.
/// </summary>
public interface IVectorDistribution : IDistribution
{
    /// <summary>The number of values in a point.</summary>
    int Dimension { get; }

    /// <summary>Draws one point.</summary>
    /// <exception cref="ArgumentException">The span's length is not <see cref="Dimension"/>.</exception>
    void Sample(XoshiroRandom random, Span<double> point);

    /// <summary>The log density, constants included: minus infinity outside the support.</summary>
    /// <exception cref="ArgumentException">The span's length is not <see cref="Dimension"/>.</exception>
    double LogPdf(ReadOnlySpan<double> point);

    /// <summary>Fills the span with independent points, one after another.</summary>
    /// <exception cref="ArgumentException">The span's length is not a multiple of <see cref="Dimension"/>.</exception>
    void Fill(XoshiroRandom random, Span<double> destination) => Points.Fill(this, random, destination);

    /// <summary>Writes the log density of each point. The points lie one after another.</summary>
    /// <exception cref="ArgumentException">The destination does not have one element for each point.</exception>
    void FillLogPdf(ReadOnlySpan<double> points, Span<double> destination) => Points.FillLogPdf(this, points, destination);
}
