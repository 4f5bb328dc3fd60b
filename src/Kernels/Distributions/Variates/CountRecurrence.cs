using System.Runtime.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling.Distributions;

/// <summary>
/// Draws by inversion from a distribution with P(k + 1) / P(k) = factor (offset + slope k) / (k + 1).
/// That covers the binomial (slope -1), the Poisson (0) and the negative binomial (1).
/// </summary>
internal readonly struct CountRecurrence(double offset, double slope, double factor)
{
    private const int LongestTable = 2048;
    private const int GuideSize = 1024;

    // A hundredth of the spacing of the uniforms.
    private const double Negligible = 1e-18;

    /// <summary>Searches up from 0, so the mean should be small.</summary>
    public int Search(XoshiroRandom random, double probabilityOfZero)
    {
        // Rounding can leave the masses short of the largest uniforms; those draw again.
        while (true)
        {
            double rest = random.NextOpenUniform(),
                mass = probabilityOfZero;
            for (int k = 0; mass > Negligible; mass *= Ratio(k++))
            {
                if ((rest -= mass) <= 0)
                    return k;
            }
        }
    }

    /// <summary>Fills from a table of the CDF with a guide (Chen and Asau 1974), unless the table is too long to fit or to pay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFill(XoshiroRandom random, int mode, double sd, Span<int> destination)
    {
        if (destination.Length < 2 * Blocks.Shortest || 18 * sd > Math.Min(LongestTable, 4.0 * destination.Length))
            return false;

        Span<double> cdf = stackalloc double[(int)Math.Min(LongestTable, 64 + 64 * sd)];
        if (!TryTabulate(mode, cdf, out int lowest))
            return false;

        // A power of two, so that scaling a uniform by it is exact.
        int cells = destination.Length < GuideSize ? GuideSize / 16 : GuideSize;
        Span<short> guide = stackalloc short[cells];
        for (int cell = 0, k = 0; cell < guide.Length; cell++)
        {
            while (cdf[k] * cells < cell)
                k++;
            guide[cell] = (short)k;
        }

        Span<double> uniforms = stackalloc double[Math.Min(destination.Length, Blocks.Size)];
        while (!destination.IsEmpty)
        {
            Span<int> block = Blocks.Take(ref destination);
            random.FillUniform(uniforms[..block.Length]);
            LookUp(uniforms, cdf, guide, lowest, block);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LookUp(
        ReadOnlySpan<double> uniforms,
        ReadOnlySpan<double> cdf,
        ReadOnlySpan<short> guide,
        int lowest,
        Span<int> block
    )
    {
        uniforms = uniforms[..block.Length];
        double cells = guide.Length;
        for (int i = 0; i < block.Length; i++)
        {
            double uniform = uniforms[i];
            int k = guide[double.ConvertToIntegerNative<int>(uniform * cells)];

            // The first step has no branch to mispredict, and there is seldom a second.
            k += cdf[k] < uniform ? 1 : 0;
            while (cdf[k] < uniform)
                k++;
            block[i] = lowest + k;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Ratio(int k) => factor * (offset + slope * k) / (k + 1.0);

    /// <summary>Writes the CDF from the lowest value that matters. Its last entry is exactly 1, which stops every search.</summary>
    private bool TryTabulate(int mode, Span<double> cdf, out int lowest)
    {
        double mass = 1;
        for (lowest = mode; lowest > 0 && mass > Negligible; lowest--)
            mass /= Ratio(lowest - 1);

        int count = 0;
        double total = 0;
        for (; lowest + count <= mode || mass > Negligible; mass *= Ratio(lowest + count++))
        {
            if (count == cdf.Length)
                return false;
            cdf[count] = total += mass;
        }

        foreach (ref double value in cdf[..count])
            value /= total;
        return true;
    }
}
