using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Models;

namespace FastSampling.CompilerServices;

/// <summary>
/// A model's snapshot of its data, and the tables computed from them, in cells of eight bytes: a double, or the bits of
/// a long. For generated code, not for direct use.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DataHeap
{
    internal const int MaxCells = 1 << 30;

    private double[] cells = new double[64];
    private ulong hash,
        otherHash;
    private KeptValues? kept;
    private bool isInData;

    /// <summary>The number of cells in use.</summary>
    public int Length { get; private set; }

    /// <summary>The first cell.</summary>
    public ref double First => ref MemoryMarshal.GetArrayDataReference(cells);

    /// <summary>A hash of the values and lengths of the data. Checkpoints store it, so it must not change between releases.</summary>
    internal ulong DataHash { get; private set; }

    /// <summary>The hash without the members of records that are not numeric, which is the one that release 0.1.0 stored.</summary>
    internal ulong NumericDataHash { get; private set; }

    /// <summary>One cell.</summary>
    public double this[int address]
    {
        get => cells[address];
        set => cells[address] = value;
    }

    /// <summary>Starts again with the given number of cells, keeping the memory.</summary>
    public void Reset(int rootCells)
    {
        (Length, hash, otherHash, isInData) = (0, ValueHash.Start, ValueHash.Start, true);
        Release();
        Allocate(rootCells);
    }

    /// <summary>Marks the end of what counts as data.</summary>
    public void EndData() =>
        (NumericDataHash, DataHash, isInData) = (hash, otherHash == ValueHash.Start ? hash : ValueHash.Mix(hash, otherHash), false);

    /// <summary>Is called before and after a record's member that is not numeric, which has a hash of its own.</summary>
    public void SwitchHash() => (hash, otherHash) = (otherHash, hash);

    /// <summary>Keeps a value for the data expressions, and puts its number in a cell.</summary>
    public void Keep<T>(int address, T value)
    {
        SetWhole(address, (kept ??= new KeptValues()).Add(value));
        if (isInData)
            hash = ValueHash.Mix(hash, ValueHash.Of(value));
    }

    /// <summary>The kept value with that number.</summary>
    public T Kept<T>(int number) => number == 0 ? default! : kept!.Get<T>(number);

    /// <summary>Lets go of the kept values.</summary>
    public void Release() => kept?.Clear();

    /// <summary>Copies a datum. Returns false if it is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Put(int address, double value)
    {
        Put(address, BitConverter.DoubleToInt64Bits(value));
        return !double.IsNaN(value);
    }

    /// <summary>Copies a whole number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int address, long value)
    {
        cells[address] = BitConverter.Int64BitsToDouble(value);

        hash = ValueHash.Mix(hash, (ulong)value);
    }

    /// <summary>Describes an array at an address, and returns where its elements go. Only a matrix has columns.</summary>
    public int PutArray(int address, int cellsPerElement, int length, int columns = -1)
    {
        int elements = Allocate((long)length * (columns < 0 ? 1 : columns) * cellsPerElement);
        SetWhole(address, elements);
        Put(address + 1, length);
        if (columns >= 0)
            Put(address + 2, columns);
        return elements;
    }

    /// <summary>Returns the address of new cells, all zero.</summary>
    /// <exception cref="ArgumentException">The heap would pass its limit.</exception>
    public int Allocate(long count)
    {
        if (count > MaxCells - Length)
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The data, with the tables computed from them, come to more than the limit of {MaxCells:N0} numbers."
                )
            );

        int address = Length;
        Length += (int)count;
        if (Length > cells.Length)
            Array.Resize(ref cells, (int)Math.Min(MaxCells, Math.Max(2L * cells.Length, Length + Length / 4)));
        cells.AsSpan(address, (int)count).Clear();
        return address;
    }

    /// <summary>Whether any cell in use holds an infinity.</summary>
    public bool HasInfinity() =>
        MemoryMarshal
            .Cast<double, long>(cells.AsSpan(0, Length))
            .ContainsAny(BitConverter.DoubleToInt64Bits(double.PositiveInfinity), BitConverter.DoubleToInt64Bits(double.NegativeInfinity));

    internal void SetWhole(int address, long value) => cells[address] = BitConverter.Int64BitsToDouble(value);
}
