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

    public static void Try(OdeSystem system, ReadOnlySpan<double> tableau, OdeStep step, double time, double length)
    {
        for (int i = 0; i < step.Size; i++)
            step.Stages[i] = step.Slope[i];
        for (int stage = 1; stage < Stages; stage++)
        {
            int row = (stage - 1) * Stages;
            for (int i = 0; i < step.Size; i++)
                step.Next[i] = step.State[i] + length * step.Combine(tableau, row + 1, stage, i);
            OdeStep.Evaluate(system, time + tableau[row] * length, step.Next, step.Stage(stage));
        }

        for (int i = 0; i < step.Size; i++)
            step.Error[i] = LogTerms.Detach(length * step.Combine(tableau, (Stages - 1) * Stages, Stages, i));
    }
}
