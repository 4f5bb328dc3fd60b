using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>Keeps draws on the unconstrained scale of the user's model, where no value has rounded to a bound.</summary>
internal sealed class PositionSink(Ensemble ensemble, Columns positions, int drawsPerChain) : DrawSink
{
    public override bool WantsQuantities => false;

    public override void Write(in DrawBlock block)
    {
        double[] own = new double[ensemble.PositionLength],
            position = ensemble.Model is ReparameterisedModel ? new double[positions.Count] : own;
        for (int lane = 0; lane < block.Group.Count; lane++)
        {
            for (int draw = 0; draw < block.Count; draw++)
            {
                for (int slot = 0; slot < own.Length; slot++)
                    own[slot] = block.Cells[draw * block.Stride + slot * block.Group.Lanes + lane];
                (ensemble.Model as ReparameterisedModel)?.ToTarget(own, position);
                positions.SetPoint((block.Group.FirstChain + lane) * drawsPerChain + (int)block.FirstDraw + draw, position);
            }
        }
    }
}
