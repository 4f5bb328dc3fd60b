using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector512;
using static FastSampling.Numerics.PackedMatrix;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.Numerics;

/// <summary>The loops of a <see cref="PackedMatrix"/> at one width, which must be that of the lane type.</summary>
/// <remarks>Loads limit their speed, so a panel that uses all its columns does not read their numbers.</remarks>
internal static class Panels512
{
    /// <summary>Writes the products.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Multiply<T>(ReadOnlySpan<Panel> panels, bool skipsZeros, ReadOnlySpan<T> input, Span<T> output)
        where T : unmanaged
    {
        ReadOnlySpan<V> values = MemoryMarshal.Cast<T, V>(input);
        Span<V> sums = MemoryMarshal.Cast<T, V>(output);
        foreach (ref readonly Panel panel in panels)
        {
            Span<Column> columns = panel.Columns.AsSpan(0, panel.Width);
            V sum0 = V.Zero,
                sum1 = V.Zero,
                sum2 = V.Zero,
                sum3 = V.Zero,
                sum4 = V.Zero,
                sum5 = V.Zero,
                sum6 = V.Zero,
                sum7 = V.Zero;
            ReadOnlySpan<int> used = panel.Used.AsSpan(0, panel.UsedCount);
            int count = skipsZeros ? used.Length : columns.Length;
            for (int i = 0; i < count; i++)
            {
                int k = count == columns.Length ? i : used[i];
                ref Column column = ref columns[k];
                V value = values[k];
                sum0 = MultiplyAddEstimate(value, Create(column[0]), sum0);
                sum1 = MultiplyAddEstimate(value, Create(column[1]), sum1);
                sum2 = MultiplyAddEstimate(value, Create(column[2]), sum2);
                sum3 = MultiplyAddEstimate(value, Create(column[3]), sum3);
                sum4 = MultiplyAddEstimate(value, Create(column[4]), sum4);
                sum5 = MultiplyAddEstimate(value, Create(column[5]), sum5);
                sum6 = MultiplyAddEstimate(value, Create(column[6]), sum6);
                sum7 = MultiplyAddEstimate(value, Create(column[7]), sum7);
            }

            sums[7] = sum7;
            sums[6] = sum6;
            sums[5] = sum5;
            sums[4] = sum4;
            sums[3] = sum3;
            sums[2] = sum2;
            sums[1] = sum1;
            sums[0] = sum0;
            sums = sums[PanelRows..];
        }
    }

    /// <summary>Adds to the output each row times its weight.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void AddTransposed<T>(ReadOnlySpan<Panel> panels, ReadOnlySpan<T> weights, Span<T> output)
        where T : unmanaged
    {
        ReadOnlySpan<V> rest = MemoryMarshal.Cast<T, V>(weights);
        Span<V> totals = MemoryMarshal.Cast<T, V>(output);
        foreach (ref readonly Panel panel in panels)
        {
            Span<Column> columns = panel.Columns.AsSpan(0, panel.Width);
            V weight7 = rest[7],
                weight6 = rest[6],
                weight5 = rest[5],
                weight4 = rest[4],
                weight3 = rest[3],
                weight2 = rest[2],
                weight1 = rest[1],
                weight0 = rest[0];
            rest = rest[PanelRows..];

            // A column's sum is a chain, so two run side by side. An odd one out is paired with itself, and stored twice.
            ReadOnlySpan<int> used = panel.Used.AsSpan(0, panel.UsedCount);
            for (int i = 0; i < used.Length; i += 2)
            {
                (int j, int k) = (i, Math.Min(i + 1, used.Length - 1));
                if (used.Length != columns.Length)
                    (j, k) = (used[j], used[k]);
                ref Column left = ref columns[j],
                    right = ref columns[k];
                V first = totals[j],
                    second = totals[k];
                first = MultiplyAddEstimate(weight0, Create(left[0]), first);
                second = MultiplyAddEstimate(weight0, Create(right[0]), second);
                first = MultiplyAddEstimate(weight1, Create(left[1]), first);
                second = MultiplyAddEstimate(weight1, Create(right[1]), second);
                first = MultiplyAddEstimate(weight2, Create(left[2]), first);
                second = MultiplyAddEstimate(weight2, Create(right[2]), second);
                first = MultiplyAddEstimate(weight3, Create(left[3]), first);
                second = MultiplyAddEstimate(weight3, Create(right[3]), second);
                first = MultiplyAddEstimate(weight4, Create(left[4]), first);
                second = MultiplyAddEstimate(weight4, Create(right[4]), second);
                first = MultiplyAddEstimate(weight5, Create(left[5]), first);
                second = MultiplyAddEstimate(weight5, Create(right[5]), second);
                first = MultiplyAddEstimate(weight6, Create(left[6]), first);
                second = MultiplyAddEstimate(weight6, Create(right[6]), second);
                first = MultiplyAddEstimate(weight7, Create(left[7]), first);
                second = MultiplyAddEstimate(weight7, Create(right[7]), second);
                totals[j] = first;
                totals[k] = second;
            }
        }
    }
}
