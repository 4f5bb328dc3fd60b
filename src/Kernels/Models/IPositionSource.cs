using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>What a search for modes found, for a method that starts from pilot chains.</summary>
/// <param name="Modes">Those that the chains were spread over, or none if they all began in one place.</param>
/// <param name="DependsOnDiscretes">Whether the values of the discrete unknowns move the continuous ones far.</param>
/// <param name="Doubt">The warning, if the search may have missed mass.</param>
internal sealed record SearchOutcome(Mode[] Modes, bool DependsOnDiscretes, Finding? Doubt)
{
    public static SearchOutcome None { get; } = new([], false, null);
}

/// <summary>Draws from a model on the unconstrained scale, where no value has rounded to a bound.</summary>
internal interface IPositionSource
{
    /// <summary>Fills a column for each coordinate of a position.</summary>
    SearchOutcome Fill(Columns positions);
}
