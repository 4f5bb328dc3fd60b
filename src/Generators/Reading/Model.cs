using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <summary>What reading one method gave. There may be both a model and problems.</summary>
internal sealed record ReadResult(Model? Model, List<Problem> Problems);

/// <summary>A model, free of symbols. Without a body, its method is called lane by lane.</summary>
internal sealed record Model(
    Signature Signature,
    Snapshot Snapshot,
    List<string> TypesToInitialize,
    Routine? Body,
    ulong CodeHash,
    Problem IfEmittingFails
)
{
    private readonly string key = string.Join(
        "\n",
        [Signature.Describe(), Snapshot.ToString(), .. TypesToInitialize, Body is null ? "" : Printer.Print(Body)]
    );

    public bool Equals(Model? other) =>
        other is not null && CodeHash == other.CodeHash && key == other.key && (Body is null) == (other.Body is null);

    public override int GetHashCode() => key.GetHashCode();
}
