using System.Collections.ObjectModel;
using FastSampling.Text;

namespace FastSampling;

/// <summary>
/// What a <see cref="Posterior"/> estimates and how far to trust it, without its draws. <c>System.Text.Json</c> writes it and reads it
/// back, by reflection or with a generated context. The JSON of a posterior itself also reads as one.
/// </summary>
public sealed class PosteriorSummary
{
    /// <inheritdoc cref="Posterior.Method"/>
    public string? Method { get; init; }

    /// <inheritdoc cref="Posterior.Seed"/>
    public long? Seed { get; init; }

    /// <inheritdoc cref="Posterior.Chains"/>
    public int Chains { get; init; }

    /// <inheritdoc cref="Posterior.DrawsPerChain"/>
    public int DrawsPerChain { get; init; }

    /// <inheritdoc cref="Posterior.Divergences"/>
    public int Divergences { get; init; }

    /// <inheritdoc cref="Posterior.IsReliable"/>
    public bool IsReliable => new FindingList(Findings).IsReliable;

    /// <inheritdoc cref="Posterior.Findings"/>
    /// <exception cref="ArgumentException">The list or one of its elements is null.</exception>
    public required IReadOnlyList<Finding> Findings
    {
        get;
        init => field = Copy(value, nameof(Findings));
    }

    /// <summary>The estimates of each quantity, in the order of the posterior's names.</summary>
    /// <exception cref="ArgumentException">The list or one of its elements is null.</exception>
    public required IReadOnlyList<QuantityEstimate> Summaries
    {
        get;
        init => field = Copy(value, nameof(Summaries));
    }

    private Dictionary<string, QuantityEstimate> ByName => field ??= Summaries.DistinctBy(one => one.Name).ToDictionary(one => one.Name);

    /// <summary>The estimates of one quantity.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public QuantityEstimate this[string name] =>
        ByName.GetValueOrDefault(name ?? throw new ArgumentNullException(nameof(name)))
        ?? throw new KeyNotFoundException($"The summary has no quantity '{name}'. It has: {TextTable.Quoted([.. ByName.Keys])}.");

    private static ReadOnlyCollection<T> Copy<T>(IReadOnlyList<T>? items, string name) =>
        items is null || items.Any(item => item is null)
            ? throw new ArgumentException($"{name} must be a list with no null in it.", name)
            : Array.AsReadOnly<T>([.. items]);
}
