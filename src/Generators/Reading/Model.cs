using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <summary>What reading one method gave. There may be both a model and a problem.</summary>
internal sealed record ReadResult(Model? Model, Problem? Problem);

/// <summary>A model, free of symbols. Without a body, its method is called lane by lane.</summary>
internal sealed record Model(
    Signature Signature,
    List<SnapshotItem> Snapshot,
    List<string> TypesToInitialize,
    Routine? Body,
    ulong CodeHash,
    Problem IfEmittingFails
)
{
    private readonly string key = string.Join(
        "\n",
        [Signature.Describe(), .. Snapshot, .. TypesToInitialize, Body is null ? "" : Printer.Print(Body)]
    );

    public bool Equals(Model? other) =>
        other is not null && CodeHash == other.CodeHash && key == other.key && (Body is null) == (other.Body is null);

    public override int GetHashCode() => key.GetHashCode();
}

/// <summary>A value that the constructor copies into the heap, from a C# expression.</summary>
/// <param name="Cell">Its first cell.</param>
/// <param name="Shape">Its type.</param>
/// <param name="Expression">How the generated code reaches it.</param>
/// <param name="Name">The user's name for it.</param>
/// <param name="IsData">False for a size or a static field.</param>
/// <param name="Access">For a static that generated code may not name: the way into the object that the expression gives.</param>
internal sealed record SnapshotItem(int Cell, Shape Shape, string Expression, string Name, bool IsData, Access? Access);
