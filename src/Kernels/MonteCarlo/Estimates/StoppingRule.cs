using static FastSampling.MonteCarloOptions;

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
    public double? StandardError { get; init; }

    /// <summary>The standard error to reach, as a share of the estimate's size.</summary>
    public double? RelativeError { get; init; }

    internal bool HasPrecision => StandardError is not null || RelativeError is not null;

    internal long Limit => Draws ?? (HasPrecision ? 1_000_000_000 : 100_000);

    internal void Validate()
    {
        if (Draws < 1)
            Require(false, Draws, "at least 1");
        if (StandardError is not (null or (> 0 and < double.PositiveInfinity)))
            Require(false, StandardError, "positive and finite");
        if (RelativeError is not (null or (> 0 and < double.PositiveInfinity)))
            Require(false, RelativeError, "positive and finite");
    }

    internal bool IsPrecise(double value, double error, long draws)
    {
        // Values that have all been equal may hide a rare one: by the rule of three, its chance could still be 3 / n.
        if (error == 0)
            error = 3.0 / draws * (value == 0 ? 1 : Math.Abs(value));
        return draws >= Math.Min(FewestForPrecision, Limit) && (error <= StandardError || error <= RelativeError * Math.Abs(value));
    }
}
