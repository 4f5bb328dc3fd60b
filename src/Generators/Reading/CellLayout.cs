using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <summary>
/// The cells of a value in memory. In scratch memory a reference may be followed by flags: that it is not null, and that it is a copy
/// of data. A model has each only once it is found to need it, and is then read again.
/// </summary>
internal sealed class CellLayout
{
    private bool flagsNulls;
    private bool flagsSharing;
    private bool holdsHandles;

    /// <summary>Whether strings are values. Until a model is found to look into any value that has a handle, they are ignored.</summary>
    public bool HoldsHandles => holdsHandles;

    public bool HasPresenceFlag(Memory memory, Shape shape) =>
        shape.IsNullable || (flagsNulls && memory.Kind == MemoryKind.Scratch && shape.IsReference);

    public bool HasSharingFlag(Memory memory, Shape shape) => flagsSharing && memory.Kind == MemoryKind.Scratch && shape is ArrayShape;

    public int Cells(Memory memory, Shape shape) =>
        (shape is RecordShape record ? record.Members.Sum(member => Cells(memory, member.Shape)) : shape.OwnCells)
        + (HasSharingFlag(memory, shape) ? 1 : 0)
        + (HasPresenceFlag(memory, shape) ? 1 : 0);

    /// <summary>Prepares for an array whose elements start at their default value.</summary>
    public void AllowDefault(Shape element)
    {
        if (element.IsReference)
            AllowNulls();
        else if (element is RecordShape record)
            record.Members.ForEach(member => AllowDefault(member.Shape));
    }

    public void AllowNulls() => Require(ref flagsNulls);

    public void AllowHandles() => Require(ref holdsHandles);

    public void AllowSharing() => Require(ref flagsSharing);

    private static void Require(ref bool flag)
    {
        if (flag)
            return;
        flag = true;
        throw new ReadAgainException();
    }
}
