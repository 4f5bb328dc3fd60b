using System.Runtime.CompilerServices;

namespace FastSampling.Diagnostics;

/// <summary>R-hat and effective sample size of several series of one length: usually the halves of chains.</summary>
internal sealed class SplitChains(int count, int length)
{
    /// <summary>The series, end to end. Fill it, then call <see cref="Prepare"/>.</summary>
    public readonly double[] Values = new double[count * length];

    // Mixing chains need a few lags, which are cheapest one at a time. Past this many, one transform gives them all.
    public const int DirectLags = 512;

    private readonly double[] means = new double[count];
    private double[]? products;
    private double within,
        pooled;

    public int Length => length;

    /// <summary>NaN if all values are equal.</summary>
    public double RHat => length < 2 ? double.NaN : Math.Sqrt(pooled / within);

    /// <summary>Centres each series and finds the variance within and across them.</summary>
    public void Prepare()
    {
        products = null;
        for (int series = 0; series < count; series++)
            means[series] = Moments.Center(new Span<double>(Values, series * length, length));
        Moments.Center(means);
        double between = count > 1 ? Moments.LaggedProduct(means, 0) / (count - 1) : 0,
            variance = Autocovariance(0);
        within = variance * length / (length - 1);
        pooled = variance + between;
    }

    /// <summary>
    /// Sums autocorrelations in pairs while the pairs stay positive, forcing them to decrease (Geyer 1992), with the
    /// end term and the cap of n log10 n that Stan adds for antithetic chains.
    /// </summary>
    public double Ess()
    {
        if (length < 3 || !(pooled > 0))
            return double.NaN;
        double even = 1,
            pair = even + Autocorrelation(1),
            ceiling = double.PositiveInfinity,
            sum = 0;
        int lag = 0;
        while (lag < length - 5 && pair > 0)
        {
            ceiling = Math.Min(ceiling, pair);
            sum += ceiling;
            lag += 2;
            even = Autocorrelation(lag);
            pair = even + Autocorrelation(lag + 1);
        }

        // With no usable pair R's posterior takes the autocorrelation time to be 2, and so do we.
        double time = lag == 0 ? 2 : 2 * sum - 1 + (even > 0 || pair >= 0 ? even : 0);
        return Values.Length / Math.Max(time, 1 / Math.Log10(Values.Length));
    }

    private double Autocorrelation(int lag) => 1 - (within - Autocovariance(lag)) / pooled;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Autocovariance(int lag)
    {
        if (lag >= DirectLags)
            return (products ??= Fourier.LaggedProducts(Values, length))[lag] / Values.Length;
        double sum = 0;
        for (int series = 0; series < count; series++)
            sum += Moments.LaggedProduct(new ReadOnlySpan<double>(Values, series * length, length), lag);
        return sum / Values.Length;
    }
}
