using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <content>
/// The constraints that hold for a vector, or for each row of a matrix. In each method, <c>first</c> is the place of the row's first
/// coordinate in a position. An ordered vector or a simplex is common in short models, and skips the call that loops over rows.
/// </content>
internal sealed partial class Transforms<T>
{
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Rows(Parameter parameter, ReadOnlySpan<T> coordinates, Span<T> values)
    {
        T logJacobian = 0.0;
        for (int row = 0; row < parameter.RowCount; row++)
        {
            int first = parameter.PositionOffset + row * parameter.RowDimension;
            ReadOnlySpan<T> u = coordinates.Slice(row * parameter.RowDimension, parameter.RowDimension);
            Span<T> x = values.Slice(row * parameter.RowLength, parameter.RowLength);
            logJacobian += parameter.Kind switch
            {
                ParameterKind.Ordered => Ordered(parameter, first, u, x),
                ParameterKind.Simplex => Simplex(parameter, first, u, x),
                ParameterKind.SumToZero => SumToZero(parameter, u, x),
                _ => UnitVector(parameter, first, u, x),
            };
        }

        return logJacobian;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void RowsBack(Parameter parameter, ReadOnlySpan<T> values, ReadOnlySpan<T> byValues, Span<T> byCoordinates)
    {
        for (int row = 0; row < parameter.RowCount; row++)
        {
            int first = parameter.PositionOffset + row * parameter.RowDimension;
            ReadOnlySpan<T> x = values.Slice(row * parameter.RowLength, parameter.RowLength),
                byX = byValues.Slice(row * parameter.RowLength, parameter.RowLength);
            Span<T> byU = byCoordinates.Slice(row * parameter.RowDimension, parameter.RowDimension);
            if (parameter.Kind == ParameterKind.Ordered)
                OrderedBack(parameter, first, byX, byU);
            else if (parameter.Kind == ParameterKind.Simplex)
                SimplexBack(first, x, byX, byU);
            else if (parameter.Kind == ParameterKind.SumToZero)
                SumToZeroBack(parameter, byX, byU);
            else
                UnitVectorBack(first, x, byX, byU);
        }
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Ordered(Parameter parameter, int first, ReadOnlySpan<T> u, Span<T> x)
    {
        T sum = 0.0,
            logJacobian = 0.0;
        Span<T> slope = slopes.Span[first..];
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
    private void OrderedBack(Parameter parameter, int first, ReadOnlySpan<T> byX, Span<T> byU)
    {
        T later = 0.0;
        Span<T> slope = slopes.Span[first..];
        for (int i = byU.Length - 1; i >= 0; i--)
        {
            later += byX[i];
            byU[i] = i == 0 && parameter.Lower < 0 ? later : T.MultiplyAdd(later, slope[i], 1.0);
        }
    }

    /// <summary>Stick-breaking, shifted so that the origin is the uniform point. A Dirichlet's coordinates are then independent.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Simplex(Parameter parameter, int first, ReadOnlySpan<T> u, Span<T> x)
    {
        T rest = 1.0,
            logJacobian = 0.0;
        Span<T> kept = slopes.Span[first..],
            share = shares.Span[first..];
        Span<Split> split = splits.Span[first..];
        for (int i = 0; i < u.Length; i++)
        {
            share[i] = Logistic(u[i] - parameter.RowConstants[i], out kept[i], out T logShare, out T logKept);
            split[i].Set(share[i], kept[i], logShare, logKept);
            x[i] = rest * share[i];
            rest *= kept[i];
            logJacobian += T.MultiplyAdd(u.Length - i, logKept, logShare);
        }

        x[u.Length] = rest;
        return logJacobian;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void SimplexBack(int first, ReadOnlySpan<T> x, ReadOnlySpan<T> byX, Span<T> byU)
    {
        T later = T.MultiplyAdd(x[^1], byX[^1], 1.0);
        Span<T> kept = slopes.Span[first..],
            share = shares.Span[first..];
        for (int i = byU.Length - 1; i >= 0; i--)
        {
            T own = T.MultiplyAdd(x[i], byX[i], 1.0);
            byU[i] = own * kept[i] - later * share[i];
            later += own;
        }
    }

    /// <summary>
    /// The coordinates weigh Helmert's contrasts. Those are orthonormal, so no element is special, and independent normal terms on the
    /// elements leave the coordinates independent.
    /// </summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private static T SumToZero(Parameter parameter, ReadOnlySpan<T> u, Span<T> x)
    {
        T later = 0.0;
        for (int i = u.Length - 1; i >= 0; i--)
        {
            T weight = u[i] * parameter.RowConstants[i];
            x[i + 1] = later - (i + 1) * weight;
            later += weight;
        }

        x[0] = later;
        return parameter.RowLogConstant;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private static void SumToZeroBack(Parameter parameter, ReadOnlySpan<T> byX, Span<T> byU)
    {
        T earlier = 0.0;
        for (int i = 0; i < byU.Length; i++)
        {
            earlier += byX[i];
            byU[i] = (earlier - (i + 1) * byX[i + 1]) * parameter.RowConstants[i];
        }
    }

    /// <summary>For a Jacobian it returns the density of the <see cref="Radius"/>, over the area of a sphere of that size.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T UnitVector(Parameter parameter, int first, ReadOnlySpan<T> u, Span<T> x)
    {
        T square = 0.0;
        foreach (T coordinate in u)
            square = T.MultiplyAdd(coordinate, coordinate, square);

        // The origin has no density, but the method must still be shown a unit vector there.
        T hasDirection = square > 0.0,
            radius = T.Sqrt(square),
            reciprocal = (1.0 / radius) & hasDirection;
        for (int i = 0; i < u.Length; i++)
            x[i] = u[i] * reciprocal;
        x[0] = T.Where(hasDirection, x[0], 1.0);

        slopes.Span[first] = reciprocal;
        shares.Span[first] = Radius.ExtraFreedom * reciprocal - radius;
        return 0.5 * (Radius.ExtraFreedom * T.Log(square) - square) + parameter.RowLogConstant;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void UnitVectorBack(int first, ReadOnlySpan<T> x, ReadOnlySpan<T> byX, Span<T> byU)
    {
        T outward = 0.0,
            reciprocal = slopes.Span[first],
            byRadius = shares.Span[first];
        for (int i = 0; i < x.Length; i++)
            outward = T.MultiplyAdd(x[i], byX[i], outward);
        for (int i = 0; i < x.Length; i++)
            byU[i] = (byX[i] - outward * x[i]) * reciprocal + byRadius * x[i];
    }
}
