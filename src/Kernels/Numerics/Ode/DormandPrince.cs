namespace FastSampling.Numerics;

/// <summary>The explicit Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980).</summary>
internal static class DormandPrince
{
    /// <summary>The power of the step to which the estimated error is proportional.</summary>
    public const int ErrorOrder = 5;

    private const int Stages = 7;

    /// <summary>
    /// For each stage after the first, its time and the weights of the earlier ones. The last stage is at the solution. Then the
    /// weights of the error.
    /// </summary>
    // csharpier-ignore
    public static ReadOnlySpan<double> Tableau =>
    [
        1.0 / 5, 1.0 / 5, 0, 0, 0, 0, 0,
        3.0 / 10, 3.0 / 40, 9.0 / 40, 0, 0, 0, 0,
        4.0 / 5, 44.0 / 45, -56.0 / 15, 32.0 / 9, 0, 0, 0,
        8.0 / 9, 19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729, 0, 0,
        1, 9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656, 0,
        1, 35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84,
        71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40,
    ];

    /// <summary>
    /// Tries a step of two solutions. They take each stage together, so that what depends only on the time is computed once, and the
    /// processor works on one while the other waits for its last result.
    /// </summary>
    public static void Try(OdeSystem system, ReadOnlySpan<double> tableau, OdeStep own, OdeStep other, double time, double length)
    {
        for (int i = 0; i < own.Size; i++)
            (own.Stages[i], other.Stages[i]) = (own.Slope[i], other.Slope[i]);
        for (int stage = 1; stage < Stages; stage++)
        {
            TakeStage(system, tableau, own, stage, time, length);
            TakeStage(system, tableau, other, stage, time, length);
        }

        for (int i = 0; i < own.Size; i++)
        {
            own.Error[i] = LogTerms.Detach(length * own.Combine(tableau, (Stages - 1) * Stages, Stages, i));
            other.Error[i] = LogTerms.Detach(length * other.Combine(tableau, (Stages - 1) * Stages, Stages, i));
        }
    }

    private static void TakeStage(OdeSystem system, ReadOnlySpan<double> tableau, OdeStep step, int stage, double time, double length)
    {
        int row = (stage - 1) * Stages;
        for (int i = 0; i < step.Size; i++)
            step.Next[i] = step.State[i] + length * step.Combine(tableau, row + 1, stage, i);
        OdeStep.Evaluate(system, time + tableau[row] * length, step.Next, step.Stage(stage));
    }
}
