using FastSampling.CompilerServices;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>Lets a delegate stand wherever a model of one unknown can. It is called a point at a time, and has no gradient.</summary>
public static class FunctionModel
{
    /// <summary>Wraps a function of an unknown named "x". Several threads may call it at once.</summary>
    /// <param name="function">A log density, or whatever the method that takes the model asks for.</param>
    /// <param name="lower">It is called only above this.</param>
    /// <param name="upper">It is called only below this.</param>
    /// <exception cref="ArgumentException">The function is null, or the bounds are not in order.</exception>
    public static IModel From(Func<double, double> function, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(function);
        return lower < upper
            ? new DelegateModel(function, new Parameter("x", ParameterKind.Real, null, lower, upper))
            : throw new ArgumentException(Invariant($"The lower bound {lower} must be below the upper bound {upper}."), nameof(lower));
    }
}
