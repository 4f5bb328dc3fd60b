using static System.FormattableString;

namespace FastSampling.Testing;

/// <summary>The outcome of a statistical check. Printing it says what was compared and what differed most.</summary>
public sealed class CheckResult
{
    private readonly string claim;
    private readonly string evidence;
    private readonly double falseAlarmRate;

    internal CheckResult(string claim, double pValue, string evidence, double falseAlarmRate, long seed, bool moved = true)
    {
        (this.claim, this.evidence, this.falseAlarmRate) = (claim, evidence, falseAlarmRate);
        (PValue, Seed, Passed) = (Math.Min(pValue, 1), seed, moved && pValue > falseAlarmRate);
    }

    /// <summary>Whether the kernel moved, and <see cref="PValue"/> is above the false-alarm rate that was asked for.</summary>
    public bool Passed { get; }

    /// <summary>An upper bound on the probability that a correct kernel looks this wrong. It holds at any sample size.</summary>
    public double PValue { get; }

    /// <summary>The seed that repeats the check.</summary>
    public long Seed { get; }

    /// <summary>Fails a test in any framework if the check did not pass.</summary>
    /// <exception cref="InvalidOperationException">The check failed. The message says why.</exception>
    public void ThrowIfFailed()
    {
        if (!Passed)
            throw new InvalidOperationException(ToString());
    }

    /// <summary>The verdict and the evidence for it.</summary>
    public override string ToString() =>
        Invariant(
            $"{claim}: {(Passed ? "passed" : "FAILED")} (p <= {PValue:G2}, false-alarm rate {falseAlarmRate:G2}, seed {Seed}). {evidence}"
        );

    /// <summary>A kernel that stands still satisfies every balance condition, and proves nothing by it.</summary>
    internal static CheckResult NeverMoved(string claim, double falseAlarmRate, long seed) =>
        new(claim, 1, "No chain ever moved, so there was nothing to check.", falseAlarmRate, seed, moved: false);
}
