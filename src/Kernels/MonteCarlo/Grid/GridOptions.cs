namespace FastSampling;

/// <summary>How to integrate on a grid. The seed serves only to fit the grid to the model, and null stands for 0.</summary>
public sealed record GridOptions : MonteCarloOptions
{
    /// <summary>
    /// The points along each continuous unknown, from 4 to 1,048,576. Null takes 4,096 for one unknown, 512 for two, 64 for three,
    /// 23 for four and 16 for more. A discrete unknown takes all its values.
    /// </summary>
    public int? Points { get; init; }

    /// <summary>
    /// The box to integrate over, on the natural scale, by quantity name (<c>"z[0]"</c>) or parameter name (<c>"z"</c>). An unknown
    /// with two declared bounds may be left out. Null covers the whole support, with a grid fitted to the model.
    /// </summary>
    public IReadOnlyDictionary<string, (double Lower, double Upper)>? Ranges { get; init; }

    /// <summary>The most points in all. A larger grid is refused. The default is 100,000,000.</summary>
    public long MaxSize { get; init; } = 100_000_000;

    /// <summary>Whether the pilot chains that place the grid begin with a search for modes. The default is true.</summary>
    public bool SearchForModes { get; init; } = true;
}
