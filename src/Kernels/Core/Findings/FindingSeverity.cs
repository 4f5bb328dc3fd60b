using System.Text.Json.Serialization;

namespace FastSampling;

/// <summary>Whether a <see cref="Finding"/> casts doubt on a result. JSON holds it by name.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<FindingSeverity>))]
public enum FindingSeverity
{
    /// <summary>Worth knowing, but no reason to doubt the estimates.</summary>
    Notice,

    /// <summary>The estimates or their errors may be wrong.</summary>
    Warning,
}
