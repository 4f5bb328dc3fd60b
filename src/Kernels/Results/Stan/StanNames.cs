namespace FastSampling.Results.Stan;

/// <summary>Translates between our names, such as <c>L[1,0]</c>, and Stan's, such as <c>L.2.1</c>.</summary>
internal static class StanNames
{
    /// <summary>The sampler's columns, in the order of <see cref="DrawStatistic"/>.</summary>
    public static readonly string[] Statistics =
    [
        "lp__",
        "accept_stat__",
        "stepsize__",
        "treedepth__",
        "n_leapfrog__",
        "divergent__",
        "energy__",
    ];

    /// <summary>The <see cref="DrawStatistic"/> that a column holds, or -1.</summary>
    public static int StatisticOf(string heading) =>
        heading.Equals("n_divergent__", StringComparison.OrdinalIgnoreCase)
            ? (int)DrawStatistic.Divergent
            : Array.FindIndex(Statistics, name => name.Equals(heading, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a column is one of Stan's own that a posterior has no place for.</summary>
    public static bool IsIgnored(string heading) => heading.ToLowerInvariant() is "int_time__" or "log_p__" or "log_g__";

    public static string ToStan(string name) =>
        ElementNames.Split(name) is ({ } stem, { } indices) ? stem + "." + string.Join('.', indices.Select(index => index + 1)) : name;

    public static string FromStan(string heading)
    {
        int dot = heading.IndexOf('.');
        (string stem, long[]? indices) =
            heading.EndsWith(']') || dot <= 0
                ? ElementNames.Split(heading)
                : (heading[..dot], ElementNames.Indices(heading[(dot + 1)..].Split('.')));
        return indices is null || indices.Contains(0) ? heading : $"{stem}[{string.Join(',', indices.Select(index => index - 1))}]";
    }

    /// <summary>The order that lists each array by its indices: a matrix by rows, as here, or by columns, as in Stan.</summary>
    public static int[] Order(IReadOnlyList<string> names, bool byColumns)
    {
        var firsts = new Dictionary<string, int>();
        var keys = new (int First, long[] Indices)[names.Count];
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = (i, []);
            if (ElementNames.Split(names[i]) is not ({ } stem, { } indices))
                continue;
            if (byColumns)
                Array.Reverse(indices);
            firsts.TryAdd(stem, i);
            keys[i] = (firsts[stem], indices);
        }

        var lexical = Comparer<long[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        return [.. Enumerable.Range(0, keys.Length).OrderBy(i => keys[i].First).ThenBy(i => keys[i].Indices, lexical)];
    }
}
