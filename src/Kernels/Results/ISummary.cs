namespace FastSampling;

/// <summary>What every method says about one quantity.</summary>
public interface ISummary
{
    /// <summary>The estimate of its mean.</summary>
    double Mean { get; }

    /// <summary>The error of <see cref="Mean"/> that more work would remove: its Monte Carlo standard error.</summary>
    double MeanMcse { get; }

    /// <summary>The estimate of its standard deviation.</summary>
    double StandardDeviation { get; }
}
