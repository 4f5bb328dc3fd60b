using FastSampling.Mcmc;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling;

/// <content>The pilot chains of the other methods.</content>
public partial class Sampler : IPositionSource
{
    /// <summary>Warms up and fills the columns, one chain after another. The number of chains must divide their length.</summary>
    SearchOutcome IPositionSource.Fill(Columns positions) =>
        Exclusively(_ =>
        {
            int draws = positions.Length / Chains;
            WarmUpOnce();
            DrawsPerChain += ensemble.Draw(new PositionSink(ensemble, positions, draws), 0, draws, draws);
            return modes?.Outcome ?? SearchOutcome.None;
        });
}
