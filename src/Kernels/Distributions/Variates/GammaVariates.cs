using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>
/// Gamma variates by Marsaglia and Tsang (2000): d (1 + t)^3 for a normal t of variance 1 / (9 d), with d = shape - 1/3.
/// A shape below 1 takes the variate of shape + 1, times U^(1 / shape); that factor is kept as a logarithm, since it underflows.
/// </summary>
internal static class GammaVariates
{
    /// <summary>Below this, the logarithm of the factor would overflow too. Smaller shapes are drawn as this one.</summary>
    public const double SmallestShape = 1e-306;

    public static double Next(XoshiroRandom random, double shape, double rate) =>
        shape < 1 ? Math.Exp(NextLog(random, shape) - Math.Log(rate)) : NextFromOne(random, shape) / rate;

    /// <summary>The logarithm of a variate with rate 1.</summary>
    public static double NextLog(XoshiroRandom random, double shape) =>
        shape < 1
            ? Math.Log(NextFromOne(random, shape + 1)) + Math.Log(random.NextOpenUniform()) / Math.Max(shape, SmallestShape)
            : Math.Log(NextFromOne(random, shape));

    public static void Fill(XoshiroRandom random, double shape, double rate, Span<double> destination)
    {
        if (shape >= 1)
        {
            FillFromOne(random, shape, rate, destination);
            return;
        }

        Span<double> logFactors = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<double> block = Blocks.Take(ref destination);
            FillFromOne(random, shape + 1, 1, block);
            Blocks.FillFromUniform(random, new LogFactor(shape, -Math.Log(rate)), logFactors[..block.Length]);
            LaneMap.Apply(default(TimesExp), block, logFactors, block);
        }
    }

    /// <summary>Fills at most one block with the logarithms of variates with rate 1.</summary>
    public static void FillLog(XoshiroRandom random, double shape, Span<double> block)
    {
        Span<double> logFactors = stackalloc double[block.Length];
        FillFromOne(random, shape < 1 ? shape + 1 : shape, 1, block);
        if (shape < 1)
            Blocks.FillFromUniform(random, new LogFactor(shape, 0), logFactors);
        LaneMap.Apply(default(LogPlus), block, logFactors, block);
    }

    /// <summary>(1 + t)^3 where the uniform accepts the candidate, and NaN elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CubeIfAccepted<T>(T d, T t, T uniform)
        where T : unmanaged, ILanes<T>
    {
        // The log acceptance probability is 3 d (log(1 + t) - t + t^2/2 - t^3/3), which is at least -3/4 d t^4 / min(1, 1 + t).
        // That bound decides all but about 1 / (36 d) of the candidates, and it has no cancellation at large d.
        T root = t + 1.0;
        T square = t * t;
        T accepted = (1.0 - uniform) * T.Where(t < 0.0, root, 1.0) > 0.75 * d * (square * square);
        if (!T.All(accepted))
            accepted |= PassesExactTest(d, t, uniform);
        return T.Where(accepted, root * root * root, double.NaN);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static T PassesExactTest<T>(T d, T t, T uniform)
        where T : unmanaged, ILanes<T> => T.Log(uniform) < d * T.MultiplyAdd(t, T.MultiplyAdd(t, 1.5 - t, -3.0), 3.0 * T.Log(t + 1.0));

    private static double NextFromOne(XoshiroRandom random, double shape)
    {
        double d = shape - 1.0 / 3;
        double c = (1.0 / 3) / Math.Sqrt(d);
        while (true)
        {
            double t = c * random.NextNormal();
            double uniform = random.NextOpenUniform();
            double root = t + 1;
            if (
                (1 - uniform) * double.MinNative(root, 1) > 0.75 * d * (t * t * (t * t))
                || Math.Log(uniform) < d * (3 * Math.Log(root) + t * (t * (1.5 - t) - 3))
            )
            {
                return d * (root * root * root);
            }
        }
    }

    private static void FillFromOne(XoshiroRandom random, double shape, double rate, Span<double> destination)
    {
        double d = shape - 1.0 / 3;
        Span<double> uniforms = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (destination.Length >= Blocks.Shortest)
        {
            Span<double> block = destination[..(Math.Min(destination.Length, Blocks.Size) & -Blocks.Shortest)];
            random.FillNormal(block, 0, (1.0 / 3) / Math.Sqrt(d));
            random.FillUniform(uniforms[..block.Length]);
            LaneMap.Apply(new Candidate(d, d / rate), block, uniforms, block);
            destination = destination[Compaction.DropNaN(block)..];
        }

        foreach (ref double value in destination)
            value = NextFromOne(random, shape) / rate;
    }

    private readonly struct Candidate(double d, double scale) : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T t, T uniform)
            where T : unmanaged, ILanes<T> => scale * CubeIfAccepted<T>(d, t, uniform);
    }

    private readonly struct LogFactor(double shape, double offset) : ILaneFunction
    {
        private readonly double power = 1 / Math.Max(shape, SmallestShape);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T> => T.MultiplyAdd(T.Log(uniform), power, offset);
    }

    private readonly struct TimesExp : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T gamma, T logFactor)
            where T : unmanaged, ILanes<T> => gamma * T.Exp(logFactor);
    }

    private readonly struct LogPlus : ILanePairFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T gamma, T logFactor)
            where T : unmanaged, ILanes<T> => T.Log(gamma) + logFactor;
    }
}
