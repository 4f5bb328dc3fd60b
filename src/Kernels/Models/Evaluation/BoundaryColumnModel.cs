using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.Simd.Columns;

namespace FastSampling.Models;

/// <summary>Makes a <see cref="BoundaryColumnModel{T}"/> of the current width.</summary>
internal static class BoundaryColumnModel
{
    public static ColumnModel For(CompiledModel model) =>
        VectorWidth.Bits switch
        {
            512 => new BoundaryColumnModel<Lanes512>(model),
            256 => new BoundaryColumnModel<Lanes256>(model),
            _ => new BoundaryColumnModel<Lanes128>(model),
        };
}

/// <summary>
/// For a model with mass where values round to their bounds. It evaluates positions with the logs from the transform, and lets an
/// unknown whose log is carried lie on its bound.
/// </summary>
internal sealed class BoundaryColumnModel<T>(CompiledModel model) : ColumnModel<T>(model)
    where T : unmanaged, ILanes<T>
{
    private readonly Evaluator<T> evaluator = new(model);
    private readonly AlignedBuffer<T> position = new(model.Layout.PositionLength),
        point = new(model.Layout.QuantityCount);
    private readonly int[] unknowns = Unknowns.ColumnsOf(model.Layout, derived: false),
        derived = Unknowns.ColumnsOf(model.Layout, derived: true);
    private readonly Parameter[] uncarried =
    [
        .. model.Layout.Parameters.Where((_, place) => !model.CarriedLogs.Any(log => log.Parameter == place)),
    ];

    [MethodImpl(AggressiveOptimization)]
    public override void DeriveAt(Columns positions, Columns quantities, int count)
    {
        for (int i = 0; i < RoundUp(count) / T.Count && derived.Length > 0; i++)
        {
            Load(positions, i);
            T inside = KeepInside();
            evaluator.DeriveConstrained(point.Span);
            foreach (int column in derived)
                Vectors<T>(quantities[column])[i] = T.Where(inside, point.Span[column], double.NaN);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    protected override void ConstrainAndEvaluate(Columns positions, Columns quantities, Span<double> logJacobian, Span<double> values)
    {
        Span<T> result = Vectors<T>(values);
        for (int i = 0; i < result.Length; i++)
        {
            Vectors<T>(logJacobian)[i] = Load(positions, i);
            foreach (int column in unknowns)
                Vectors<T>(quantities[column])[i] = point.Span[column];
            T inside = KeepInside();
            result[i] = T.Where(inside, evaluator.ConstrainedLogDensity(point.Span), double.NegativeInfinity);
        }
    }

    /// <summary>Constrains one vector of positions, and returns the log Jacobian.</summary>
    [MethodImpl(AggressiveOptimization)]
    private T Load(Columns positions, int vector)
    {
        for (int column = 0; column < position.Length; column++)
            position.Span[column] = Vectors<T>(positions[column])[vector];
        return evaluator.Constrain(position.Span, point.Span);
    }

    /// <summary>Returns the mask of the lanes that the user's code may see, and moves the others to the origin.</summary>
    [MethodImpl(AggressiveOptimization)]
    private T KeepInside()
    {
        T inside = Support.IsFinite<T>(position.Span);
        foreach (Parameter parameter in uncarried)
            inside &= Support.Contains<T>(parameter, point.Span[parameter.Offset..], 1, Boundary.Excluded);
        foreach (Parameter parameter in Model.Layout.Linked)
            inside &= Support.WithinLinks<T>(parameter, point.Span, 1, Boundary.Excluded);
        if (T.All(inside))
            return inside;

        foreach (ref T coordinate in position.Span)
            coordinate &= inside;
        evaluator.Constrain(position.Span, point.Span);
        return inside;
    }
}
