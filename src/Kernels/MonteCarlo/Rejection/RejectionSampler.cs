using System.Runtime.CompilerServices;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// Exact draws by rejection. It works a block of proposals at a time, so its counts run a little ahead of the draws handed out.
/// </summary>
public sealed class RejectionSampler : ExactSampler
{
    // Fewer than this many acceptances above those seen are plausible, whatever was seen.
    private const int Benefit = 10;
    private const double CellsToJudgeBy = 1e8;

    // Below this rate a draw costs more than an effective draw of a Markov chain usually does.
    private const double SlowRate = 0.01;

    private readonly double leastRate;
    private double largestLogWeight = double.NegativeInfinity;

    internal RejectionSampler(string[] names, long seed, BlockStream stream, double logEnvelope, double leastRate)
        : base(names, seed, stream) => (LogEnvelope, this.leastRate) = (logEnvelope, leastRate);

    /// <summary>The log of the envelope's constant, given or found: the log of the envelope's integral.</summary>
    public double LogEnvelope { get; }

    /// <summary>The number of proposals so far.</summary>
    public long Proposed { get; private set; }

    /// <summary>The number accepted so far.</summary>
    public long Accepted { get; private set; }

    /// <summary>The share of proposals accepted. NaN before the first draw.</summary>
    public MonteCarloEstimate AcceptanceRate => MonteCarloEstimate.Proportion(Accepted, Proposed);

    /// <summary>
    /// The log of the model's normalising constant that the rate implies, for a normalised proposal. NaN before the first draw.
    /// </summary>
    public MonteCarloEstimate LogEvidence =>
        new(LogEnvelope + Math.Log(AcceptanceRate.Value), AcceptanceRate.Mcse / AcceptanceRate.Value, Proposed);

    /// <summary>What the draws so far have shown. Whatever would make them inexact is an exception instead.</summary>
    public IReadOnlyList<Finding> Findings => Found;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => Found.IsReliable;

    private FindingList Found => FindingList.None.With(Accepted < SlowRate * Proposed ? Slow() : null);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override Block NextBlock(double wanted)
    {
        while (true)
        {
            // Proposals of many quantities are slow, so there it is enough that not one has had a fair chance.
            if (
                Accepted + Benefit + 4 * Math.Sqrt(Accepted) < leastRate * Proposed
                || (
                    (double)Proposed * Names.Count > CellsToJudgeBy
                    && Names.Count > 10
                    && largestLogWeight > double.NegativeInfinity
                    && largestLogWeight - LogEnvelope < Math.Log(leastRate)
                )
            )
            {
                throw Hopeless();
            }

            Block block = Stream.Next(wanted * (Proposed + 1) / (Accepted + 1));
            (Proposed, Accepted, largestLogWeight) = (
                Proposed + Stream.BlockSize,
                Accepted + block.Count,
                Math.Max(largestLogWeight, block.Largest)
            );
            if (block.Count > 0)
                return block;
        }
    }

    private Finding Slow() =>
        Finding.Of(
            FindingCodes.LowAcceptance,
            Invariant($"Only {Accepted:N0} of {Proposed:N0} proposals were accepted. The draws are exact, but slow. ")
                + "Use a tighter envelope or a proposal closer to the model."
        );

    private InvalidOperationException Hopeless() =>
        new(
            Invariant(
                $"Rejection sampling accepted {Accepted:N0} of {Proposed:N0} proposals, below the MinAcceptanceRate of {leastRate:G3}. "
            )
                + (
                    double.IsNegativeInfinity(largestLogWeight)
                        ? "The model's density was zero at all of them. "
                        : Invariant(
                            $"The largest log ratio of model to proposal was {largestLogWeight:G6}, and LogEnvelope is {LogEnvelope:G6}. "
                        )
                )
                + "Use a tighter envelope or a proposal closer to the model. "
                + "The rate falls exponentially with the dimension, so beyond a few unknowns use Sample or SequentialMonteCarlo."
        );
}
