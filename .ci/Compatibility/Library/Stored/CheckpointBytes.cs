using System.Buffers.Binary;

namespace Compatibility.Stored;

internal enum MetricForm
{
    Diagonal,
    LowRank,
    Dense,
}

/// <summary>The two facts about a checkpoint that the public API does not give.</summary>
internal static class CheckpointBytes
{
    private const int SignatureLength = 8;
    private const int ChecksumLength = 4;

    public static int Version(ReadOnlySpan<byte> file) => BinaryPrimitives.ReadInt32LittleEndian(file[SignatureLength..]);

    /// <summary>A Hamiltonian checkpoint ends with three arrays, each after its length: stretches, directions and a triangle.</summary>
    public static MetricForm FormOfMetric(ReadOnlySpan<byte> file, int dimension)
    {
        Expect.Equal(1, Version(file), "the format version whose metric can be told here");
        ReadOnlySpan<byte> contents = file[..^ChecksumLength];
        int triangleBytes = sizeof(int) + dimension * dimension * sizeof(double);
        if (triangleBytes < contents.Length && BinaryPrimitives.ReadInt32LittleEndian(contents[^triangleBytes..]) == dimension * dimension)
            return MetricForm.Dense;
        return contents[^(3 * sizeof(int))..].ContainsAnyExcept((byte)0) ? MetricForm.LowRank : MetricForm.Diagonal;
    }
}
