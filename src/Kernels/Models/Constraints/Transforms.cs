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
    private readonly Parameter[] parameters = layout.Parameters;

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
                    ParameterKind.Real => IsInterval(parameter) ? Interval(parameter, u, x) : HalfLine(parameter, u, x),
                    ParameterKind.Ordered => Ordered(parameter, u, x),
                    ParameterKind.Simplex => Simplex(parameter, u, x),
                    _ => Correlation(parameter, u, x),
                };
            }
        }

        return logJacobian;
    }

    /// <summary>
    /// Turns the gradient by the quantities of the last <see cref="Constrain"/> into one by the position, Jacobian included.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Backpropagate(ReadOnlySpan<T> quantities, ReadOnlySpan<T> naturalGradient, Span<T> gradient)
    {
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
            else if (parameter.Kind == ParameterKind.Ordered)
            {
                OrderedBack(parameter, byX, byU);
            }
            else if (parameter.Kind == ParameterKind.Simplex)
            {
                SimplexBack(parameter, quantities.Slice(parameter.Offset, parameter.Length), byX, byU);
            }
            else
            {
                CorrelationBack(parameter, quantities.Slice(parameter.Offset, parameter.Length), byX, byU);
            }
        }
    }

    private static bool IsInterval(Parameter parameter) => double.IsFinite(parameter.Lower) && double.IsFinite(parameter.Upper);

    private static bool HasSplits(Parameter parameter) => parameter.Kind == ParameterKind.Simplex || IsInterval(parameter);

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
    private T HalfLine(Parameter parameter, ReadOnlySpan<T> u, Span<T> x)
    {
        bool above = double.IsFinite(parameter.Lower);
        T bound = above ? parameter.Lower : parameter.Upper,
            sign = above ? 1.0 : -1.0,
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

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Interval(Parameter parameter, ReadOnlySpan<T> u, Span<T> x)
    {
        T width = parameter.Upper - parameter.Lower,
            logJacobian = u.Length * parameter.LogWidth;
        Span<T> slope = slopes.Span[parameter.PositionOffset..],
            share = shares.Span[parameter.PositionOffset..];
        Span<Split> split = SplitsOf(parameter);
        for (int i = 0; i < u.Length; i++)
        {
            // Measured from the nearer end, so that rounding cannot pass it.
            T p = Logistic(u[i], out T q, out T logP, out T logQ);
            x[i] = T.Where(u[i] > 0.0, parameter.Upper - width * q, parameter.Lower + width * p);
            slope[i] = width * p * q;
            share[i] = q - p;
            split[i].Set(p, q, logP, logQ);
            logJacobian += logP + logQ;
        }

        return logJacobian;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Ordered(Parameter parameter, ReadOnlySpan<T> u, Span<T> x)
    {
        T sum = 0.0,
            logJacobian = 0.0;
        Span<T> slope = slopes.Span[parameter.PositionOffset..];
        for (int i = 0; i < u.Length; i++)
        {
            if (i == 0 && parameter.Lower < 0)
            {
                x[i] = sum = u[i];
                continue;
            }

            slope[i] = T.Exp(u[i]);
            x[i] = sum += slope[i];
            logJacobian += u[i];
        }

        return logJacobian;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void OrderedBack(Parameter parameter, ReadOnlySpan<T> byX, Span<T> byU)
    {
        T later = 0.0;
        Span<T> slope = slopes.Span[parameter.PositionOffset..];
        for (int i = byU.Length - 1; i >= 0; i--)
        {
            later += byX[i];
            byU[i] = i == 0 && parameter.Lower < 0 ? later : T.MultiplyAdd(later, slope[i], 1.0);
        }
    }

    /// <summary>Stick-breaking, shifted so that the origin is the uniform point. A Dirichlet's coordinates are then independent.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Simplex(Parameter parameter, ReadOnlySpan<T> u, Span<T> x)
    {
        T rest = 1.0,
            logJacobian = 0.0;
        Span<T> kept = slopes.Span[parameter.PositionOffset..],
            share = shares.Span[parameter.PositionOffset..];
        Span<Split> split = SplitsOf(parameter);
        for (int i = 0; i < u.Length; i++)
        {
            share[i] = Logistic(u[i] - parameter.LogCounts[i], out kept[i], out T logShare, out T logKept);
            split[i].Set(share[i], kept[i], logShare, logKept);
            x[i] = rest * share[i];
            rest *= kept[i];
            logJacobian += T.MultiplyAdd(u.Length - i, logKept, logShare);
        }

        x[u.Length] = rest;
        return logJacobian;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void SimplexBack(Parameter parameter, ReadOnlySpan<T> x, ReadOnlySpan<T> byX, Span<T> byU)
    {
        T later = T.MultiplyAdd(x[^1], byX[^1], 1.0);
        Span<T> kept = slopes.Span[parameter.PositionOffset..],
            share = shares.Span[parameter.PositionOffset..];
        for (int i = byU.Length - 1; i >= 0; i--)
        {
            T own = T.MultiplyAdd(x[i], byX[i], 1.0);
            byU[i] = own * kept[i] - later * share[i];
            later += own;
        }
    }

    /// <summary>Each row is a unit vector, built from partial correlations tanh(u) (Lewandowski, Kurowicka and Joe 2009).</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Correlation(Parameter parameter, ReadOnlySpan<T> u, Span<T> x)
    {
        T logJacobian = 0.0;
        Span<T> slope = slopes.Span[parameter.PositionOffset..],
            share = shares.Span[parameter.PositionOffset..];
        x.Clear();
        for (int row = 0, i = 0; row < parameter.Size; row++)
        {
            T rest = 1.0;
            for (int column = 0; column < row; column++, i++)
            {
                // tanh u = p - q and 1 - tanh^2 u = 4pq, for p = logistic(2u).
                T p = Logistic(u[i] + u[i], out T q, out T logP, out T logQ);
                T left = 4.0 * p * q;
                share[i] = p - q;
                slope[i] = rest * left;
                x[row * parameter.Size + column] = rest * share[i];
                rest *= T.Sqrt(left);
                logJacobian += 0.5 * (row - column + 1) * (logP + logQ + 1.3862943611198906);
            }

            x[row * parameter.Size + row] = rest;
        }

        return logJacobian;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void CorrelationBack(Parameter parameter, ReadOnlySpan<T> x, ReadOnlySpan<T> byX, Span<T> byU)
    {
        Span<T> slope = slopes.Span[parameter.PositionOffset..],
            share = shares.Span[parameter.PositionOffset..];
        for (int row = parameter.Size - 1, i = byU.Length - 1; row > 0; row--)
        {
            int start = row * parameter.Size;
            T later = x[start + row] * byX[start + row];
            for (int column = row - 1; column >= 0; column--, i--)
            {
                byU[i] = byX[start + column] * slope[i] - share[i] * (later + (row - column + 1));
                later += x[start + column] * byX[start + column];
            }
        }
    }
}
