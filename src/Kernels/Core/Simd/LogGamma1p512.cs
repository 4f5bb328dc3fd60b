using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.Intrinsics.Vector512;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.CompilerServices;

/// <content>The log-gamma function beside its root at 1.</content>
public static partial class Math512
{
    /// <summary>log Gamma(1 + x) for x from 0, without rounding 1 + x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V LogGamma1p(V x)
    {
        V small = LessThan(x, V.One);
        V near = x * (x - V.One) * Ratio(x, Coefficients.LogGammaTop, Coefficients.LogGammaBottom);
        return AllLanes(small) ? near : ConditionalSelect(small, near, LogGamma(V.One + x));
    }
}
