using FastSampling.Numerics;

namespace FastSampling;

/// <summary>The right-hand side of a system of ordinary differential equations. Inside a model it is inlined, not called.</summary>
/// <param name="time">The time.</param>
/// <param name="state">The state at that time.</param>
/// <param name="slope">Receives the derivative of each element of the state by time. It starts at zero.</param>
public delegate void OdeSystem(double time, ReadOnlySpan<double> state, Span<double> slope);

/// <summary>
/// Adaptive solvers of ordinary differential equations. Inside a model each chain takes its own steps, and the gradient is the exact
/// derivative of those steps by whatever the system captures, the initial state, the doses and the times.
/// </summary>
public static class Ode
{
    /// <summary>Solves a system that is not stiff, by the explicit Runge-Kutta method of Dormand and Prince, of order 5.</summary>
    /// <param name="system">The right-hand side.</param>
    /// <param name="initial">The state at the start.</param>
    /// <param name="start">The time of the initial state.</param>
    /// <param name="times">The times at which the state is wanted, in order, and none before the start.</param>
    /// <param name="doses">
    /// Amounts to add at once to one element of the state, in order of time, and none before the start. A state that is wanted at the
    /// time of a dose is the one before it.
    /// </param>
    /// <param name="relativeTolerance">The error that one step may make in an element, as a share of it.</param>
    /// <param name="absoluteTolerance">The further error that one step may make, which counts where an element is near 0.</param>
    /// <param name="maxSteps">The most steps to try in all, below 1,000,000.</param>
    /// <returns>
    /// The state, with a row for each time. It is NaN at the times that were not reached, because the steps ran out or the solution
    /// is not finite, so a model that uses it rejects the point.
    /// </returns>
    /// <exception cref="ArgumentException">Times or doses are out of order, a dose names no element, or a limit is invalid.</exception>
    public static double[,] Solve(
        OdeSystem system,
        ReadOnlySpan<double> initial,
        double start,
        ReadOnlySpan<double> times,
        ReadOnlySpan<(double Time, int State, double Amount)> doses = default,
        double relativeTolerance = 1e-6,
        double absoluteTolerance = 1e-8,
        int maxSteps = 10_000
    ) => OdeDriver.Run(false, system, initial, start, times, doses, new OdeLimits(relativeTolerance, absoluteTolerance, maxSteps));

    /// <summary>
    /// Solves a stiff system, by the Rosenbrock method RODAS, of order 4. It takes the Jacobian by differences at each step.
    /// </summary>
    /// <inheritdoc cref="Solve"/>
    public static double[,] SolveStiff(
        OdeSystem system,
        ReadOnlySpan<double> initial,
        double start,
        ReadOnlySpan<double> times,
        ReadOnlySpan<(double Time, int State, double Amount)> doses = default,
        double relativeTolerance = 1e-6,
        double absoluteTolerance = 1e-8,
        int maxSteps = 10_000
    ) => OdeDriver.Run(true, system, initial, start, times, doses, new OdeLimits(relativeTolerance, absoluteTolerance, maxSteps));
}
