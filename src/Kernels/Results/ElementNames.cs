using System.Globalization;

namespace FastSampling.Results;

/// <summary>Takes apart the names of elements, such as <c>w[1,2]</c>.</summary>
internal static class ElementNames
{
    /// <summary>The part before the brackets, and the indices in them. A name of any other form has null for its indices.</summary>
    public static (string Stem, long[]? Indices) Split(string name)
    {
        int open = name.IndexOf('[');
        return open > 0 && name.EndsWith(']') ? (name[..open], Indices(name[(open + 1)..^1].Split(','))) : (name, null);
    }

    /// <summary>Null unless each part is a whole number that is not negative.</summary>
    public static long[]? Indices(string[] parts)
    {
        var indices = new long[parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            if (!int.TryParse(parts[i].Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int index))
                return null;
            indices[i] = index;
        }

        return indices;
    }
}
