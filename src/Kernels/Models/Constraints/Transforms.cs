using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>Maps positions to the natural scale, and gradients back. <see cref="InverseTransforms"/> goes the other way.</summary>
internal sealed partial class Transforms<T>(ModelLayout layout)
    where T : unmanaged, ILanes<T>
{
    // For each coordinate, what Constrain computed and Backpropagate needs again.
    private readonly AlignedBuffer<T> slopes = new(layout.Dimension);
    private readonly AlignedBuffer<T> shares = new(layout.Dimension);
    private readonly AlignedBuffer<Split> splits = new(Array.Exists(layout.Parameters, HasSplits) ? layout.Dimension : 0);
    private Parameter[] parameters = layout.Parameters,
        linked = layout.Linked;

    /// <summary>Takes a layout that differs only in where the data put the bounds.</summary>
    public void Use(ModelLayout moved) => (parameters, linked) = (moved.Parameters, moved.Linked);

    /// <summary>Writes the unknowns among the quantities, and returns the log Jacobian.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T Constrain(ReadOnlySpan<T> position, Span<T> quantities)
    {
        T logJacobian = 0.0;
        foreach (Parameter parameter in parameters)
        {
            Span<T> x = quantities.Slice(parameter.Offset, parameter.Length);
            if (parameter.IsUnconstrained || parameter.Kind == ParameterKind.Discrete)
            {
                for (int i = 0; i < x.Length; i++)
                    x[i] = position[parameter.PositionOffset + i];
            }
            else if (parameter.Kind != ParameterKind.Derived)
            {
                ReadOnlySpan<T> u = position.Slice(parameter.PositionOffset, parameter.Dimension);
                logJacobian += parameter.Kind switch
                {
                    ParameterKind.Real when parameter.IsLinked => Linked(parameter, u, quantities),
                    ParameterKind.Real when parameter.IsInterval => Interval(parameter, parameter.Lower, parameter.Upper, u, x),
                    ParameterKind.Real => HalfLine(parameter, parameter.HasLower ? parameter.Lower : parameter.Upper, u, x),
                    ParameterKind.Ordered when !parameter.IsMatrix => Ordered(parameter, parameter.PositionOffset, u, x),
                    ParameterKind.Simplex when !parameter.IsMatrix => Simplex(parameter, parameter.PositionOffset, u, x),
                    ParameterKind.CholeskyCorrelation => Correlation(parameter, u, x),
                    ParameterKind.Covariance => Covariance(parameter, u, x),
                    _ => Rows(parameter, u, x),
                };
            }
        }

        return logJacobian;
    }

    /// <summary>
    /// Turns the gradient by the quantities of the last <see cref="Constrain"/> into one by the position, Jacobian included.
    /// The former is changed on the way.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Backpropagate(ReadOnlySpan<T> quantities, Span<T> naturalGradient, Span<T> gradient)
    {
        if (linked.Length > 0)
            LinksBack(quantities, naturalGradient);
        foreach (Parameter parameter in parameters)
        {
            if (parameter.Dimension == 0)
                continue;

            ReadOnlySpan<T> byX = naturalGradient.Slice(parameter.Offset, parameter.Length);
            Span<T> byU = gradient.Slice(parameter.PositionOffset, parameter.Dimension);
            if (parameter.IsUnconstrained)
            {
                for (int i = 0; i < byU.Length; i++)
                    byU[i] = byX[i];
            }
            else if (parameter.Kind == ParameterKind.Real)
            {
                Span<T> slope = slopes.Span[parameter.PositionOffset..],
                    share = shares.Span[parameter.PositionOffset..];
                for (int i = 0; i < byU.Length; i++)
                    byU[i] = T.MultiplyAdd(byX[i], slope[i], share[i]);
            }
            else if (parameter is { Kind: ParameterKind.Ordered, IsMatrix: false })
            {
                OrderedBack(parameter, parameter.PositionOffset, byX, byU);
            }
            else if (parameter is { Kind: ParameterKind.Simplex, IsMatrix: false })
            {
                SimplexBack(parameter.PositionOffset, quantities.Slice(parameter.Offset, parameter.Length), byX, byU);
            }
            else if (parameter.Kind == ParameterKind.Covariance)
            {
                CovarianceBack(parameter, byX, byU);
            }
            else if (parameter.Kind == ParameterKind.CholeskyCorrelation)
            {
                CorrelationBack(parameter, quantities.Slice(parameter.Offset, parameter.Length), byX, byU);
            }
            else
            {
                RowsBack(parameter, quantities.Slice(parameter.Offset, parameter.Length), byX, byU);
            }
        }
    }

    private static bool HasSplits(Parameter parameter) => parameter.Kind == ParameterKind.Simplex || parameter.IsInterval;

    /// <summary>logistic(u) and logistic(-u), neither by subtraction, and the log of each.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Logistic(T u, out T complement, out T log, out T logComplement)
    {
        T small = T.Exp(-T.Abs(u));
        T sum = 1.0 + small;
        T larger = 1.0 / sum;

        // The first term is what rounding took from the sum, so that a log near zero keeps its relative accuracy.
        T logLarger = (sum - 1.0 - small) * larger - T.Log(sum);
        T positive = u >= 0.0;
        complement = T.Where(positive, small * larger, larger);
        log = logLarger + (u & ~positive);
        logComplement = logLarger - (u & positive);
        return T.Where(positive, larger, small * larger);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T HalfLine(Parameter parameter, T bound, ReadOnlySpan<T> u, Span<T> x)
    {
        T sign = parameter.HasLower ? 1.0 : -1.0,
            logJacobian = 0.0;
        Span<T> slope = slopes.Span[parameter.PositionOffset..],
            share = shares.Span[parameter.PositionOffset..];
        for (int i = 0; i < u.Length; i++)
        {
            T distance = T.Exp(u[i]);
            x[i] = bound + sign * distance;

            // Where the distance overflows, a density that reads only its log has a derivative of zero by it. Zero it must stay.
            slope[i] = sign * T.Where(distance > double.MaxValue, double.MaxValue, distance);
            share[i] = 1.0;
            logJacobian += u[i];
        }

        return logJacobian;
    }

    /// <summary>The log of a width that differs between lanes is left to the caller.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Interval(Parameter parameter, T lower, T upper, ReadOnlySpan<T> u, Span<T> x)
    {
        T width = upper - lower,
            logJacobian = parameter.IsLinked ? 0 : u.Length * parameter.LogWidth;
        Span<T> slope = slopes.Span[parameter.PositionOffset..],
            share = shares.Span[parameter.PositionOffset..];
        Span<Split> split = SplitsOf(parameter);
        for (int i = 0; i < u.Length; i++)
        {
            // Measured from the nearer end, so that rounding cannot pass it.
            T p = Logistic(u[i], out T q, out T logP, out T logQ);
            x[i] = T.Where(u[i] > 0.0, upper - width * q, lower + width * p);
            slope[i] = width * p * q;
            share[i] = q - p;
            split[i].Set(p, q, logP, logQ);
            logJacobian += logP + logQ;
        }

        return logJacobian;
    }
}
