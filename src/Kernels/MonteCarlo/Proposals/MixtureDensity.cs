using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>A mixture of distributions on the unconstrained scale, such as one for each mode.</summary>
/// <param name="parts">Distributions whose density can be had anywhere.</param>
/// <param name="shares">Their probabilities.</param>
internal sealed class MixtureDensity(IPositionDistribution[] parts, double[] shares) : IPositionDistribution
{
    public PositionProposal Open(ColumnModel target, int length) =>
        new Source(Array.ConvertAll(parts, part => part.Open(target, length)), shares, target, length);

    private sealed class Source(PositionProposal[] parts, double[] shares, ColumnModel target, int length)
        : PositionProposal(target, length)
    {
        private readonly Categorical choice = new(shares);
        private readonly int[] chosen = new int[length];
        private readonly Columns scratch = new(1, length);

        public override void Draw(XoshiroRandom random, Columns positions, Span<double> logDensity)
        {
            foreach (ref int part in chosen.AsSpan())
                part = choice.Sample(random);
            for (int part = 0; part < parts.Length; part++)
            {
                parts[part].Draw(random, parts[part].Positions, scratch[0]);
                for (int column = 0; column < Positions.Count; column++)
                {
                    Span<double> from = parts[part].Positions[column],
                        to = positions[column];
                    for (int point = 0; point < chosen.Length; point++)
                        to[point] = chosen[point] == part ? from[point] : to[point];
                }
            }

            LogDensity(positions, logDensity);
        }

        public override void LogDensity(Columns positions, Span<double> logDensity)
        {
            logDensity.Fill(double.NegativeInfinity);
            Span<double> own = scratch[0];
            for (int part = 0; part < parts.Length; part++)
            {
                parts[part].LogDensity(positions, own);
                double logShare = Math.Log(shares[part]);
                for (int point = 0; point < logDensity.Length; point++)
                    logDensity[point] = Special.LogSumExp(logDensity[point], logShare + own[point]);
            }
        }
    }
}
