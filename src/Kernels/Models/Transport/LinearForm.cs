using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>A multiple of one coordinate.</summary>
internal readonly record struct Term(int Coordinate, double Weight);

/// <summary>A constant plus multiples of a few coordinates.</summary>
internal readonly struct LinearForm(double constant, Term[] terms)
{
    public readonly double Constant = constant;
    public readonly Term[] Terms = terms;

    [MethodImpl(AggressiveInlining)]
    public T Evaluate<T>(ReadOnlySpan<T> point)
        where T : unmanaged, ILanes<T>
    {
        T sum = Constant;
        foreach (ref readonly Term term in Terms.AsSpan())
            sum = T.MultiplyAdd(term.Weight, point[term.Coordinate], sum);
        return sum;
    }

    /// <summary>Passes the derivative by this form on to its coordinates.</summary>
    [MethodImpl(AggressiveInlining)]
    public void PullBack<T>(T adjoint, Span<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        foreach (ref readonly Term term in Terms.AsSpan())
        {
            ref T slope = ref gradient[term.Coordinate];
            slope = T.MultiplyAdd(term.Weight, adjoint, slope);
        }
    }

    public bool IsSameAs(LinearForm other) => Constant == other.Constant && Terms.AsSpan().SequenceEqual(other.Terms);
}
