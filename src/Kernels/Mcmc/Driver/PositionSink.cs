using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Keeps draws on the unconstrained scale, where no value has rounded to a bound.</summary>
internal sealed class PositionSink(Columns positions, int drawsPerChain) : DrawSink
{
    public override bool WantsQuantities => false;

    public override void Write(in DrawBlock block)
    {
        for (int column = 0; column < positions.Count; column++)
        {
            for (int lane = 0; lane < block.Group.Count; lane++)
            {
                Span<double> chain = positions[column]
                    .Slice((block.Group.FirstChain + lane) * drawsPerChain + (int)block.FirstDraw, block.Count);
                for (int draw = 0; draw < chain.Length; draw++)
                    chain[draw] = block.Cells[draw * block.Stride + column * block.Group.Lanes + lane];
            }
        }
    }
}
