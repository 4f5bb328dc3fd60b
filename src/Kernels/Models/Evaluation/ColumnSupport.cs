using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static FastSampling.Simd.Columns;

namespace FastSampling.Models;

/// <summary>What is known of a set of points. Either flag may be a false alarm.</summary>
[Flags]
internal enum Placement
{
    Inside = 0,
    SomeOutside = 1,
    SomeNotFinite = 2,
}

/// <summary>Applies <see cref="Support"/> down columns of points, with the boundary excluded.</summary>
internal static class ColumnSupport<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Unless all the points are inside, writes the mask of those that are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Placement Mark(ModelLayout layout, Columns quantities, Span<T> inside)
    {
        Placement placement = Placement.Inside;
        foreach (Parameter parameter in layout.Parameters)
        {
            for (int element = 0; element < parameter.Length && parameter.Kind != ParameterKind.Derived; element++)
            {
                ReadOnlySpan<T> x = Vectors<T>(quantities[parameter.Offset + element])[..inside.Length];
                Placement column = Glance(x, parameter.Lower, parameter.Upper);
                if (column == Placement.Inside && parameter is { Kind: ParameterKind.Real, IsLinked: false })
                    continue;
                if (placement == Placement.Inside)
                    MemoryMarshal.AsBytes(inside).Fill(byte.MaxValue);
                placement |= column | Placement.SomeOutside;
                if (parameter.Kind == ParameterKind.Real)
                    Between(x, parameter.Lower, parameter.Upper, inside);
            }

            if (parameter.Kind is not (ParameterKind.Real or ParameterKind.Derived))
                Structured(
                    parameter,
                    Vectors<T>(quantities.Cells[(parameter.Offset * quantities.Stride)..]),
                    quantities.Stride / T.Count,
                    inside
                );
        }

        foreach (Parameter parameter in layout.Linked)
        {
            for (int i = 0; i < inside.Length && parameter.Length > 0; i++)
                inside[i] &= Support.WithinLinks<T>(
                    parameter,
                    Vectors<T>(quantities.Cells)[i..],
                    quantities.Stride / T.Count,
                    Boundary.Excluded
                );
        }

        return placement;
    }

    /// <summary>Judges a whole column by sign bits and a sum, which is several times cheaper than making masks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Placement Glance(ReadOnlySpan<T> x, double lower, double upper)
    {
        T negative = T.FromBits(ulong.MaxValue),
            sum = 0.0;
        if (double.IsInfinity(lower) && double.IsInfinity(upper))
        {
            foreach (T value in x)
                sum += value;
        }
        else
        {
            // A bound of zero is signed so that its difference from either zero is not negative.
            T least = lower == 0 ? 0.0 : lower,
                most = upper == 0 ? -0.0 : upper;
            foreach (T value in x)
            {
                negative &= (least - value) & (value - most);
                sum += value;
            }
        }

        return !T.All(T.IsFinite(sum)) ? Placement.SomeNotFinite
            : T.All(negative) ? Placement.Inside
            : Placement.SomeOutside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Between(ReadOnlySpan<T> x, double lower, double upper, Span<T> inside)
    {
        T least = lower,
            most = upper;
        for (int i = 0; i < x.Length; i++)
            inside[i] &= Support.Between(x[i], least, most, Boundary.Excluded);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Structured(Parameter parameter, Span<T> cells, int stride, Span<T> inside)
    {
        for (int i = 0; i < inside.Length && parameter.Length > 0; i++)
            inside[i] &= Support.Contains<T>(parameter, cells[i..], stride, Boundary.Excluded);
    }
}
