using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <content>Bounds that are earlier unknowns. The Jacobian stays triangular, so each parameter still adds its own term.</content>
internal sealed partial class Transforms<T>
{
    /// <summary>Takes the bounds from the quantities, which hold the earlier unknowns by now.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Linked(Parameter parameter, ReadOnlySpan<T> u, Span<T> quantities)
    {
        Span<T> x = quantities.Slice(parameter.Offset, parameter.Length);
        (T lower, T upper) = Support.BoundsAt<T>(parameter, quantities, 1);
        if (!parameter.IsInterval)
            return HalfLine(parameter, parameter.HasLower ? lower : upper, u, x);

        T logWidth = T.Where(upper > lower, T.Log(upper - lower), double.NegativeInfinity);
        return x.IsEmpty ? 0.0 : Interval(parameter, lower, upper, u, x) + u.Length * logWidth;
    }

    /// <summary>Adds to the derivative by each bound what reaches it through the values that it bounds and their Jacobian.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void LinksBack(ReadOnlySpan<T> quantities, Span<T> naturalGradient)
    {
        // From the last, since a bound may have a linked bound of its own.
        for (int place = linked.Length - 1; place >= 0; place--)
        {
            Parameter parameter = linked[place];
            ReadOnlySpan<T> byX = naturalGradient.Slice(parameter.Offset, parameter.Length);
            T byLower = 0.0,
                byUpper = 0.0;
            if (parameter.IsInterval)
            {
                (T lower, T upper) = Support.BoundsAt(parameter, quantities, 1);
                byUpper = (byX.Length / (upper - lower)) & (upper > lower);
                byLower = -byUpper;
                Span<Split> split = SplitsOf(parameter);
                for (int i = 0; i < byX.Length; i++)
                    (byLower, byUpper) = (byLower + byX[i] * split[i].Complement, byUpper + byX[i] * split[i].Share);
            }
            else
            {
                foreach (T slope in byX)
                    byLower += slope;
                byUpper = byLower;
            }

            if (parameter.LowerLink is { } below)
                naturalGradient[below.Offset] += byLower;
            if (parameter.UpperLink is { } above)
                naturalGradient[above.Offset] += byUpper;
        }
    }
}
