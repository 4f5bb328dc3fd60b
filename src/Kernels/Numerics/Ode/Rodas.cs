namespace FastSampling.Numerics;

/// <summary>
/// The L-stable Rosenbrock pair of orders 4 and 3 of Hairer and Wanner (1996). It solves linear systems and never iterates, so a
/// step is a smooth function that can be differentiated like any other.
/// </summary>
internal readonly record struct Rodas(double[] Matrix, int[] Pivots, double[] Drift)
{
    /// <summary>The power of the step to which the estimated error is proportional.</summary>
    public const int ErrorOrder = 4;

    private const int Stages = 6;
    private const int RowLength = 2 * Stages;
    private const double Diagonal = 0.25;

    // The cube root of the rounding error, which balances it against the truncation of a second-order difference.
    private const double RelativeProbe = 6e-6;

    // An element at 0 has no size of its own, so its probe is this share of the absolute tolerance.
    private const double AbsoluteProbe = 1e-3;

    // The probe in time is this share of the step, which is itself short beside the time in which the system changes.
    private const double TimeProbe = 1e-3;

    // As a share of the time: a few units of rounding, so that the probe is never 0.
    private const double LeastTimeProbe = 1e-15;

    /// <summary>
    /// For each stage: its time, the weights of the earlier stages in its state, the weight of the derivative by time, and the weights
    /// of the earlier stages in its right-hand side.
    /// </summary>
    // csharpier-ignore
    public static ReadOnlySpan<double> Tableau =>
    [
        0, 0, 0, 0, 0, 0,
        0.25, 0, 0, 0, 0, 0,
        0.386, 1.544, 0, 0, 0, 0,
        -0.1043, -5.6688, 0, 0, 0, 0,
        0.21, 0.9466785280815826, 0.2557011698983284, 0, 0, 0,
        0.1035, -2.430093356833875, -0.2063599157091915, 0, 0, 0,
        0.63, 3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0,
        -0.0362, -0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0,
        1, 1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 0,
        0, 7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160, 0,
        1, 1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1,
        0, 8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054,
    ];

    public static Rodas OfSize(int size) => new(new double[size * size], new int[size], new double[size]);

    public void Try(OdeSystem system, ReadOnlySpan<double> tableau, OdeStep step, double time, double length, double tolerance)
    {
        Linearize(system, step, time, length, tolerance);
        Lu.Factor(Matrix, Pivots);
        for (int stage = 0; stage < Stages; stage++)
        {
            int row = stage * RowLength;
            for (int i = 0; i < step.Size; i++)
                step.Next[i] = step.State[i] + step.Combine(tableau, row + 1, stage, i);

            Span<double> change = step.Stage(stage);
            if (stage == 0)
                step.Slope.AsSpan().CopyTo(change);
            else
                OdeStep.Evaluate(system, time + tableau[row] * length, step.Next, change);
            for (int i = 0; i < step.Size; i++)
                change[i] += tableau[row + Stages] * length * Drift[i] + step.Combine(tableau, row + Stages + 1, stage, i) / length;
            Lu.Solve(Matrix, Pivots, change);
        }

        // The last stage's state is the solution of lower order.
        for (int i = 0; i < step.Size; i++)
        {
            double last = step.Stages[(Stages - 1) * step.Size + i];
            step.Next[i] += last;
            step.Error[i] = LogTerms.Detach(last);
        }
    }

    /// <summary>
    /// Sets the matrix to 1 / (diagonal length) less the Jacobian, and the drift to the derivative by time. The differences are exact
    /// for quadratic rates, and one-sided so that they never make a concentration negative.
    /// </summary>
    private void Linearize(OdeSystem system, OdeStep step, double time, double length, double tolerance)
    {
        int size = step.Size;
        for (int j = 0; j <= size; j++)
        {
            double origin = j < size ? step.State[j] : time;
            double wanted =
                j < size
                    ? Math.Max(RelativeProbe * Math.Max(Math.Abs(origin), Math.Abs(length * step.Slope[j])), AbsoluteProbe * tolerance)
                    : Math.Max(TimeProbe * length, LeastTimeProbe * Math.Abs(time));

            // The probe is the distance that rounding leaves.
            double probe = LogTerms.Detach(origin + wanted) - LogTerms.Detach(origin);
            for (int multiple = 1; multiple < 3; multiple++)
            {
                for (int i = 0; i < size; i++)
                    step.Next[i] = step.State[i] + (i == j ? multiple * probe : 0);
                OdeStep.Evaluate(system, time + (j == size ? multiple * probe : 0), step.Next, step.Stage(multiple));
            }

            for (int i = 0; i < size; i++)
            {
                double derivative =
                    (4 * (step.Stages[size + i] - step.Slope[i]) - (step.Stages[2 * size + i] - step.Slope[i])) / (2 * probe);
                if (j < size)
                    Matrix[i * size + j] = (i == j ? 1 / (Diagonal * length) : 0) - derivative;
                else
                    Drift[i] = derivative;
            }
        }
    }
}
