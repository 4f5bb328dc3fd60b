using System.ComponentModel;
using FastSampling.CompilerServices;

namespace FastSampling;

/// <summary>A model generated from a <see cref="LogDensityAttribute"/> method. It is safe to share between threads.</summary>
public interface IModel
{
    /// <summary>The compiled log density. For the library, not for direct use.</summary>
    /// <exception cref="InvalidOperationException">The model is a default value, made without its constructor.</exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    CompiledModel Compiled { get; }
}
