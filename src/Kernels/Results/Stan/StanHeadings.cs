namespace FastSampling.Results.Stan;

/// <summary>Chooses the headings of quantities. Stan's readers take <c>z.4</c> for part of a whole array, and fail if it is not.</summary>
internal static class StanHeadings
{
    /// <summary>The comment that gives a flat heading and then the name that it stands for, both percent-encoded.</summary>
    public const string Key = "fastsampling_column";

    /// <summary>A heading such as <c>z_4</c> for each element of an array that is not all there, by its name.</summary>
    public static Dictionary<string, string> OfIncompleteArrays(IReadOnlyList<string> names)
    {
        var flat = new Dictionary<string, string>();
        HashSet<string> taken = [.. names.Select(StanNames.ToStan)];
        foreach (IGrouping<string, string> array in names.GroupBy(name => ElementNames.Split(name).Stem))
        {
            long[]?[] indices = [.. array.Select(name => ElementNames.Split(name).Indices)];
            if (IsWhole(indices))
                continue;
            foreach (string name in array.Where((_, i) => indices[i] is not null))
            {
                string heading = StanNames.ToStan(name).Replace('.', '_');
                while (!taken.Add(heading))
                    heading += "_x";
                flat[name] = heading;
            }
        }

        return flat;
    }

    /// <summary>Distinct elements of one rank are a whole array if there are as many as their largest indices imply.</summary>
    private static bool IsWhole(long[]?[] elements)
    {
        if (elements[0] is not { Length: var rank } || !Array.TrueForAll(elements, indices => indices?.Length == rank))
            return false;
        double size = 1;
        for (int axis = 0; axis < rank; axis++)
            size *= elements.Max(indices => indices![axis]) + 1;
        return size == elements.Length;
    }
}
