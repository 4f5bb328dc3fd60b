using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// A product of midpoint rules, one for each coordinate of a position. In a box they are even. Along the axes of an ellipse
/// they are even in t, where z = sinh t, which reaches far into the tails and converges exponentially on a smooth density.
/// </summary>
internal sealed class Mesh
{
    private readonly ModelLayout layout;
    private readonly Patch? patch;
    private readonly (double Node, double LogWidth)[][] axes;

    public Mesh(ModelLayout layout, int side, (double Lower, double Upper)[]? box, Patch? patch)
    {
        (this.layout, this.patch) = (layout, patch);

        // The reach grows with the points, so a coarser grid also shows what the tails cut off.
        double reach = 0.8 * Math.Pow(side, side > 64 ? 0.4 : 0.5) + (side > 64 ? 2.2 : 0),
            step = 2 * reach / side;
        int[] levels = Unknowns.Levels(layout);
        axes = new (double, double)[layout.PositionLength][];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            axes[axis] = new (double, double)[axis < layout.Dimension ? side : levels[axis - layout.Dimension]];
            Size *= axes[axis].Length;
            for (int i = 0; i < axes[axis].Length; i++)
            {
                double t = (i + 0.5) * step - reach;
                axes[axis][i] =
                    axis >= layout.Dimension ? (i, 0)
                    : box is null ? (Math.Sinh(t), Math.Log(step * Math.Cosh(t)))
                    : (
                        double.Lerp(box[axis].Lower, box[axis].Upper, (i + 0.5) / side),
                        Math.Log((box[axis].Upper - box[axis].Lower) / side)
                    );
            }
        }
    }

    public long Size { get; } = 1;

    /// <summary>The quantity of each coordinate, where each element of an unknown is one.</summary>
    public static int[] NaturalColumns(ModelLayout layout)
    {
        var columns = new int[layout.PositionLength];
        foreach (Parameter parameter in layout.Parameters)
        {
            for (int element = 0; element < parameter.Length && parameter.Kind != ParameterKind.Derived; element++)
                columns[parameter.PositionOffset + element] = parameter.Offset + element;
        }

        return columns;
    }

    /// <summary>The weighted sums of each quantity, over meshes that share a density among them.</summary>
    public static WeightedSums[] Sum(Mesh[] meshes, Func<ColumnModel> openTarget, MonteCarloOptions options)
    {
        var sums = new WeightedSums[meshes[0].layout.QuantityCount];
        foreach (Mesh mesh in meshes)
            mesh.AddTo(sums, openTarget, options);
        return sums;
    }

    private void AddTo(WeightedSums[] sums, Func<ColumnModel> openTarget, MonteCarloOptions options)
    {
        var stream = new BlockStream(layout.QuantityCount, 0, options, () =>
            new Maker(this, openTarget(), Block.SizeFor(layout.QuantityCount))
        );
        for (long done = 0; done < Size; done += stream.BlockSize)
        {
            Block block = stream.Next(Size - done);
            for (int column = 0; column < sums.Length; column++)
                sums[column].Merge(WeightKernels.Sums(block.Values, block.Points[column], block.Largest));
        }
    }

    /// <summary>Leaves a block's weights in its values, relative to the exponential of its largest.</summary>
    private sealed class Maker(Mesh mesh, ColumnModel target, int size) : IBlockMaker
    {
        private readonly Columns positions = new(mesh.axes.Length, size),
            scratch = new(3, size);
        private readonly int[] columns = mesh.patch is null ? NaturalColumns(mesh.layout) : [];
        private readonly PositionProposal[] claims = mesh.patch?.OpenClaims(target, size) ?? [];

        public void Make(long index, XoshiroRandom random, Block block)
        {
            Span<double> logWidths = scratch[0],
                distances = scratch[1],
                logJacobian = scratch[2],
                values = block.Values;
            Place(index * size, logWidths);
            distances.Clear();
            for (int axis = 0; axis < columns.Length; axis++)
                positions[axis].CopyTo(block.Points[columns[axis]]);
            if (mesh.patch?.Density is { Shape: var shape } fitted)
            {
                for (int axis = 0; axis < shape.Size; axis++)
                    SpanMath.AddSquares(positions[axis], distances);
                shape.Apply(positions);
                fitted.Skew?.Apply(positions, logWidths, logJacobian);
                target.EvaluateAt(positions, block.Points, logJacobian, values);
                SpanMath.Affine(logJacobian, 1, shape.LogDeterminant, logJacobian);
                SpanMath.AddScaled(logJacobian, 1, logWidths);
                mesh.patch.AddLogShare(claims, positions, logJacobian, logWidths);
            }
            else
            {
                target.Evaluate(block.Points, values);
            }

            // A fitted grid reaches so far that a sound model overflows. Within a few scale lengths that is no excuse.
            for (int i = SpanMath.Max(values) < double.PositiveInfinity ? size : 0; i < size; i++)
            {
                if (!(values[i] < double.PositiveInfinity))
                    values[i] =
                        distances[i] > 25
                            ? double.NegativeInfinity
                            : throw Unknowns.NotADensity(target.Model, block.Points.Point(i), values[i]);
            }

            SpanMath.AddScaled(logWidths, 1, values);
            values[(int)Math.Min(size, mesh.Size - index * size)..].Fill(double.NegativeInfinity);
            block.Largest = Math.Max(SpanMath.Max(values), double.MinValue);

            SpanMath.Exp(values, block.Largest, values);
            target.DeriveAt(positions, block.Points, size);
        }

        /// <summary>Counts through the grid with the first axis fastest. Points past the end wrap round.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Place(long first, Span<double> logWidths)
        {
            logWidths.Clear();
            long run = 1;
            for (int axis = 0; axis < mesh.axes.Length; run *= mesh.axes[axis++].Length)
            {
                (double Node, double LogWidth)[] nodes = mesh.axes[axis];
                Span<double> column = positions[axis];
                (long node, long left) = (first / run % nodes.Length, run - first % run);
                for (int i = 0; i < column.Length; i++)
                {
                    column[i] = nodes[node].Node;
                    logWidths[i] += nodes[node].LogWidth;
                    if (--left == 0)
                        (node, left) = (node + 1 == nodes.Length ? 0 : node + 1, run);
                }
            }
        }
    }
}
