using System.Text.Json.Serialization;

namespace FastSampling;

/// <summary>The figures of a <see cref="QuantitySummary"/> without its draws: one row of a <see cref="PosteriorSummary"/>.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record QuantityEstimate : ISummary
{
    /// <inheritdoc cref="QuantitySummary.Name"/>
    public required string Name { get; init; }

    /// <inheritdoc cref="QuantitySummary.Label"/>
    public string? Label { get; init; }

    /// <inheritdoc cref="QuantitySummary.Mean"/>
    public double Mean { get; init; }

    /// <inheritdoc cref="QuantitySummary.StandardDeviation"/>
    public double StandardDeviation { get; init; }

    /// <inheritdoc cref="QuantitySummary.MeanMcse"/>
    public double MeanMcse { get; init; }

    /// <inheritdoc cref="QuantitySummary.Q5"/>
    public double Q5 { get; init; }

    /// <inheritdoc cref="QuantitySummary.Median"/>
    public double Median { get; init; }

    /// <inheritdoc cref="QuantitySummary.Q95"/>
    public double Q95 { get; init; }

    /// <inheritdoc cref="QuantitySummary.RHat"/>
    public double RHat { get; init; }

    /// <inheritdoc cref="QuantitySummary.BulkEss"/>
    public double BulkEss { get; init; }

    /// <inheritdoc cref="QuantitySummary.TailEss"/>
    public double TailEss { get; init; }

    internal static QuantityEstimate Of(QuantitySummary summary) =>
        new()
        {
            Name = summary.Name,
            Label = summary.Label,
            Mean = summary.Mean,
            StandardDeviation = summary.StandardDeviation,
            MeanMcse = summary.MeanMcse,
            Q5 = summary.Q5,
            Median = summary.Median,
            Q95 = summary.Q95,
            RHat = summary.RHat,
            BulkEss = summary.BulkEss,
            TailEss = summary.TailEss,
        };
}
