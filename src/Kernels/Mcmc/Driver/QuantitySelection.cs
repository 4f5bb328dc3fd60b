using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>Reads <see cref="SampleOptions.Keep"/>.</summary>
internal static class QuantitySelection
{
    /// <summary>The indices of the quantities to record, each once.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or nothing is left to record.</exception>
    public static int[] Resolve(ModelLayout layout, IReadOnlyList<string>? keep)
    {
        if (keep is not null)
            return ResolveNames(layout, keep);

        int[] all = new int[layout.QuantityCount];
        for (int i = 0; i < all.Length; i++)
            all[i] = i;
        return all;
    }

    /// <summary>A sentence that lists the names a user may give.</summary>
    public static string Describe(ModelLayout layout) =>
        "It has "
        + string.Join(
            ", ",
            layout
                .Parameters.Where(parameter => parameter.Length > 0)
                .Select(parameter =>
                    parameter.Length == 1 ? parameter.NameOf(0) : $"{parameter.NameOf(0)} to {parameter.NameOf(parameter.Length - 1)}"
                )
        )
        + ".";

    private static int[] ResolveNames(ModelLayout layout, IReadOnlyList<string> keep)
    {
        var ranges = new Dictionary<string, (int Start, int Length)>();
        for (int i = 0; i < layout.QuantityCount; i++)
            ranges[layout.Names[i]] = (i, 1);
        foreach (Parameter parameter in layout.Parameters)
            ranges[parameter.Name] = (parameter.Offset, parameter.Length);

        int[] kept =
        [
            .. keep.SelectMany(name =>
                    name is not null && ranges.TryGetValue(name, out (int Start, int Length) range)
                        ? Enumerable.Range(range.Start, range.Length)
                        : throw new ArgumentException($"Keep names '{name}', which the model does not have. {Describe(layout)}")
                )
                .Distinct(),
        ];
        return kept.Length > 0
            ? kept
            : throw new ArgumentException("Keep selects no quantity. Name at least one, or leave it null for all.");
    }
}
