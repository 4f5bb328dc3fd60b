namespace FastSampling.Generators.Reading;

/// <summary>Gives each value that the constructor copies its place at the start of the heap.</summary>
internal sealed class Snapshot
{
    // Cell 0 is where a confined load lands.
    private int next = 1;

    public Snapshot(Signature signature)
    {
        foreach (ModelParameter data in signature.Data)
            Add(data.Shape!, data.Alias, data.Name, isData: true);
    }

    public List<SnapshotItem> Items { get; } = [];

    public SnapshotItem Add(Shape shape, string expression, string name, bool isData = false, Access? access = null)
    {
        if (Items.Find(item => item.Expression == expression) is { } known)
            return known;

        Items.Add(new SnapshotItem(next, shape, expression, name, isData, access));
        next += shape.Cells;
        return Items[^1];
    }
}
