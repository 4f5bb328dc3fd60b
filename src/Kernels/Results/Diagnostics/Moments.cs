using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FastSampling.Diagnostics;

/// <summary>The mean, spread and range of some draws, and the few sums that all diagnostics are made of.</summary>
/// <remarks>
/// Loops on the way to a printed summary are optimised at once: tiering would compile each three times. Sums always use
/// four lanes, so their bits do not depend on the hardware.
/// </remarks>
internal sealed class Moments
{
    public readonly double Average,
        StandardDeviation,
        Min,
        Max;
    public readonly bool HasNaN;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Moments(double[] draws)
    {
        double min = double.PositiveInfinity,
            max = double.NegativeInfinity,
            mean = Mean(draws),
            squares = 0;
        foreach (double x in draws)
        {
            if (x < min)
                min = x;
            if (x > max)
                max = x;
            if (double.IsNaN(x))
                HasNaN = true;
        }

        if (min == max && !HasNaN)
            mean = min;

        // In units of the range, squares neither overflow nor vanish.
        double unit = max - min is > 1e-300 and < double.PositiveInfinity ? max - min : 1,
            scale = 1 / unit;
        foreach (double x in draws)
            squares += (x - mean) * scale * ((x - mean) * scale);
        (Average, Min, Max) = (mean, min, max);
        StandardDeviation = draws.Length > 1 ? unit * Math.Sqrt(squares / (draws.Length - 1)) : double.NaN;
    }

    public bool IsFinite => !HasNaN && double.IsFinite(Min) && double.IsFinite(Max);

    public bool IsConstant => !HasNaN && Min == Max;

    /// <summary>The mean, summed about the first value so that a large offset costs no precision. NaN if there are no values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double Mean(ReadOnlySpan<double> values)
    {
        double origin = values.Length > 0 && double.IsFinite(values[0]) ? values[0] : 0,
            even = 0,
            odd = 0;
        int i = 0;
        for (; i + 1 < values.Length; i += 2)
        {
            even += values[i] - origin;
            odd += values[i + 1] - origin;
        }

        if (i < values.Length)
            even += values[i] - origin;
        return origin + (even + odd) / values.Length;
    }

    /// <summary>Subtracts the mean from each value, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double Center(Span<double> values)
    {
        double mean = Mean(values);
        for (int i = 0; i < values.Length; i++)
            values[i] -= mean;
        return mean;
    }

    /// <summary>The sum of each value times the one <paramref name="lag"/> places on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double LaggedProduct(ReadOnlySpan<double> values, int lag)
    {
        ReadOnlySpan<double> later = values[lag..];
        ReadOnlySpan<Vector256<double>> left = MemoryMarshal.Cast<double, Vector256<double>>(values),
            right = MemoryMarshal.Cast<double, Vector256<double>>(later);
        Vector256<double> even = default,
            odd = default;
        int i = 0;
        for (; i + 1 < right.Length; i += 2)
        {
            even += left[i] * right[i];
            odd += left[i + 1] * right[i + 1];
        }

        even += odd;
        double sum = even[0] + even[1] + (even[2] + even[3]);
        for (i *= 4; i < later.Length; i++)
            sum += values[i] * later[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountAtLeast(double[] values, double least)
    {
        int count = 0;
        foreach (double value in values)
            count += value >= least ? 1 : 0;
        return count;
    }
}
