namespace FastSampling;

/// <summary>How to run rejection sampling.</summary>
public sealed record RejectionOptions : MonteCarloOptions
{
    /// <summary>
    /// The log of a constant M such that the model's density is nowhere above M times the proposal's. Null searches for the least one.
    /// </summary>
    public double? LogEnvelope { get; init; }

    /// <summary>Sampling ends with an error once the acceptance rate is clearly below this. The default is one in a million.</summary>
    public double MinAcceptanceRate { get; init; } = 1e-6;

    private protected override void Validate()
    {
        Require.That(double.IsFinite(LogEnvelope ?? 0), LogEnvelope, "finite");
        Require.That(MinAcceptanceRate is > 0 and < 1, MinAcceptanceRate, "strictly between 0 and 1");
    }
}
