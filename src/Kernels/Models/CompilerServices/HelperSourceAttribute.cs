using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>
/// Carries one file's worth of an assembly's <see cref="DifferentiableAttribute"/> code to the builds that use it. For generated code,
/// not for direct use.
/// </summary>
/// <param name="format">The version of the format, which is 1.</param>
/// <param name="source">A C# file without comments or directives.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class HelperSourceAttribute(int format, string source) : Attribute
{
    /// <summary>The version of the format.</summary>
    public int Format { get; } = format;

    /// <summary>The C# file.</summary>
    public string Source { get; } = source;
}
