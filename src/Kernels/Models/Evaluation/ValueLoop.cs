using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>
/// Runs a model's method down columns. A short method is compiled into the loop, since a call would cost as much as it does.
/// </summary>
internal abstract class ValueLoop<T>
    where T : unmanaged, ILanes<T>
{
    public static ValueLoop<T> For(Evaluator<T> evaluator) => new Closer(evaluator).Close(evaluator.Model, naturalScale: true);

    /// <summary>For points that are all inside the support.</summary>
    public abstract void Inside(ReadOnlySpan<T> cells, int stride, Span<T> point, Span<T> result);

    /// <summary>The result starts as the mask of points inside. The others are replaced by the stand-in, and get minus infinity.</summary>
    public abstract void Masked(ReadOnlySpan<T> cells, int stride, ReadOnlySpan<T> standIn, Span<T> point, Span<T> result);

    private sealed class Closer(Evaluator<T> evaluator) : DensityCloser<T, ValueLoop<T>>
    {
        protected override ValueLoop<T> Make<TDensity>() => new Closed<TDensity>(evaluator);
    }

    private sealed class Closed<TDensity>(Evaluator<T> evaluator) : ValueLoop<T>
        where TDensity : struct, IDensity<T>
    {
        private readonly int[] unknowns = Unknowns.ColumnsOf(evaluator.Model.Layout, derived: false);

        [MethodImpl(AggressiveOptimization)]
        public override void Inside(ReadOnlySpan<T> cells, int stride, Span<T> point, Span<T> result)
        {
            Evaluator<T> method = evaluator;
            for (int i = 0; i < result.Length; i++)
            {
                if (TDensity.Length(point.Length) == 1)
                {
                    result[i] = TDensity.At(method, cells.Slice(i, 1));
                    continue;
                }

                foreach (int column in unknowns)
                    point[column] = cells[column * stride + i];
                result[i] = TDensity.At(method, point);
            }
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Masked(ReadOnlySpan<T> cells, int stride, ReadOnlySpan<T> standIn, Span<T> point, Span<T> result)
        {
            Evaluator<T> method = evaluator;
            for (int i = 0; i < result.Length; i++)
            {
                T inside = result[i];
                if (TDensity.Length(point.Length) == 1)
                {
                    point[0] = T.Where(inside, cells[i], standIn[0]);
                }
                else
                {
                    foreach (int column in unknowns)
                        point[column] = T.Where(inside, cells[column * stride + i], standIn[column]);
                }

                result[i] = T.Any(inside) ? T.Where(inside, TDensity.At(method, point), double.NegativeInfinity) : double.NegativeInfinity;
            }
        }
    }
}
