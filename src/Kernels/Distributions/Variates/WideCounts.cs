using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>
/// Transformed rejection in vector code, for a Poisson or binomial too wide to tabulate. Every candidate takes the exact test.
/// </summary>
internal static class WideCounts
{
    /// <summary>From here, one term of Stirling's series is exact to rounding at every count that can be drawn.</summary>
    public const double SmallestSd = 100;

    /// <summary>Fills all but a short end of the span, and returns that end. A Poisson has no number of trials.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<int> Fill(XoshiroRandom random, TransformedRejection method, double mean, int? trials, Span<int> destination)
    {
        Span<double> scratch = stackalloc double[2 * Math.Min(destination.Length, Blocks.Size)];
        while (destination.Length >= Blocks.Shortest)
        {
            int length = Math.Min(destination.Length, Blocks.Size) & -Blocks.Shortest;
            Span<double> counts = scratch[..length],
                levels = scratch.Slice(length, length);
            random.FillUniform(scratch[..(2 * length)]);
            LaneMap.Apply(new LogLevel(method), counts, levels, levels);
            LaneMap.Apply(new Candidate(method), counts, counts);
            SubtractLogPmf(mean, trials, counts, levels);
            LaneMap.Apply(default(Accept), counts, levels, counts);
            counts = counts[..Compaction.DropNaN(counts)];
            for (int i = 0; i < counts.Length; i++)
                destination[i] = double.ConvertToIntegerNative<int>(counts[i]);
            destination = destination[counts.Length..];
        }

        return destination;
    }

    /// <summary>
    /// A binomial mass is the Poisson masses of the successes and the failures, over that of the trials. Outside the support it is NaN or
    /// infinite.
    /// </summary>
    public static void SubtractLogPmf(double mean, int? trials, ReadOnlySpan<double> counts, Span<double> levels)
    {
        LaneMap.Apply(new PoissonSurprise(mean, 0, 1, 0), counts, levels, levels);
        if (trials is int n)
            LaneMap.Apply(new PoissonSurprise(n - mean, n, -1, -0.5 * Math.Log(Math.Tau * n) - 1 / (12.0 * n)), counts, levels, levels);
    }

    private readonly struct Candidate(TransformedRejection method) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T> =>
            T.Floor(T.MultiplyAdd(2 * method.A / (0.5 - T.Abs(uniform - 0.5)) + method.B, uniform - 0.5, method.Centre));
    }

    private readonly struct LogLevel(TransformedRejection method) : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform, T height)
            where T : unmanaged, ILanes<T>
        {
            T margin = 0.5 - T.Abs(uniform - 0.5),
                square = margin * margin;
            return T.Log(height * method.Height * square / T.MultiplyAdd(square, method.B, method.A));
        }
    }

    /// <summary>Adds an offset, and minus the log Poisson mass of origin + sign k.</summary>
    private readonly struct PoissonSurprise(double mean, double origin, double sign, double offset) : ILanePairFunction
    {
        private readonly double inverseMean = 1 / mean;
        private readonly double constant = offset + 0.5 * Math.Log(Math.Tau * mean);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T k, T level)
            where T : unmanaged, ILanes<T>
        {
            T count = T.MultiplyAdd(k, sign, origin),
                excess = count - mean;
            T surprise = T.MultiplyAdd(count + 0.5, T.Log1p(excess * inverseMean), -excess) + (1.0 / 12) / count;
            return level + constant + surprise;
        }
    }

    private readonly struct Accept : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T k, T level)
            where T : unmanaged, ILanes<T> => T.Where(level <= 0.0, k, double.NaN);
    }
}
