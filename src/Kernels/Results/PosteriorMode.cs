using System.Text.Json.Serialization;
using FastSampling.Text;

namespace FastSampling;

/// <summary>One of several modes that a run's chains moved between.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class PosteriorMode
{
    internal PosteriorMode(double share, IReadOnlyDictionary<string, double> peak) => (Share, Peak) = (share, peak);

    /// <summary>The share of the draws that were in it, which estimates its probability.</summary>
    public double Share { get; }

    /// <summary>The unknowns at its peak on the unconstrained scale, by name, as natural values. It can serve as a start.</summary>
    public IReadOnlyDictionary<string, double> Peak { get; }

    /// <summary>Its share, and the first unknowns at its peak.</summary>
    public override string ToString()
    {
        const int Shown = 3;
        IEnumerable<string> values = Peak.Take(Shown).Select(pair => $"{pair.Key} = {TextTable.Cell(pair.Value, "G4")}");
        return $"{TextTable.Cell(100 * Share, Share < 0.001 ? "F2" : "F1")}% near "
            + $"{string.Join(", ", values)}{(Peak.Count > Shown ? ", ..." : "")}";
    }
}
