using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>Draws from a model on the unconstrained scale, where no value has rounded to a bound.</summary>
internal interface IPositionSource
{
    /// <summary>Fills a column for each coordinate of a position.</summary>
    void Fill(Columns positions);
}
