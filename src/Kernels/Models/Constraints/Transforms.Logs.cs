using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <content>The logs of the distances from the bounds. They come from the position, so they are exact where a value has rounded.</content>
internal sealed partial class Transforms<T>
{
    /// <summary>Writes the logs of the position that was last constrained.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Carry(ReadOnlySpan<T> position, CarriedLogs<T> carried)
    {
        foreach (CarriedLog log in carried.All)
        {
            Parameter parameter = parameters[log.Parameter];
            Span<T> logs = carried.Values(log);
            if (parameter.Kind == ParameterKind.Simplex)
            {
                for (int row = 0, breaks = parameter.RowDimension; row < parameter.RowCount; row++)
                    CarrySimplex(SplitsOf(parameter).Slice(row * breaks, breaks), logs[(row * parameter.RowLength)..]);
            }
            else if (parameter.IsInterval)
            {
                Span<Split> split = SplitsOf(parameter);
                for (int i = 0; i < logs.Length; i++)
                    logs[i] = parameter.LogWidth + (log.IsOfUpper ? split[i].LogComplement : split[i].LogShare);
            }
            else
            {
                for (int i = 0; i < logs.Length; i++)
                    logs[i] = position[parameter.PositionOffset + i];
            }
        }
    }

    /// <summary>Adds to the gradient by the position what reaches it through the logs, in the lanes of a mask.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Backpropagate(CarriedLogs<T> carried, T lanes, Span<T> gradient)
    {
        foreach (CarriedLog log in carried.All)
        {
            Parameter parameter = parameters[log.Parameter];
            Span<T> byLog = carried.Adjoints(log),
                byU = gradient.Slice(parameter.PositionOffset, parameter.Dimension);
            if (parameter.Kind == ParameterKind.Simplex)
            {
                for (int row = 0, breaks = parameter.RowDimension; row < parameter.RowCount; row++)
                {
                    Span<T> byRow = byLog.Slice(row * parameter.RowLength, parameter.RowLength);
                    CarrySimplexBack(SplitsOf(parameter)[(row * breaks)..], byRow, lanes, byU.Slice(row * breaks, breaks));
                }
            }
            else if (parameter.IsInterval)
            {
                Span<Split> split = SplitsOf(parameter);
                for (int i = 0; i < byU.Length; i++)
                    byU[i] = T.MultiplyAdd(byLog[i] & lanes, log.IsOfUpper ? -split[i].Share : split[i].Complement, byU[i]);
            }
            else
            {
                for (int i = 0; i < byU.Length; i++)
                    byU[i] += byLog[i] & lanes;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void CarrySimplex(ReadOnlySpan<Split> breaks, Span<T> logs)
    {
        T logRest = 0.0;
        for (int i = 0; i < breaks.Length; i++)
        {
            logs[i] = logRest + breaks[i].LogShare;
            logRest += breaks[i].LogComplement;
        }

        logs[breaks.Length] = logRest;
    }

    [MethodImpl(AggressiveInlining)]
    private static void CarrySimplexBack(ReadOnlySpan<Split> breaks, ReadOnlySpan<T> byLog, T lanes, Span<T> byU)
    {
        T later = byLog[^1];
        for (int i = byU.Length - 1; i >= 0; i--)
        {
            byU[i] += (byLog[i] * breaks[i].Complement - later * breaks[i].Share) & lanes;
            later += byLog[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Span<Split> SplitsOf(Parameter parameter) => splits.Span.Slice(parameter.PositionOffset, parameter.Dimension);

    /// <summary>How one coordinate divides an interval, or what is left of a simplex.</summary>
    private struct Split
    {
        public T Share,
            Complement,
            LogShare,
            LogComplement;

        [MethodImpl(AggressiveInlining)]
        public void Set(T share, T complement, T logShare, T logComplement) =>
            (Share, Complement, LogShare, LogComplement) = (share, complement, logShare, logComplement);
    }
}
