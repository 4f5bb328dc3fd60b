using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.Simd.Columns;

namespace FastSampling.Models;

/// <summary>
/// Evaluates a model down columns of points, for one thread. The length of the result says how many points.
/// The user's code never sees a point outside the declared support.
/// </summary>
internal abstract class ColumnModel(CompiledModel model)
{
    public CompiledModel Model => model;

    public static ColumnModel For(CompiledModel model) =>
        VectorWidth.Bits switch
        {
            512 => new ColumnModel<Lanes512>(model),
            256 => new ColumnModel<Lanes256>(model),
            _ => new ColumnModel<Lanes128>(model),
        };

    /// <summary>The method's value on the natural scale, or minus infinity outside the support.</summary>
    public abstract Placement Evaluate(Columns quantities, Span<double> values);

    /// <summary>As <see cref="Evaluate"/>, with the derivative by one quantity.</summary>
    public abstract void Differentiate(Columns quantities, int quantity, Span<double> values, Span<double> slopes);

    /// <summary>Computes the derived quantities of the first points. They are NaN outside the support.</summary>
    public abstract void Derive(Columns quantities, int count);

    /// <summary>Maps positions to the natural scale.</summary>
    public abstract void Constrain(Columns positions, Columns quantities, Span<double> logJacobian);

    /// <summary>Constrains positions and evaluates the method there. One that rounding has spoiled gets minus infinity.</summary>
    public void EvaluateAt(Columns positions, Columns quantities, Span<double> logJacobian, Span<double> values)
    {
        ConstrainAndEvaluate(positions, quantities, logJacobian, values);
        for (int i = SpanMath.Max(values) < double.PositiveInfinity ? values.Length : 0; i < values.Length; i++)
        {
            if (!(values[i] < double.PositiveInfinity) && IsNearBound(positions, i))
                values[i] = double.NegativeInfinity;
        }
    }

    /// <summary>As <see cref="Derive"/>, for quantities that came from these positions.</summary>
    public virtual void DeriveAt(Columns positions, Columns quantities, int count) => Derive(quantities, count);

    protected virtual void ConstrainAndEvaluate(Columns positions, Columns quantities, Span<double> logJacobian, Span<double> values)
    {
        Constrain(positions, quantities, logJacobian);
        Evaluate(quantities, values);
    }

    private bool IsNearBound(Columns positions, int point)
    {
        foreach (Parameter parameter in model.Layout.Parameters)
        {
            for (int i = 0; i < parameter.Dimension; i++)
            {
                if (!parameter.IsLinear(i) && Math.Abs(positions[parameter.PositionOffset + i][point]) > LostMass.RoundingDepth)
                    return true;
            }
        }

        return false;
    }
}

/// <summary><see cref="ColumnModel"/> at one width.</summary>
internal class ColumnModel<T> : ColumnModel
    where T : unmanaged, ILanes<T>
{
    private readonly ModelLayout layout;
    private readonly Evaluator<T> evaluator;
    private readonly ValueLoop<T> loop;
    private readonly Transforms<T> transforms;
    private readonly int[] unknowns,
        derived;
    private readonly AlignedBuffer<T> point;

    // The stand-in's quantities, then a position.
    private readonly AlignedBuffer<T> spare;

    public ColumnModel(CompiledModel model)
        : base(model)
    {
        (layout, evaluator, transforms) = (model.Layout, new Evaluator<T>(model), new Transforms<T>(model.Layout));
        (unknowns, derived, loop) = (
            Unknowns.ColumnsOf(layout, derived: false),
            Unknowns.ColumnsOf(layout, derived: true),
            ValueLoop<T>.For(evaluator)
        );
        (point, spare) = (new(layout.QuantityCount), new(layout.QuantityCount + layout.PositionLength));
    }

    [MethodImpl(AggressiveOptimization)]
    public override Placement Evaluate(Columns quantities, Span<double> values)
    {
        Span<T> result = Vectors<T>(values),
            cells = Vectors<T>(quantities.Cells);
        Placement placement = ColumnSupport<T>.Mark(layout, quantities, result);
        if (placement == Placement.Inside)
        {
            loop.Inside(cells, quantities.Stride / T.Count, point.Span, result);
        }
        else
        {
            ChooseStandIn(quantities, values);
            loop.Masked(cells, quantities.Stride / T.Count, spare.Span, point.Span, result);
        }

        return placement;
    }

    public override void Differentiate(Columns quantities, int quantity, Span<double> values, Span<double> slopes)
    {
        Span<T> result = Vectors<T>(values),
            cells = Vectors<T>(quantities.Cells),
            gradient = new T[layout.QuantityCount];
        MarkAll(quantities, values);
        for (int i = 0; i < result.Length; i++)
        {
            T inside = result[i];
            result[i] = T.Where(
                inside,
                Load(cells[i..], quantities.Stride / T.Count, inside) ? evaluator.NaturalGradient(point.Span, gradient) : 0.0,
                double.NegativeInfinity
            );
            Vectors<T>(slopes)[i] = gradient[quantity] & inside;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Derive(Columns quantities, int count)
    {
        if (derived.Length == 0)
            return;

        // The first derived column holds the mask until its own values replace it.
        Span<double> marks = quantities[derived[0]][..RoundUp(count)];
        Span<T> masks = Vectors<T>(marks),
            cells = Vectors<T>(quantities.Cells),
            x = point.Span;
        int stride = quantities.Stride / T.Count;
        MarkAll(quantities, marks);
        for (int i = 0; i < masks.Length; i++)
        {
            T inside = masks[i];
            if (Load(cells[i..], stride, inside))
                evaluator.Derive(x);
            foreach (int column in derived)
                cells[column * stride + i] = T.Where(inside, x[column], double.NaN);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Constrain(Columns positions, Columns quantities, Span<double> logJacobian)
    {
        Span<T> result = Vectors<T>(logJacobian),
            from = Vectors<T>(positions.Cells),
            to = Vectors<T>(quantities.Cells);
        Span<T> position = spare.Span[layout.QuantityCount..],
            x = point.Span;
        int fromStride = positions.Stride / T.Count,
            toStride = quantities.Stride / T.Count;
        for (int i = 0; i < result.Length; i++)
        {
            for (int column = 0; column < position.Length; column++)
                position[column] = from[column * fromStride + i];
            result[i] = transforms.Constrain(position, x);
            foreach (int column in unknowns)
                to[column * toStride + i] = x[column];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void MarkAll(Columns quantities, Span<double> mask)
    {
        if (ColumnSupport<T>.Mark(layout, quantities, Vectors<T>(mask)) == Placement.Inside)
            mask.Fill(BitConverter.Int64BitsToDouble(-1));
        else
            ChooseStandIn(quantities, mask);
    }

    /// <summary>Lanes outside the support repeat a point that is inside, so the user's code sees only points it was meant to.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void ChooseStandIn(Columns quantities, ReadOnlySpan<double> mask)
    {
        int index = 0;
        while (index < mask.Length - 1 && mask[index] == 0)
            index++;
        foreach (int column in unknowns)
            spare.Span[column] = quantities[column][index];
    }

    [MethodImpl(AggressiveInlining)]
    private bool Load(Span<T> cells, int stride, T inside)
    {
        Span<T> x = point.Span,
            standIn = spare.Span;
        foreach (int column in unknowns)
            x[column] = T.Where(inside, cells[column * stride], standIn[column]);
        return T.Any(inside);
    }
}
