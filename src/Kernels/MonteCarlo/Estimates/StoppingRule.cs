using System.ComponentModel;

namespace FastSampling;

/// <summary>When an estimate has had enough draws: at a fixed number, or as soon as either precision is reached.</summary>
public sealed record StoppingRule
{
    // Fewer draws estimate the error so roughly that stopping on it would spoil the coverage of intervals.
    private const int FewestForPrecision = 2000;

    internal static readonly StoppingRule Default = new();

    /// <summary>The number of draws, 100,000 by default. With a precision it is an upper limit, a billion by default.</summary>
    public long? Draws { get; init; }

    /// <summary>The standard error to reach.</summary>
    public double? Mcse { get; init; }

    /// <summary>Another name for <see cref="Mcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double? StandardError
    {
        get => Mcse;
        init => Mcse = value;
    }

    /// <summary>The standard error to reach, as a share of the estimate's size.</summary>
    public double? RelativeMcse { get; init; }

    /// <summary>Another name for <see cref="RelativeMcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double? RelativeError
    {
        get => RelativeMcse;
        init => RelativeMcse = value;
    }

    internal bool HasPrecision => Mcse is not null || RelativeMcse is not null;

    internal long Limit => Draws ?? (HasPrecision ? 1_000_000_000 : 100_000);

    internal void Validate()
    {
        Require.That(Draws is null or >= 1, Draws, "at least 1");
        Require.That(Mcse is null or (> 0 and < double.PositiveInfinity), Mcse, "positive and finite");
        Require.That(RelativeMcse is null or (> 0 and < double.PositiveInfinity), RelativeMcse, "positive and finite");
    }

    internal bool IsPrecise(double value, double error, long draws)
    {
        // Values that have all been equal may hide a rare one: by the rule of three, its chance could still be 3 / n.
        if (error == 0)
            error = 3.0 / draws * (value == 0 ? 1 : Math.Abs(value));
        return draws >= Math.Min(FewestForPrecision, Limit) && (error <= Mcse || error <= RelativeMcse * Math.Abs(value));
    }
}
