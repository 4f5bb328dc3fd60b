namespace FastSampling.Graphical;

/// <summary>Finds a node or state by name, and suggests the nearest one when there is none.</summary>
internal sealed class NameIndex
{
    public const int Longest = 1000;

    private const int LongestCompared = 60;
    private readonly Dictionary<string, int> positions = new(StringComparer.Ordinal);
    private readonly IReadOnlyList<string> names;

    public NameIndex(IReadOnlyList<string> names)
    {
        this.names = names;
        for (int i = 0; i < names.Count && Problem is null; i++)
        {
            if (names[i] is not { Length: > 0 and <= Longest } || names[i].Any(char.IsControl))
                Problem = (i, "a name that is empty, longer than 1,000 characters or holds a control character");
            else if (!positions.TryAdd(names[i], i))
                Problem = (i, $"the name {Quote(names[i])} twice");
        }
    }

    /// <summary>The first name that cannot be used, and why, to follow "has".</summary>
    public (int Position, string Reason)? Problem { get; }

    /// <summary>A name as messages show it.</summary>
    public static string Quote(string? name) => name is { Length: > LongestCompared } ? $"'{name[..LongestCompared]}...'" : $"'{name}'";

    /// <summary>The name's position, or -1.</summary>
    public int Find(string? name) => name is not null && positions.TryGetValue(name, out int position) ? position : -1;

    public string NoSuchNode(string? name) => $"There is no node {Quote(name)}.{Suggest(name)}";

    public string NoSuchState(string node, string? name) => $"Node {Quote(node)} has no state {Quote(name)}.{Suggest(name)}";

    /// <summary>Levenshtein's distance, ignoring case.</summary>
    private static int Distance(string left, string right)
    {
        Span<int> row = stackalloc int[Math.Min(right.Length, LongestCompared) + 1];
        for (int j = 0; j < row.Length; j++)
            row[j] = j;
        for (int i = 0; i < Math.Min(left.Length, LongestCompared); i++)
        {
            int diagonal = row[0]++;
            for (int j = 1; j < row.Length; j++)
            {
                int replaced = diagonal + (char.ToUpperInvariant(left[i]) == char.ToUpperInvariant(right[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }

    private string Suggest(string? name) =>
        names.Count == 0 ? "" : $" Did you mean {Quote(names.MinBy(known => Distance(name ?? "", known)))}?";
}
