using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>The log of a parameter's distance from one of its bounds, which a model's bodies read from the workspace.</summary>
/// <param name="Parameter">The parameter's place in the layout.</param>
/// <param name="IsOfUpper">Which bound.</param>
/// <param name="IsLog1p">Whether the distance is 1 + x or 1 - x, and its log must be accurate for a small x.</param>
internal readonly record struct CarriedLog(int Parameter, bool IsOfUpper, bool IsLog1p);

/// <summary>One thread's carried logs, and the derivatives by them. <see cref="Transforms{T}"/> fills them from a position.</summary>
internal sealed class CarriedLogs<T>(CompiledModel model, Workspace workspace)
    where T : unmanaged, ILanes<T>
{
    // A refit may move a bound that the data set, but logs are carried only from constant ones.
    private readonly Parameter[] parameters = model.Layout.Parameters;
    private readonly int quantityCount = model.Layout.QuantityCount;

    public CarriedLog[] All { get; } = model.CarriedLogs;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Values(CarriedLog log) => Part(ref workspace.Logs<T>(log.IsOfUpper), log);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Adjoints(CarriedLog log) => Part(ref workspace.LogAdjoints<T>(log.IsOfUpper), log);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ClearAdjoints()
    {
        foreach (CarriedLog log in All)
        {
            foreach (ref T adjoint in Adjoints(log))
                adjoint = 0.0;
        }
    }

    /// <summary>Computes the logs of a point that has no position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ReadOnlySpan<T> quantities)
    {
        foreach (CarriedLog log in All)
        {
            Span<T> logs = Values(log);
            ReadOnlySpan<T> x = quantities.Slice(parameters[log.Parameter].Offset, logs.Length);
            for (int i = 0; i < logs.Length; i++)
                logs[i] = log.IsLog1p ? T.Log1p(log.IsOfUpper ? -x[i] : x[i]) : T.Log(Distance(log, x[i]));
        }
    }

    /// <summary>Adds to the gradient by the quantities what reaches them through their logs, in the lanes of a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backpropagate(ReadOnlySpan<T> quantities, T lanes, Span<T> gradient)
    {
        foreach (CarriedLog log in All)
        {
            Span<T> adjoints = Adjoints(log);
            int offset = parameters[log.Parameter].Offset;
            for (int i = 0; i < adjoints.Length; i++)
            {
                // A log that is not used adds nothing, even on the bound.
                T adjoint = adjoints[i] & lanes,
                    slope = T.Where(T.Equal(adjoint, 0.0), 0.0, adjoint / Distance(log, quantities[offset + i]));
                gradient[offset + i] += log.IsOfUpper ? -slope : slope;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Distance(CarriedLog log, T x)
    {
        Parameter parameter = parameters[log.Parameter];
        return log.IsOfUpper ? parameter.Upper - x : x - (parameter.Kind == ParameterKind.Simplex ? 0 : parameter.Lower);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Part(ref T first, CarriedLog log) =>
        MemoryMarshal.CreateSpan(ref first, quantityCount).Slice(parameters[log.Parameter].Offset, parameters[log.Parameter].Length);
}
