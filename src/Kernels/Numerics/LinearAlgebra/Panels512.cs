using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector512;
using static FastSampling.Numerics.PackedMatrix;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.Numerics;

/// <summary>The loops of a <see cref="PackedMatrix"/> at one width, which must be that of the lane type.</summary>
internal static class Panels512
{
    /// <summary>Writes the products. Given a list of every column's number, it skips none.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Multiply<T>(ReadOnlySpan<Panel> panels, int[]? everyColumn, ReadOnlySpan<T> input, Span<T> output)
        where T : unmanaged
    {
        ReadOnlySpan<V> values = MemoryMarshal.Cast<T, V>(input);
        Span<V> sums = MemoryMarshal.Cast<T, V>(output);
        foreach (ref readonly Panel panel in panels)
        {
            Column[] columns = panel.Columns;
            V sum0 = V.Zero,
                sum1 = V.Zero,
                sum2 = V.Zero,
                sum3 = V.Zero,
                sum4 = V.Zero,
                sum5 = V.Zero,
                sum6 = V.Zero,
                sum7 = V.Zero;
            foreach (int k in everyColumn is null ? panel.Used.AsSpan(0, panel.UsedCount) : everyColumn.AsSpan(0, panel.Width))
            {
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
            Column[] columns = panel.Columns;
            V weight7 = rest[7],
                weight6 = rest[6],
                weight5 = rest[5],
                weight4 = rest[4],
                weight3 = rest[3],
                weight2 = rest[2],
                weight1 = rest[1],
                weight0 = rest[0];
            rest = rest[PanelRows..];

            // A column's sum is two short chains, and the processor runs those of several columns at once.
            foreach (int k in panel.Used.AsSpan(0, panel.UsedCount))
            {
                ref Column column = ref columns[k];
                ref V total = ref totals[k];
                V even = MultiplyAddEstimate(weight0, Create(column[0]), total);
                V odd = weight1 * Create(column[1]);
                even = MultiplyAddEstimate(weight2, Create(column[2]), even);
                odd = MultiplyAddEstimate(weight3, Create(column[3]), odd);
                even = MultiplyAddEstimate(weight4, Create(column[4]), even);
                odd = MultiplyAddEstimate(weight5, Create(column[5]), odd);
                even = MultiplyAddEstimate(weight6, Create(column[6]), even);
                odd = MultiplyAddEstimate(weight7, Create(column[7]), odd);
                total = even + odd;
            }
        }
    }
}
