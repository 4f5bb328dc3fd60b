using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;
using static FastSampling.MonteCarlo.Columns;

namespace FastSampling.MonteCarlo;

/// <summary>Finds which points on the natural scale obey a model's constraints.</summary>
internal static class Support<T>
    where T : unmanaged, ILanes<T>
{
    private const double SumTolerance = 1e-6;

    /// <summary>Writes the mask of points inside, and returns whether all are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Mark(ModelLayout layout, Columns quantities, Span<T> inside)
    {
        T all = T.FromBits(ulong.MaxValue);
        foreach (ref T mask in inside)
            mask = all;
        foreach (Parameter parameter in layout.Parameters)
        {
            if (parameter.Kind is ParameterKind.Derived)
                continue;
            if (parameter.Kind is not ParameterKind.Real)
            {
                all &= Structured(parameter, Vectors<T>(quantities.Cells[(parameter.Offset * quantities.Stride)..]), quantities.Stride / T.Count, inside);
                continue;
            }

            T lower = parameter.Lower, upper = parameter.Upper;
            for (int element = 0; element < parameter.Length; element++)
            {
                ReadOnlySpan<T> x = Vectors<T>(quantities[parameter.Offset + element])[..inside.Length];
                for (int i = 0; i < x.Length; i++)
                {
                    T mask = inside[i] & (x[i] > lower) & (x[i] < upper);
                    inside[i] = mask;
                    all &= mask;
                }
            }
        }

        return T.All(all);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static T Structured(Parameter parameter, Span<T> cells, int stride, Span<T> inside)
    {
        T all = T.FromBits(ulong.MaxValue);
        for (int i = 0; i < inside.Length && parameter.Length > 0; i++)
        {
            inside[i] &= parameter.Kind switch
            {
                ParameterKind.Discrete => Discrete(parameter, cells[i..], stride),
                ParameterKind.Ordered => Ordered(parameter, cells[i..], stride),
                ParameterKind.Simplex => Simplex(parameter, cells[i..], stride),
                _ => Correlation(parameter.Size, cells[i..], stride),
            };
            all &= inside[i];
        }

        return all;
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
        T inside = T.FromBits(ulong.MaxValue), sum = 0.0;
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
