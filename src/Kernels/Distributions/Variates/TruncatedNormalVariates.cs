using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>
/// Truncated normal variates by rejection, after Robert (1995). A wide interval around the mean keeps the normals that fall in it.
/// Any other proposes from an exponential cut to the interval. Either way about half or more of the candidates are kept.
/// </summary>
internal readonly struct TruncatedNormalVariates : ILanePairFunction
{
    private readonly double mean,
        sd,
        lower,
        upper;
    private readonly bool keepsNormals;

    // A candidate is start + step t, with t exponential at this rate. It is kept with probability exp(-(t - best)^2 / 2).
    private readonly double start,
        step,
        rate,
        best,
        massInside;

    public TruncatedNormalVariates(double mean, double sd, double lower, double upper)
    {
        (this.mean, this.sd, this.lower, this.upper) = (mean, sd, lower, upper);
        double width = (upper - lower) / sd;
        keepsNormals = lower < mean && mean < upper && width > 2.5;
        if (keepsNormals)
            return;

        (start, step) = mean >= upper ? (upper, -sd) : (lower, sd);
        double depth = (start - mean) / step;
        best = depth < 0 ? -depth : Math.Min(width, 2 / (depth + Math.Sqrt(depth * depth + 4)));

        // Around the mean the rate is 0 and the proposal flat. The floor gives that, to rounding, without a division by zero.
        rate = Math.Max(depth + best, 1e-20 / width);
        massInside = -Special.Expm1(-rate * width);
    }

    public double Next(XoshiroRandom random)
    {
        while (true)
        {
            if (keepsNormals)
            {
                double x = mean + sd * random.NextNormal();
                if (x >= lower && x <= upper)
                    return x;
                continue;
            }

            double t = Special.Log1p(-massInside * random.NextOpenUniform()) / -rate;
            if ((t - best) * (t - best) < -2 * Math.Log(random.NextOpenUniform()))
                return Math.Clamp(start + step * t, lower, upper);
        }
    }

    public void Fill(XoshiroRandom random, Span<double> destination)
    {
        Span<double> uniforms = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (destination.Length >= Blocks.Shortest)
        {
            Span<double> block = destination[..(Math.Min(destination.Length, Blocks.Size) & -Blocks.Shortest)];
            if (keepsNormals)
            {
                random.FillNormal(block, mean, sd);
                LaneMap.Apply(new Inside(lower, upper), block, block);
            }
            else
            {
                Blocks.FillFromUniform(random, new CutExponential(rate, massInside), block);
                random.FillUniform(uniforms[..block.Length]);
                LaneMap.Apply(this, block, uniforms, block);
            }

            destination = destination[Compaction.DropNaN(block)..];
        }

        foreach (ref double value in destination)
            value = Next(random);
    }

    /// <summary>The candidate where the uniform accepts it, and NaN elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Apply<T>(T t, T uniform)
        where T : unmanaged, ILanes<T> =>
        T.Where((t - best) * (t - best) < -2.0 * T.Log(uniform), T.Min(T.Max(T.MultiplyAdd(t, step, start), lower), upper), double.NaN);

    private readonly struct Inside(double lower, double upper) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T x)
            where T : unmanaged, ILanes<T> => T.Where((x >= lower) & (x <= upper), x, double.NaN);
    }

    private readonly struct CutExponential(double rate, double massInside) : ILaneFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Apply<T>(T uniform)
            where T : unmanaged, ILanes<T> => T.Log1p(-massInside * uniform) / -rate;
    }
}
