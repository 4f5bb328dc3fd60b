using System.Numerics;

namespace FastSampling.Diagnostics;

/// <summary>Autocovariance at every lag in n log n time, by the Wiener-Khinchin theorem.</summary>
internal static class Fourier
{
    /// <summary>For each lag, the sum of x[t] x[t + lag] over series of the given length that lie end to end.</summary>
    public static double[] LaggedProducts(ReadOnlySpan<double> series, int length)
    {
        // Padding to twice the length keeps the end of a series from wrapping round to its start.
        int size = checked((int)BitOperations.RoundUpToPowerOf2(2 * (ulong)length));
        var roots = new Complex[size / 2];
        for (int i = 0; i < roots.Length; i++)
            roots[i] = new Complex(double.CosPi(2.0 * i / size), -double.SinPi(2.0 * i / size));

        Complex[] spectrum = new Complex[size],
            power = new Complex[size];
        for (int start = 0; start < series.Length; start += length)
        {
            for (int i = 0; i < size; i++)
                spectrum[i] = i < length ? series[start + i] : 0;
            Transform(spectrum, roots);
            for (int i = 0; i < size; i++)
                power[i] += spectrum[i] * Complex.Conjugate(spectrum[i]);
        }

        // The power is real and even, so the forward transform also inverts it.
        Transform(power, roots);
        var products = new double[length];
        for (int lag = 0; lag < length; lag++)
            products[lag] = power[lag].Real / size;
        return products;
    }

    private static void Transform(Complex[] values, Complex[] roots)
    {
        for (int i = 1, reversed = 0; i < values.Length; i++)
        {
            int bit = values.Length >> 1;
            for (; (reversed & bit) != 0; bit >>= 1)
                reversed ^= bit;
            reversed |= bit;
            if (i < reversed)
                (values[i], values[reversed]) = (values[reversed], values[i]);
        }

        for (int half = 1; half < values.Length; half *= 2)
        {
            int stride = roots.Length / half;
            for (int block = 0; block < values.Length; block += 2 * half)
            {
                for (int i = 0; i < half; i++)
                {
                    Complex turned = values[block + half + i] * roots[i * stride];
                    values[block + half + i] = values[block + i] - turned;
                    values[block + i] += turned;
                }
            }
        }
    }
}
