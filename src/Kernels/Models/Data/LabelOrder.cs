using System.Runtime.CompilerServices;

namespace FastSampling.Models;

/// <summary>Orders labels in the same way in every culture.</summary>
internal static class LabelOrder
{
    /// <summary>The labels in their own order, or as they are if they have none.</summary>
    public static IEnumerable<object> Sort(IEnumerable<object> labels)
    {
        List<object> all = [.. labels];
        return all.TrueForAll(label => HasOrder(label, all[0])) ? all.Order(Comparer<object>.Create(Compare)) : all;
    }

    private static bool HasOrder(object? label, object? first) =>
        label is not null
        && label.GetType() == first?.GetType()
        && (
            label is ITuple tuple
                ? Enumerable.Range(0, tuple.Length).All(i => HasOrder(tuple[i], ((ITuple)first)[i]))
                : label is IComparable
        );

    private static int Compare(object? left, object? right) =>
        (left, right) switch
        {
            (string x, string y) => string.CompareOrdinal(x, y),
            (ITuple x, ITuple y) => Enumerable.Range(0, x.Length).Select(i => Compare(x[i], y[i])).FirstOrDefault(order => order != 0),
            _ => ((IComparable)left!).CompareTo(right),
        };
}
