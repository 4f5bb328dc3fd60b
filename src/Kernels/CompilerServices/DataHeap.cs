using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>A model's snapshot of its data. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DataHeap
{
    private double[] cells = new double[64];
    private int dataLength = 1;

    /// <summary>FNV-1a over whole cells, with a shift so that high bits reach low ones.</summary>
    internal ulong HashData()
    {
        ulong hash = 0xcbf29ce484222325;
        foreach (double cell in cells.AsSpan(0, dataLength))
        {
            hash = (hash ^ BitConverter.DoubleToUInt64Bits(cell)) * 0x100000001b3;
            hash ^= hash >> 32;
        }

        return hash;
    }
}
