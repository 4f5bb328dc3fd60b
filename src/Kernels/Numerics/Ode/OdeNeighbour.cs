namespace FastSampling.Numerics;

/// <summary>
/// A second solution, a little way from the first, that takes the same steps. The offset between the two obeys the same equation as a
/// derivative of the solution, so holding its error to the tolerances holds the gradient's, even where the state itself is at rest.
/// Nothing here has a derivative.
/// </summary>
internal readonly record struct OdeNeighbour(OdeStep Step, double[] Offset, double[] Drift, OdeLimits Limits)
{
    // The offset as a share of the state: small enough to be linear, and large enough to keep most of its digits.
    private const double Share = 1e-3;

    // An explicit step adds this share of the tolerance to the offset, so that a mode that has died away shows when it turns unstable.
    private const double Excitation = 0.1;

    // The system counts as linear while its second difference over the offset is below this share of its first. A jump gives 1.
    private const double MostBend = 0.1;

    // Its multiples, less their whole parts, never repeat. So no symmetry among the elements hides a mode from the offset.
    private const double GoldenRatio = 1.618033988749895;

    /// <summary>The tolerances for the offset, which are the solution's in proportion, as far as rounding allows.</summary>
    private OdeLimits OffsetLimits =>
        new(Math.Max(Share * Limits.Relative, OdeLimits.LeastRelative), Share * Limits.Absolute, Limits.MaxSteps);

    public static OdeNeighbour Beside(ReadOnlySpan<double> state, OdeLimits limits) =>
        new(OdeStep.From(state), new double[state.Length], new double[state.Length], limits);

    /// <summary>Gives the offset its full size, as at the start and after a dose, where a new derivative may begin.</summary>
    public void Restart(double[] state)
    {
        for (int i = 0; i < Offset.Length; i++)
            Offset[i] = LogTerms.Detach(Direction(i) * FullOffset(state[i]));
    }

    /// <summary>
    /// Sets its state and slope, and says whether the system is linear between it and the solution. Across a jump or the edge of the
    /// domain, or where rounding swamps it, the offset is nothing like a derivative, and must have no say in the step.
    /// </summary>
    public bool Place(OdeSystem system, double time, OdeStep own)
    {
        for (int i = 0; i < Offset.Length; i++)
        {
            Step.State[i] = LogTerms.Detach(own.State[i] + Offset[i]);
            Step.Next[i] = LogTerms.Detach(own.State[i] + 0.5 * Offset[i]);
        }

        OdeStep.Evaluate(system, time, Step.State, Step.Slope);
        OdeStep.Evaluate(system, time, Step.Next, Step.Error);
        for (int i = 0; i < Offset.Length; i++)
        {
            Drift[i] = Step.Slope[i] - own.Slope[i];
            Step.Error[i] = Drift[i] - 2 * (Step.Error[i] - own.Slope[i]);
        }

        return Limits.Norm(Step.Error, own.State, own.State) < MostBend * Limits.Norm(Drift, own.State, own.State);
    }

    /// <summary>The time in which the offset's slope would double it.</summary>
    public double DoublingTime(double[] state) => Limits.Norm(Offset, state, state) / Limits.Norm(Drift, state, state);

    /// <summary>The error in the offset once both have tried a step, in tolerances. It is 0 if the neighbour left the domain.</summary>
    public double ErrorBeside(OdeStep own)
    {
        for (int i = 0; i < Offset.Length; i++)
            Step.Error[i] -= own.Error[i];
        double error = OffsetLimits.Norm(Step.Error, own.State, own.Next);
        return double.IsFinite(error) ? error : 0;
    }

    /// <summary>Takes the offset that an accepted step has left, cut back to its full size if the solutions are drifting apart.</summary>
    public void Follow(OdeStep own, bool isExplicit)
    {
        double squares = 0;
        for (int i = 0; i < Offset.Length; i++)
        {
            Offset[i] = LogTerms.Detach(Step.Next[i] - own.Next[i]);
            double growth = Offset[i] / FullOffset(own.Next[i]);
            squares += growth * growth;
        }

        double excitation = isExplicit ? Excitation : 0;
        double shrink = 1 / Math.Sqrt(Math.Max(squares / Offset.Length, 1));
        for (int i = 0; i < Offset.Length; i++)
        {
            double kept = shrink * Offset[i] + excitation * Direction(i) * OffsetLimits.Tolerance(Math.Abs(own.Next[i]));
            Offset[i] = LogTerms.Detach(double.IsFinite(squares) ? kept : Direction(i) * FullOffset(own.Next[i]));
        }
    }

    /// <summary>From a half to 1. It is positive, so that the neighbour of a concentration is one too.</summary>
    private static double Direction(int element) => 1 - 0.5 * (element * GoldenRatio - Math.Floor(element * GoldenRatio));

    /// <summary>An element at 0 counts as the size at which the two tolerances are equal, up to 1.</summary>
    private double FullOffset(double value) => Share * (Math.Abs(value) + Math.Min(Limits.Absolute / Limits.Relative, 1));
}
