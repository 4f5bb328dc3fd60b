using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>Reads sequences of data. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Sequences
{
    // A sequence may have no end, and must be refused before it fills the memory.
    private const int MaxLength = 50_000_000;

    /// <summary>The sequence itself if it is a list, and otherwise its elements, enumerated once.</summary>
    /// <exception cref="ArgumentException">It is null, or too long.</exception>
    public static IReadOnlyList<T> List<T>(IEnumerable<T> sequence, string name)
    {
        if (sequence is IReadOnlyList<T> list)
            return list;
        var elements = new List<T>();
        foreach (T element in sequence ?? throw Faults.Null(name, name))
        {
            if (elements.Count == MaxLength)
                throw new ArgumentException(
                    FormattableString.Invariant($"{name} has not ended after {MaxLength:N0} elements. Pass an array or a list."),
                    name
                );
            elements.Add(element);
        }

        return elements;
    }
}
