using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;

namespace FastSampling.Distributions;

/// <summary>Variates whose parameters differ between lanes, as Gibbs conditionals need.</summary>
internal static class LaneVariates
{
    /// <summary>
    /// Gamma variates with rate 1; divide them by the rate. A shape that is not positive and finite gives NaN in its lane.
    /// </summary>
    public static T NextGamma<T>(this ref LaneRandom<T> random, T shape)
        where T : unmanaged, ILanes<T>
    {
        T gamma = random.NextBoostedGamma(shape, out T logFactor);
        return T.Any(shape < 1.0) ? gamma * OutOfLine.Exp(logFactor) : gamma;
    }

    /// <summary>Beta variates. A shape that is not positive and finite gives NaN in its lane.</summary>
    public static T NextBeta<T>(this ref LaneRandom<T> random, T a, T b)
        where T : unmanaged, ILanes<T>
    {
        T first = random.NextBoostedGamma(a, out T firstLogFactor);
        T second = random.NextBoostedGamma(b, out T secondLogFactor);
        if (T.Any((a < 1.0) | (b < 1.0)))
            second *= OutOfLine.Exp(secondLogFactor - firstLogFactor);
        return first / (first + second);
    }

    /// <summary>A gamma variate as the result times exp(logFactor). The factor, which may underflow, is 1 from shape 1 up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T NextBoostedGamma<T>(this ref LaneRandom<T> random, T shape, out T logFactor)
        where T : unmanaged, ILanes<T>
    {
        T small = shape < 1.0;
        T d = shape + T.Where(small, 2.0 / 3, -1.0 / 3);
        T c = (1.0 / 3) / T.Sqrt(d);
        T result = double.NaN;
        T pending = (shape > 0.0) & T.IsFinite(shape);
        while (T.Any(pending))
        {
            LaneRandom<T> before = random;
            T t = c * random.NextNormal();
            T candidate = d * GammaVariates.CubeIfAccepted(d, t, random.NextUniform());
            random.KeepAdvance(pending, before);
            result = T.Where(pending, candidate, result);
            pending &= ~T.Equal(candidate, candidate);
        }

        logFactor = 0.0;
        if (T.Any(small))
        {
            LaneRandom<T> before = random;
            logFactor = small & (-random.NextExponential() / T.Max(shape, GammaVariates.SmallestShape));
            random.KeepAdvance(small, before);
        }

        return result;
    }
}
