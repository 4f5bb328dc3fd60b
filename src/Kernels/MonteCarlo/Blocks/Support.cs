using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static FastSampling.MonteCarlo.Columns;

namespace FastSampling.MonteCarlo;

/// <summary>What is known of a set of points. Either flag may be a false alarm.</summary>
[Flags]
internal enum Placement
{
    Inside = 0,
    SomeOutside = 1,
    SomeNotFinite = 2,
}

/// <summary>Finds which points on the natural scale obey a model's constraints.</summary>
internal static class Support<T>
    where T : unmanaged, ILanes<T>
{
    private const double SumTolerance = 1e-6;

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
                if (column == Placement.Inside && parameter.Kind == ParameterKind.Real)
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
            inside[i] &= (x[i] > least) & (x[i] < most);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Structured(Parameter parameter, Span<T> cells, int stride, Span<T> inside)
    {
        for (int i = 0; i < inside.Length && parameter.Length > 0; i++)
        {
            inside[i] &= parameter.Kind switch
            {
                ParameterKind.Discrete => Discrete(parameter, cells[i..], stride),
                ParameterKind.Ordered => Ordered(parameter, cells[i..], stride),
                ParameterKind.Simplex => Simplex(parameter, cells[i..], stride),
                _ => Correlation(parameter.Size, cells[i..], stride),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Discrete(Parameter parameter, Span<T> x, int stride)
    {
        T inside = T.FromBits(ulong.MaxValue);
        for (int i = 0; i < parameter.Length; i++)
            inside &= (x[i * stride] >= 0.0) & (x[i * stride] < parameter.Upper);
        return inside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Ordered(Parameter parameter, Span<T> x, int stride)
    {
        T inside = x[0] > parameter.Lower;
        for (int i = 1; i < parameter.Length; i++)
            inside &= x[i * stride] > x[(i - 1) * stride];
        return inside & T.IsFinite(x[(parameter.Length - 1) * stride]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Simplex(Parameter parameter, Span<T> x, int stride)
    {
        T inside = T.FromBits(ulong.MaxValue),
            sum = 0.0;
        for (int i = 0; i < parameter.Length; i++)
        {
            inside &= x[i * stride] > 0.0;
            sum += x[i * stride];
        }

        return inside & (T.Abs(sum - 1.0) < SumTolerance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Correlation(int size, Span<T> x, int stride)
    {
        T inside = T.FromBits(ulong.MaxValue);
        for (int row = 0; row < size; row++)
        {
            T sum = 0.0;
            for (int column = 0; column < size; column++)
            {
                T value = x[(row * size + column) * stride];
                sum += value * value;
                if (column >= row)
                    inside &= column == row ? value > 0.0 : T.Equal(value, 0.0);
            }

            inside &= T.Abs(sum - 1.0) < SumTolerance;
        }

        return inside;
    }
}
