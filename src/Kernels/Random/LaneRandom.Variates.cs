using System.Runtime.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling.Simd;

/// <content>Variates whose parameters differ between lanes, as Gibbs conditionals need.</content>
internal partial struct LaneRandom<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal LaneRandom(T word0, T word1, T word2, T word3) => (s0, s1, s2, s3) = (word0, word1, word2, word3);

    /// <summary>Standard normal variates. <see cref="NextNormalPair"/> gives two for the same work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T NextNormal() => NextNormalPair().First;

    /// <summary>Exponential variates with rate 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T NextExponential() => -T.Log(NextUniform());

    /// <summary>Gamma variates with rate 1; divide them by the rate. A shape that is not positive and finite gives NaN in its lane.</summary>
    public T NextGamma(T shape)
    {
        T gamma = NextBoostedGamma(shape, out T logFactor);
        return T.Any(shape < 1.0) ? gamma * Exp(logFactor) : gamma;
    }

    /// <summary>Beta variates. A shape that is not positive and finite gives NaN in its lane.</summary>
    public T NextBeta(T a, T b)
    {
        T first = NextBoostedGamma(a, out T firstLogFactor);
        T second = NextBoostedGamma(b, out T secondLogFactor);
        if (T.Any((a < 1.0) | (b < 1.0)))
            second *= Exp(secondLogFactor - firstLogFactor);
        return first / (first + second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly void Deconstruct(out T word0, out T word1, out T word2, out T word3) =>
        (word0, word1, word2, word3) = (s0, s1, s2, s3);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T Exp(T value) => T.Exp(value);

    /// <summary>A gamma variate as the result times exp(logFactor). The factor, which may underflow, is 1 from shape 1 up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T NextBoostedGamma(T shape, out T logFactor)
    {
        T small = shape < 1.0;
        T d = shape + T.Where(small, 2.0 / 3, -1.0 / 3);
        T c = (1.0 / 3) / T.Sqrt(d);
        T result = double.NaN;
        T pending = (shape > 0.0) & T.IsFinite(shape);
        while (T.Any(pending))
        {
            LaneRandom<T> before = this;
            T t = c * NextNormal();
            T candidate = d * GammaVariates.CubeIfAccepted(d, t, NextUniform());
            KeepAdvance(pending, before);
            result = T.Where(pending, candidate, result);
            pending &= ~T.Equal(candidate, candidate);
        }

        logFactor = 0.0;
        if (T.Any(small))
        {
            LaneRandom<T> before = this;
            logFactor = small & (-NextExponential() / T.Max(shape, GammaVariates.SmallestShape));
            KeepAdvance(small, before);
        }

        return result;
    }
}
