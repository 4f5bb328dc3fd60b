namespace FastSampling.Graphical;

/// <summary>A BIF file as written, before its names are looked up.</summary>
internal sealed record BifDocument(string? Path, string Name, List<BifVariable> Variables, List<BifDistribution> Distributions);

internal sealed record BifVariable(int Line, string Name, string[] States);

/// <summary>A probability block. Without a bar in its heading, the child and its parents are all in <paramref name="Head"/>.</summary>
internal sealed record BifDistribution(int Line, BifList Head, BifList? Parents, List<BifEntry> Entries);

/// <summary>One statement of a probability block: a labelled row, the default row, or the whole table.</summary>
internal sealed record BifEntry(int Line, BifList? Labels, bool IsDefault, double[] Values);

/// <summary>
/// Words in groups between commas. Some tools separate names by spaces alone, and others leave spaces inside unquoted names.
/// </summary>
internal sealed record BifList(List<string[]> Groups)
{
    public string[] Words => [.. Groups.SelectMany(group => group)];

    /// <summary>The list as that many names, if either reading gives them, and otherwise word by word.</summary>
    public string[] AsNames(int count) => Groups.Count == count ? [.. Groups.Select(group => string.Join(' ', group))] : Words;
}
