using System.Collections.ObjectModel;
using System.ComponentModel;

namespace FastSampling.Graphical;

/// <summary>Settings for sampling a <see cref="MarkovRandomField"/>.</summary>
public sealed record FieldOptions : MonteCarloOptions
{
    /// <summary>The state of each node that is observed.</summary>
    public IReadOnlyDictionary<int, int> Evidence { get; init; } = ReadOnlyDictionary<int, int>.Empty;

    /// <summary>The number of chains, up to 65,536; a query needs at least 8. They run in groups of 16. The default is 64.</summary>
    public int Chains { get; init; } = 64;

    /// <summary>The sweeps that each chain discards after its uniformly random start. The default is 500.</summary>
    public int Warmup { get; init; } = 500;

    /// <summary>The sweeps of each chain that a query counts. The default is 1,000.</summary>
    public int Draws { get; init; } = 1000;

    /// <summary>Another name for <see cref="Draws"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public int Sweeps
    {
        get => Draws;
        init => Draws = value;
    }
}
