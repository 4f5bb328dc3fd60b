using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>Makes a block of draws by rejection under a hull.</summary>
internal sealed class HullMaker(Hull hull, Line line) : IBlockMaker
{
    // The squeeze takes concavity on trust, so the first blocks do without it and check every proposal.
    private const int CheckedBlocks = 4;

    private readonly ColumnModel target = ColumnModel.For(line.Model);
    private readonly Columns scratch = new(4, Block.SizeFor(line.Model.Layout.QuantityCount));
    private readonly Columns doubtful = new(line.Model.Layout.QuantityCount, Block.SizeFor(line.Model.Layout.QuantityCount));
    private readonly int[] chosen = new int[Block.SizeFor(line.Model.Layout.QuantityCount)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(long index, XoshiroRandom random, Block block)
    {
        Span<double> x = block.Points[line.Unknown.Offset],
            envelope = scratch[0],
            level = scratch[1],
            squeeze = scratch[2];
        Propose(random, x, envelope, squeeze);
        random.FillUniform(level);
        SpanMath.Log(level);
        SpanMath.AddScaled(envelope, 1, level);

        Span<double> pending = doubtful[line.Unknown.Offset],
            values = scratch[3];
        int count = 0;
        for (int i = 0; i < x.Length; i++)
        {
            if (level[i] <= squeeze[i] && index >= CheckedBlocks)
                continue;
            (chosen[count], pending[count]) = (i, x[i]);
            count++;
        }

        pending[count..Columns.RoundUp(count)].Fill(x[0]);
        target.Evaluate(doubtful, values[..Columns.RoundUp(count)]);
        for (int k = 0; k < count; k++)
        {
            int i = chosen[k];
            Check(x[i], values[k], envelope[i], squeeze[i]);
            squeeze[i] = values[k];
        }

        int kept = 0;
        for (int i = 0; i < x.Length; i++)
        {
            x[kept] = x[i];
            kept += level[i] <= squeeze[i] ? 1 : 0;
        }

        (block.Count, block.Largest) = (kept, hull.LogArea);
        target.Derive(block.Points, kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(XoshiroRandom random, Span<double> x, Span<double> envelope, Span<double> squeeze)
    {
        HullPiece[] pieces = hull.Pieces;
        random.FillUniform(x);
        random.FillUniform(envelope);
        for (int i = 0; i < x.Length; i++)
        {
            chosen[i] = hull.Table.Find(x[i], out _);
            envelope[i] *= -pieces[chosen[i]].Reach;
        }

        SpanMath.Log1p(envelope);
        for (int i = 0; i < x.Length; i++)
        {
            ref readonly HullPiece piece = ref pieces[chosen[i]];
            x[i] = piece.Start - piece.Stride * envelope[i];
            envelope[i] += piece.Top;
            squeeze[i] = piece.Knot.Height + piece.Chord * (x[i] - piece.Knot.X);
        }
    }

    private void Check(double x, double value, double envelope, double squeeze)
    {
        if (!(value < double.PositiveInfinity))
            throw Unknowns.NotADensity(line.Model, line.Point(x), value);

        // Far from the origin, x is rounded after its envelope was found.
        double slack = 1e-14 * Math.Abs(x) * hull.Steepness;
        if (Hull.IsAbove(value, envelope + slack))
            throw Hull.NotConcave(line, x, "above a tangent");
        if (Hull.IsAbove(squeeze - slack, value))
            throw Hull.NotConcave(line, x, "below a chord");
    }
}
