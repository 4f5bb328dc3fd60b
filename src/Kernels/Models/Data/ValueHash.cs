using System.Collections;
using System.Runtime.CompilerServices;

namespace FastSampling.Models;

/// <summary>Hashes data in a way that is the same in every process and release, since checkpoints store the result.</summary>
internal static class ValueHash
{
    public const ulong Start = 0xcbf29ce484222325;

    // A collection may hold itself.
    private const int MaxDepth = 4;

    /// <summary>FNV-1a over whole cells, with a shift so that high bits reach low ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong hash, ulong value)
    {
        hash = (hash ^ value) * 0x100000001b3;
        return hash ^ (hash >> 32);
    }

    /// <summary>
    /// The hash of text, a number, a date or a time, or of the framework's collections of them. For any other value it is 0.
    /// </summary>
    /// <remarks>Only optimised code matches a struct against these patterns without boxing it.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Of<T>(T value, int depth = 0) =>
        value switch
        {
            string text => OfText(text),
            DateTime time => (ulong)time.Ticks,
            DateTimeOffset time => (ulong)time.UtcTicks,
            DateOnly date => (ulong)date.DayNumber,
            TimeOnly time => (ulong)time.Ticks,
            TimeSpan span => (ulong)span.Ticks,
            decimal number => BitConverter.DoubleToUInt64Bits((double)number),
            uint number => number,
            ulong number => number,
            _ => typeof(T).IsValueType || depth > MaxDepth ? 0 : OfObject(value, depth),
        };

    private static ulong OfText(string text)
    {
        ulong hash = Start;
        foreach (char character in text)
            hash = Mix(hash, character);
        return hash;
    }

    private static ulong OfObject(object? value, int depth) =>
        value switch
        {
            IConvertible number when value is Enum || value.GetType().IsPrimitive => value is char letter
                ? letter
                : BitConverter.DoubleToUInt64Bits(number.ToDouble(null)),
            DictionaryEntry entry => Mix(Mix(Start, Of(entry.Key, depth)), Of(entry.Value, depth)),
            ITuple tuple => Enumerable.Range(0, tuple.Length).Aggregate(Start, (hash, i) => Mix(hash, Of(tuple[i], depth + 1))),
            IDictionary dictionary => OfElements(dictionary.GetEnumerator(), isOrdered: false, depth),

            // Any other sequence may be one that can be enumerated only once.
            IEnumerable elements
                when value is Array || value.GetType().Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true =>
                OfElements(elements.GetEnumerator(), isOrdered: value is IList, depth),
            _ => 0,
        };

    /// <summary>The order of a set or a dictionary may differ between processes.</summary>
    private static ulong OfElements(IEnumerator elements, bool isOrdered, int depth)
    {
        ulong hash = Start;
        while (elements.MoveNext())
        {
            ulong element = Of(elements is IDictionaryEnumerator entries ? entries.Entry : elements.Current, depth + 1);
            hash = isOrdered ? Mix(hash, element) : hash + Mix(Start, element);
        }

        return hash;
    }
}
