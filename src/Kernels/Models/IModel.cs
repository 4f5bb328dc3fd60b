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

    /// <summary>The number of unconstrained coordinates.</summary>
    int Dimension => Compiled.Dimension;

    /// <summary>
    /// The log density at a point on the unconstrained scale, Jacobian included. Discrete unknowns follow the coordinates.
    /// </summary>
    /// <exception cref="ArgumentException">The point has the wrong length.</exception>
    double LogDensity(ReadOnlySpan<double> unconstrained) => Compiled.LogDensity(unconstrained);

    /// <summary>Returns what <see cref="LogDensity"/> does, and writes its gradient.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    /// <exception cref="NotSupportedException">The model has no gradient.</exception>
    double Gradient(ReadOnlySpan<double> unconstrained, Span<double> gradient) => Compiled.Gradient(unconstrained, gradient);
}
