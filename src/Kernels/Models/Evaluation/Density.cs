using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>How a kernel that takes cheap steps evaluates its model.</summary>
internal interface IDensity<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Whether an evaluation that no lane needs costs less than a mispredicted branch.</summary>
    static virtual bool IsShort => false;

    /// <summary>The length of a point. For a short body it is a constant, so the loops over it unroll.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static virtual int Length(int actual) => actual;

    static abstract T At(Evaluator<T> evaluator, ReadOnlySpan<T> point);

    /// <summary>The log density of a model that has one unconstrained unknown and nothing else.</summary>
    static virtual T At(Evaluator<T> evaluator, T point) => evaluator.LogDensity(new(in point));
}

/// <summary>The log density of a position, by a call.</summary>
internal readonly struct PositionDensity<T> : IDensity<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T At(Evaluator<T> evaluator, ReadOnlySpan<T> point) => evaluator.LogDensity(point);
}

/// <summary>The log density of quantities, by a call.</summary>
internal readonly struct NaturalDensity<T> : IDensity<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T At(Evaluator<T> evaluator, ReadOnlySpan<T> point) => evaluator.NaturalLogDensity(point);
}

/// <summary>
/// The log density of all the model's quantities, inlined. A call spills every vector register, which would outweigh a short body.
/// </summary>
internal readonly struct InlinedDensity<T, TBody> : IDensity<T>
    where T : unmanaged, ILanes<T>
    where TBody : struct, IShortBody
{
    public static bool IsShort => true;

    public static int Length(int actual) => TBody.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T At(Evaluator<T> evaluator, ReadOnlySpan<T> point)
    {
        if (typeof(T) == typeof(Lanes512))
            return LaneSpan.Wrap<Vector512<double>, T>(TBody.Value512(evaluator.Model, ref LaneSpan.First<T, Vector512<double>>(point)));
        if (typeof(T) == typeof(Lanes256))
            return LaneSpan.Wrap<Vector256<double>, T>(TBody.Value256(evaluator.Model, ref LaneSpan.First<T, Vector256<double>>(point)));
        return LaneSpan.Wrap<Vector128<double>, T>(TBody.Value128(evaluator.Model, ref LaneSpan.First<T, Vector128<double>>(point)));
    }

    /// <summary>A span of the point would make the JIT keep it on the stack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T At(Evaluator<T> evaluator, T point)
    {
        if (typeof(T) == typeof(Lanes512))
        {
            Vector512<double> wide = LaneSpan.Wrap<T, Vector512<double>>(point);
            return LaneSpan.Wrap<Vector512<double>, T>(TBody.Value512(evaluator.Model, ref wide));
        }

        if (typeof(T) == typeof(Lanes256))
        {
            Vector256<double> middle = LaneSpan.Wrap<T, Vector256<double>>(point);
            return LaneSpan.Wrap<Vector256<double>, T>(TBody.Value256(evaluator.Model, ref middle));
        }

        Vector128<double> narrow = LaneSpan.Wrap<T, Vector128<double>>(point);
        return LaneSpan.Wrap<Vector128<double>, T>(TBody.Value128(evaluator.Model, ref narrow));
    }
}

/// <summary>Makes something whose loop is closed over the fastest <see cref="IDensity{T}"/> that a model allows.</summary>
internal abstract class DensityCloser<T, TResult> : IShortBodyUser
    where T : unmanaged, ILanes<T>
    where TResult : class
{
    private TResult? inlined;

    public TResult Close(CompiledModel model, bool naturalScale)
    {
        if (naturalScale || model.Layout.IsUnconstrained)
            model.OfferShortBody(this);
        return inlined ?? (naturalScale ? Make<NaturalDensity<T>>() : Make<PositionDensity<T>>());
    }

    void IShortBodyUser.Use<TBody>() => inlined = Make<InlinedDensity<T, TBody>>();

    protected abstract TResult Make<TDensity>()
        where TDensity : struct, IDensity<T>;
}
