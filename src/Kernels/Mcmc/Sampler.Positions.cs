using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling;

/// <content>The pilot chains of the other methods.</content>
public partial class Sampler : IPositionSource
{
    /// <summary>Warms up and fills the columns, one chain after another. The number of chains must divide their length.</summary>
    void IPositionSource.Fill(Columns positions)
    {
        int draws = positions.Length / Chains;
        Warmup();
        DrawsPerChain += ensemble.Draw(new PositionSink(positions, draws), 0, draws, draws);
    }
}
