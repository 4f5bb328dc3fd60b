using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector512;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace FastSampling.CompilerServices;

/// <content>The functions of <see cref="Math"/> that models need and that are built from the other kernels.</content>
public static partial class Math512
{
    /// <summary>Beyond this the two-part 1 / (2 pi) no longer reduces an angle accurately. Without FMA it never does.</summary>
    private static double LargestReducedAngle => Fma.IsSupported || AdvSimd.Arm64.IsSupported ? 1e6 : 0.75;

    /// <summary>
    /// x to the power of y, with the special cases of <see cref="Math.Pow"/>. The relative error is about |y log x| ulps.
    /// </summary>
    // Inlined with a constant argument, its masks would be folded, which the .NET 10 JIT gets wrong (dotnet/runtime 123399).
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static V Pow(V x, V y)
    {
        V magnitude = ConditionalSelect(Vector512.Equals(Abs(x), V.One) & Vector512.Equals(y, y), V.One, Exp(y * Log(Abs(x))));
        V isWhole = Vector512.Equals(Floor(y), y),
            half = y * Create(0.5);
        V isOdd = AndNot(isWhole, Vector512.Equals(Floor(half), half));
        V isComplex = AndNot(LessThan(x, V.Zero) & GreaterThan(x, Create(double.NegativeInfinity)), isWhole);
        V power = ConditionalSelect(isComplex, Create(double.NaN), magnitude | (x & isOdd & Create(-0.0)));
        return ConditionalSelect(Vector512.Equals(y, V.Zero) | Vector512.Equals(x, V.One), V.One, power);
    }

    /// <summary>The hyperbolic tangent.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static V Tanh(V x)
    {
        V decay = Expm1(Abs(x) * Create(-2.0));
        return Abs(decay / (decay + Create(2.0))) | (x & Create(-0.0));
    }

    /// <summary>The sine.</summary>
    public static V Sin(V x) => Sine(x, 0);

    /// <summary>The cosine.</summary>
    public static V Cos(V x) => Sine(x, 1);

    /// <summary>The sine of x plus a number of quarter turns.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static V Sine(V x, long shift)
    {
        V quarters = MultiplyAddEstimate(x, Create(4 * 0.15915494309189535), Create(Rounder));
        V turns = MultiplyAddEstimate(x, Create(0.15915494309189535), (quarters - Create(Rounder)) * Create(-0.25));
        V sin = SinCosTurns(MultiplyAddEstimate(x, Create(-9.839338337591243e-18), turns), out V cos);
        Vector512<long> quarter = quarters.AsInt64() + Create(shift);
        V result =
            ConditionalSelect(Vector512.Equals(quarter & Vector512<long>.One, Vector512<long>.One).AsDouble(), cos, sin)
            ^ ((quarter << 62).AsDouble() & Create(-0.0));
        for (int lane = 0; lane < V.Count && GreaterThanAny(Abs(x), Create(LargestReducedAngle)); lane++)
        {
            if (Math.Abs(x[lane]) > LargestReducedAngle)
                result = result.WithElement(lane, shift == 0 ? Math.Sin(x[lane]) : Math.Cos(x[lane]));
        }

        return result;
    }
}
