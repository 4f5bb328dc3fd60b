using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <content>The constraints on a square matrix as a whole.</content>
internal sealed partial class Transforms<T>
{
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

    /// <summary>
    /// The coordinates are the rows of the Cholesky factor L, with the logs of its diagonal. The lower triangle of L L' has the Jacobian
    /// 2^k times the product of L[i,i]^(k - i), and each exponential adds one more power.
    /// </summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private T Covariance(Parameter parameter, ReadOnlySpan<T> u, Span<T> x)
    {
        int size = parameter.Size;
        T logJacobian = size * parameter.RowLogConstant;
        Span<T> factor = slopes.Span.Slice(parameter.PositionOffset, u.Length);
        u.CopyTo(factor);
        for (int row = 0, start = 0; row < size; start += ++row)
        {
            factor[start + row] = T.Exp(u[start + row]);
            logJacobian = T.MultiplyAdd(size - row + 1, u[start + row], logJacobian);
            for (int column = 0, other = 0; column <= row; other += ++column)
            {
                T sum = 0.0;
                for (int i = 0; i <= column; i++)
                    sum = T.MultiplyAdd(factor[start + i], factor[other + i], sum);
                x[row * size + column] = x[column * size + row] = sum;
            }
        }

        return logJacobian;
    }

    /// <summary>The method may read either triangle, so for a gradient G by the matrix, that by its factor is (G + G') L.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private void CovarianceBack(Parameter parameter, ReadOnlySpan<T> byX, Span<T> byU)
    {
        int size = parameter.Size;
        Span<T> factor = slopes.Span.Slice(parameter.PositionOffset, byU.Length);
        for (int row = 0, start = 0; row < size; start += ++row)
        {
            for (int column = 0; column <= row; column++)
            {
                T sum = 0.0;
                for (int i = column; i < size; i++)
                    sum = T.MultiplyAdd(byX[row * size + i] + byX[i * size + row], factor[i * (i + 1) / 2 + column], sum);
                byU[start + column] = column < row ? sum : T.MultiplyAdd(sum, factor[start + row], size - row + 1);
            }
        }
    }
}
