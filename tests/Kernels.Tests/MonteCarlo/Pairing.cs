using FastSampling.Distributions;
using FsCheck;
using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

/// <summary>A normal target with evidence exp(Shift), and a wider normal proposal off its centre.</summary>
public sealed record Pairing(double Mean, double Sd, double Shift, double Offset, double Widening, int Seed)
{
    internal BellModel Target => new(Mean, Sd, Shift);

    internal Normal Proposal => new(Mean + Offset * Sd, Widening * Sd);

    /// <summary>The mean of x^2 under the proposal.</summary>
    internal double MeanSquare => Proposal.Mean * Proposal.Mean + Proposal.Variance;

    /// <summary>The size of x under the target. Its mean alone will not do, since that may be zero.</summary>
    internal double Size => Math.Abs(Mean) + Sd;

    public static Arbitrary<Pairing> Any() =>
        Choices.Arbitrary(choose => new Pairing(
            Mean: choose.Real(-5, 5),
            Sd: choose.Real(0.1, 3),
            Shift: choose.Real(-3, 3),
            Offset: (choose.Flag() ? -1 : 1) * choose.Real(0.8, 1.2),
            Widening: choose.Real(1.1, 1.4),
            choose.Seed
        ));

    internal ImportanceOptions Options(int run, int draws) =>
        new()
        {
            Proposal = Proposal,
            Draws = draws,
            Seed = ((long)Seed << 20) + run,
            Threads = 1,
        };

    /// <summary>The ratio of the two normal densities.</summary>
    internal double Weight(double x)
    {
        double fromTarget = (x - Mean) / Sd;
        double fromProposal = (fromTarget - Offset) / Widening;
        return Widening * Math.Exp((fromProposal * fromProposal - fromTarget * fromTarget) / 2);
    }
}
