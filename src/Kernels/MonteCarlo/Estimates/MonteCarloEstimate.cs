using System.ComponentModel;
using System.Text.Json.Serialization;
using FastSampling.Distributions;
using static System.FormattableString;

namespace FastSampling;

/// <summary>A number estimated from random draws, with its standard error.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct MonteCarloEstimate
{
    /// <summary>With fewer effective draws than this, the standard error is itself too rough to go by.</summary>
    internal const int FewestEffective = 100;

    // The usual condition for a count to be nearly normal, as its standard error implies.
    private const int FewestHits = 10;

    internal MonteCarloEstimate(double value, double standardError, long draws) => (Value, Mcse, Draws) = (value, standardError, draws);

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>Its standard error. It is infinite when there are too few draws to tell.</summary>
    public double Mcse { get; }

    /// <summary>Another name for <see cref="Mcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double StandardError => Mcse;

    /// <summary>The number of draws behind it.</summary>
    public long Draws { get; }

    /// <summary>Whether the draws ran out before the precision that a <see cref="StoppingRule"/> asked for.</summary>
    public bool MissedPrecision { get; internal init; }

    /// <summary>What is wrong with the estimate or its error, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<Finding> Findings => Found;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => Found.IsReliable;

    internal bool IsProportion { get; private init; }

    internal bool HasFewEffectiveDraws { get; init; }

    // Worded only when asked for, since making an estimate allocates nothing.
    private FindingList Found => FindingList.None.With(MissedPrecision ? Imprecise() : null).With(DoubtOfError());

    /// <summary>
    /// A two-sided confidence interval: Student's t for a mean, and Wilson's for a probability, which stays within
    /// 0 and 1 and has a width even when the event never happened.
    /// </summary>
    /// <param name="level">The confidence, strictly between 0 and 1.</param>
    /// <exception cref="ArgumentOutOfRangeException">The level is out of range.</exception>
    public (double Lower, double Upper) ConfidenceInterval(double level = 0.95)
    {
        Require.That(level is > 0 and < 1, level, "strictly between 0 and 1");
        double tail = (1 - level) / 2;
        if (IsProportion)
        {
            double z = -new Normal(0, 1).Quantile(tail),
                added = z * z / Draws;
            double centre = Value + added / 2,
                half = Math.Sqrt(added * (Value * (1 - Value) + added / 4));
            return (Value == 0 ? 0 : (centre - half) / (1 + added), Value == 1 ? 1 : (centre + half) / (1 + added));
        }

        if (Draws < 2)
            return (double.NegativeInfinity, double.PositiveInfinity);
        double reach = -Mcse * (Draws > 1_000_000 ? new Normal(0, 1).Quantile(tail) : new StudentT(Draws - 1, 0, 1).Quantile(tail));
        return (Value - reach, Value + reach);
    }

    /// <summary>The value and its standard error.</summary>
    public override string ToString() =>
        Invariant($"{Value:G7} +/- {Mcse:G2}") + (MissedPrecision ? " (the draws ran out before the precision was reached)" : "");

    internal static MonteCarloEstimate Proportion(long hits, long draws)
    {
        double share = (double)hits / draws;
        return new(share, draws > 1 ? Math.Sqrt(share * (1 - share) / (draws - 1)) : double.PositiveInfinity, draws)
        {
            IsProportion = draws > 0,
        };
    }

    private Finding Imprecise() =>
        Finding.Of(
            FindingCodes.TargetMissed,
            Invariant($"The {Draws:N0} draws ran out at a standard error of {Mcse:G2}, short of the precision asked for. Raise Draws.")
        );

    private Finding? DoubtOfError()
    {
        if (Draws < 2)
            return Finding.Of(FindingCodes.TooFewDraws, "With fewer than two draws, the error cannot be estimated. Take more draws.");
        if (!double.IsFinite(Value))
            return Finding.Of(FindingCodes.NotFinite, "The estimate is NaN or infinite. Look for an overflow in what is averaged.");
        if (IsProportion && Math.Round(Value * Draws) is < FewestHits and var hits)
            return Finding.Of(
                FindingCodes.RareEvent,
                Invariant($"The event happened in only {hits:F0} of {Draws:N0} draws, so the standard error may be far too small. ")
                    + "Take more draws, or use ConfidenceInterval."
            );
        if (HasFewEffectiveDraws || Draws < FewestEffective || !double.IsFinite(Mcse))
            return Finding.Of(
                FindingCodes.FewEffectiveDraws,
                Invariant($"The draws are worth fewer than {FewestEffective} independent ones, so the estimate and its error are rough. ")
                    + "Take more draws, or if they are weighted, use a proposal closer to the model."
            );
        return null;
    }
}
