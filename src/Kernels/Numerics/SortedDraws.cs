using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastSampling.Numerics;

/// <summary>
/// Sorts draws and remembers where each came from. Sorting is most of a summary's cost, so this is a radix sort on the
/// leading bits in which a range of values differs: several times quicker than comparisons, and linear for any input.
/// </summary>
internal sealed class SortedDraws(int length)
{
    public readonly double[] Values = new double[length];

    /// <summary>For each of <see cref="Values"/>, its index before sorting.</summary>
    public readonly int[] Origins = new int[length];

    private const int SmallRun = 16;
    private const int MaxBits = 12;

    private readonly long[] keys = new long[length],
        spareKeys = new long[length];
    private readonly int[] spareOrigins = new int[length],
        starts = new int[(1 << MaxBits) + 1];

    public static double[] Copy(double[] draws)
    {
        var sorted = new SortedDraws(draws.Length);
        sorted.Sort(draws);
        return sorted.Values;
    }

    /// <summary>Sorts draws of which none is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(double[] draws)
    {
        long[] keys = this.keys;
        int[] origins = Origins;
        for (int i = 0; i < keys.Length; i++)
        {
            long bits = BitConverter.DoubleToInt64Bits(draws[i]);
            keys[i] = bits ^ ((bits >> 63) & long.MaxValue);
            origins[i] = i;
        }

        if (keys.Length > SmallRun)
            Distribute(0, keys.Length);

        // Every key is now within a small run of its place.
        for (int i = 1; i < keys.Length; i++)
        {
            long key = keys[i];
            int origin = origins[i],
                place = i;
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
                origins[place] = origins[place - 1];
            }

            keys[place] = key;
            origins[place] = origin;
        }

        for (int i = 0; i < origins.Length; i++)
            Values[i] = draws[origins[i]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Distribute(int start, int end)
    {
        long[] keys = this.keys,
            spareKeys = this.spareKeys;
        int[] starts = this.starts;
        long min = long.MaxValue,
            max = long.MinValue;
        for (int i = start; i < end; i++)
        {
            if (keys[i] < min)
                min = keys[i];
            if (keys[i] > max)
                max = keys[i];
        }

        if (min == max)
            return;
        int bits = Math.Min(BitOperations.Log2((uint)(end - start)) + 2, MaxBits);
        int shift = Math.Max(BitOperations.Log2((ulong)(max - min)) + 1 - bits, 0),
            buckets = (int)((max - min) >>> shift) + 1;
        Array.Clear(starts, 0, buckets + 1);
        for (int i = start; i < end; i++)
            starts[((keys[i] - min) >>> shift) + 1]++;
        for (int bucket = 0, total = 0; bucket < buckets; bucket++)
            starts[bucket] = total += starts[bucket];
        for (int i = start; i < end; i++)
        {
            int place = starts[(keys[i] - min) >>> shift]++;
            spareKeys[place] = keys[i];
            spareOrigins[place] = Origins[i];
        }

        Array.Copy(spareKeys, 0, keys, start, end - start);
        Array.Copy(spareOrigins, 0, Origins, start, end - start);
        for (int first = start; first < end - SmallRun; first++)
        {
            long bucket = (keys[first] - min) >>> shift;
            int last = first + SmallRun;
            if ((keys[last] - min) >>> shift != bucket)
                continue;
            while (last + 1 < end && (keys[last + 1] - min) >>> shift == bucket)
                last++;
            Distribute(first, last + 1);
            first = last;
        }
    }
}
