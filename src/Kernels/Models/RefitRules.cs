using FastSampling.CompilerServices;
using static System.FormattableString;

namespace FastSampling.Models;

/// <summary>What new data may not change about a parameter. Each rule gives the reason to refuse, or null at no allocation.</summary>
internal static class RefitRules
{
    /// <summary>With other levels, an element would go on under a label that is no longer its own.</summary>
    public static string? Levels(
        Parameter old,
        IReadOnlyList<string>? size,
        IReadOnlyList<string>? columns,
        IReadOnlyList<string>? values
    ) => Levels(old, old.SizeLevels, size) ?? Levels(old, old.ColumnLevels, columns) ?? Levels(old, old.ValueLevels, values);

    public static string? Columns(Parameter old, int columns) =>
        !old.IsMatrix || columns == old.RowLength
            ? null
            : Invariant($"The new data give '{old.Name}' {columns} columns, but the sampler was made for {old.RowLength}. ")
                + "Make a new model for them.";

    /// <summary>A bound may move. One that appears or vanishes would change what the coordinates mean.</summary>
    public static string? Bounds(Parameter old, double lower, double upper) =>
        double.IsFinite(lower) == double.IsFinite(old.Lower) && double.IsFinite(upper) == double.IsFinite(old.Upper)
            ? null
            : Invariant($"The new data give '{old.Name}' the bounds {lower} and {upper}, in place of {old.Lower} and {old.Upper}. ")
                + "A refit can move a bound, but not to or from infinity. Make a new model for them.";

    private static string? Levels(Parameter old, IReadOnlyList<string>? before, IReadOnlyList<string>? now)
    {
        if (before is null || now is null || before == now)
            return null;

        int same = 0;
        while (same < before.Count && same < now.Count && before[same] == now[same])
            same++;
        if (same == before.Count && same == now.Count)
            return null;

        static string Show(IReadOnlyList<string> levels, int level) => level < levels.Count ? $"'{levels[level]}'" : "absent";
        return Invariant($"The new data give '{old.Name}' other levels: level {same} was {Show(before, same)} and is {Show(now, same)}. ")
            + "Code the new rows with the first factor's Code method, or make a new model for them.";
    }
}
