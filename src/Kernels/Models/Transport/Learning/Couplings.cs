using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>Which coordinates of a model act on which.</summary>
/// <param name="Neighbours">
/// For each coordinate, those that change its gradient most, among parameters no longer than its own. The weights sum to one.
/// </param>
/// <param name="Degrees">How many coordinates change its gradient at all.</param>
/// <param name="IsNormal">Whether its conditional distribution is exactly normal.</param>
internal sealed record Couplings(Term[][] Neighbours, int[] Degrees, bool[] IsNormal)
{
    /// <summary>The positions that are probed. In a funnel they differ in what is strongly coupled.</summary>
    public const int Points = 8;

    /// <summary>The most earlier coordinates that a conditional is chosen from. It allows for two monthly seasonal series.</summary>
    public const int MostParents = 32;

    // An element with so many times the neighbours of its parameter's median one governs the others.
    private const int HubDegree = 4;

    /// <summary>
    /// The coordinates from the lowest level of a hierarchy to the highest, as Gaussian elimination would take them. Longer parameters are
    /// lower, and those of one length go side by side from their last element, which keeps random walks banded. Scales, which are
    /// constrained or at least not normal, go after what they scale.
    /// </summary>
    public int[] EliminationOrder(ModelLayout layout)
    {
        var keys = new long[layout.Dimension];
        foreach (Parameter parameter in layout.Parameters)
        {
            if (parameter.Dimension == 0)
                continue;

            int first = parameter.PositionOffset;
            int[] degrees = Degrees[first..(first + parameter.Dimension)];
            Array.Sort(degrees);
            bool hasNormal = IsNormal.AsSpan(first, degrees.Length).Contains(true);
            for (int element = 0, i = first; element < degrees.Length; element++, i++)
            {
                bool isHub = Degrees[i] > HubDegree * degrees[degrees.Length / 2] || (hasNormal && !IsNormal[i]);
                long level = isHub ? 1 : degrees.Length,
                    place = isHub ? 0 : element;
                keys[i] = -(((level << 30) + place) << 2) + (parameter.IsUnconstrained ? 0 : 2) + (IsNormal[i] ? 0 : 1);
            }
        }

        int[] order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(order, (a, b) => keys[a] != keys[b] ? keys[a].CompareTo(keys[b]) : b.CompareTo(a));
        return order;
    }

    /// <summary>Cuts a list down to its largest weights, in falling order.</summary>
    public static void KeepStrongest(List<Term> terms, int count)
    {
        terms.Sort((a, b) => a.Weight != b.Weight ? b.Weight.CompareTo(a.Weight) : a.Coordinate.CompareTo(b.Coordinate));
        terms.RemoveRange(Math.Min(count, terms.Count), Math.Max(terms.Count - count, 0));
    }
}
