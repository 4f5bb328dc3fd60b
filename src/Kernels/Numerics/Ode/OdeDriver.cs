namespace FastSampling.Numerics;

/// <summary>
/// Steps from one dose or wanted time to the next, in the C# that the generator inlines. The error control chooses what share of the
/// way a step covers, and that choice has no derivative. So moving a time stretches all the steps that lead to it.
/// </summary>
internal static class OdeDriver
{
    // A model stops a loop that an unknown ends after this many iterations.
    private const int MostSteps = 1_000_000;

    // The usual controller (Hairer, Norsett and Wanner 1993): aim a little below the tolerance, and never change a step too abruptly.
    private const double Safety = 0.9;
    private const double LeastFactor = 0.2;
    private const double GreatestFactor = 6;

    // A first step covers this share of the way to the next stop, and of the time in which the slope would double the state.
    private const double FirstShare = 0.01;

    // A state of 0 cannot double, so it counts as this many tolerances.
    private const double LeastSize = 1e4;

    // A step shorter than this share of the time has few digits left.
    private const double TimeResolution = 1e-13;

    // A step is stretched this far to land on a stop, rather than leave a sliver.
    private const double Stretch = 1.01;

    public static double[,] Run(
        bool isStiff,
        OdeSystem system,
        ReadOnlySpan<double> initial,
        double start,
        ReadOnlySpan<double> times,
        ReadOnlySpan<(double Time, int State, double Amount)> doses,
        OdeLimits limits
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        CheckLimits(limits.Relative, limits.Absolute, limits.MaxSteps);
        CheckStops(initial, start, times, doses);
        int size = initial.Length;
        double[,] solution = new double[times.Length, size];
        var step = OdeStep.From(initial);
        var neighbour = OdeNeighbour.Beside(initial, limits);
        (Rodas rodas, Rodas neighbourRodas) = (Rodas.OfSize(isStiff ? size : 0), Rodas.OfSize(isStiff ? size : 0));
        ReadOnlySpan<double> tableau = isStiff ? Rodas.Tableau : DormandPrince.Tableau;

        // A proposal of 0 asks for a first step. One of NaN says that the solver has given up.
        (double time, double proposal) = (start, 0.0);
        (int steps, int row, int dose) = (0, 0, 0);
        for (int stop = 0; stop < times.Length + doses.Length && row < times.Length; stop++)
        {
            bool isDose = !doses.IsEmpty && dose < doses.Length && doses[dose].Time < times[row];
            double target = isDose ? doses[dose].Time : times[row];
            while (time < target && proposal >= 0 && steps < limits.MaxSteps)
            {
                OdeStep.Evaluate(system, time, step.State, step.Slope);
                if (proposal == 0)
                    neighbour.Restart(step.State);
                bool isLinear = neighbour.Place(system, time, step);
                if (proposal == 0)
                    proposal = FirstLength(
                        step,
                        isLinear ? neighbour.DoublingTime(step.State) : double.PositiveInfinity,
                        time,
                        target,
                        limits
                    );

                bool lands = time + Stretch * proposal >= target;
                double length = (target - time) * LogTerms.Detach(lands ? 1 : proposal / (target - time));
                if (isStiff)
                {
                    rodas.Try(system, tableau, step, time, length, limits.Absolute);
                    neighbourRodas.Try(system, tableau, neighbour.Step, time, length, limits.Absolute);
                }
                else
                {
                    DormandPrince.Try(system, tableau, step, neighbour.Step, time, length);
                }

                double error = Math.Max(limits.Norm(step.Error, step.State, step.Next), isLinear ? neighbour.ErrorBeside(step) : 0);
                double next = length * Factor(error, isStiff ? Rodas.ErrorOrder : DormandPrince.ErrorOrder);
                if (error <= 1)
                {
                    neighbour.Follow(step, isExplicit: !isStiff);
                    for (int i = 0; i < size; i++)
                        step.State[i] = step.Next[i];
                    (time, next) = lands ? (target, Math.Max(next, proposal)) : (time + length, next);
                }

                proposal = LogTerms.Detach(time + next > time ? next : double.NaN);
                steps++;
            }

            if (isDose)
            {
                step.State[doses[dose].State] += doses[dose].Amount;
                (dose, proposal) = (dose + 1, proposal >= 0 ? 0 : proposal);
            }
            else
            {
                for (int i = 0; i < size; i++)
                    solution[row, i] = step.State[i] + LogTerms.NaNUnless(time >= target);
                row++;
            }
        }

        return solution;
    }

    /// <summary>A long first step could pass for accurate, since the stiff method damps an oscillation that it cannot follow.</summary>
    private static double FirstLength(OdeStep step, double offsetDoubling, double time, double target, OdeLimits limits)
    {
        double size = Math.Max(limits.Norm(step.State, step.State, step.State), LeastSize);
        double doubling = Math.Min(size / limits.Norm(step.Slope, step.State, step.State), offsetDoubling);
        double length = FirstShare * Math.Min(doubling, target - time);
        return LogTerms.Detach(Math.Max(length, TimeResolution * Math.Abs(time)));
    }

    /// <summary>An error of NaN comes from a step so long that it left the system's domain.</summary>
    private static double Factor(double error, int order) =>
        error >= 0 ? Math.Clamp(Safety * Math.Exp(-Math.Log(error) / order), LeastFactor, GreatestFactor) : LeastFactor;

    private static void CheckLimits(double relativeTolerance, double absoluteTolerance, int maxSteps)
    {
        if (!(relativeTolerance >= OdeLimits.LeastRelative && relativeTolerance < 1))
            throw new ArgumentOutOfRangeException(nameof(relativeTolerance), "The relative tolerance must be from 1e-14 to below 1.");
        if (!(absoluteTolerance >= 1e-100 && double.IsFinite(absoluteTolerance)))
            throw new ArgumentOutOfRangeException(nameof(absoluteTolerance), "The absolute tolerance must be finite and at least 1e-100.");
        if (maxSteps < 1 || maxSteps >= MostSteps)
            throw new ArgumentOutOfRangeException(nameof(maxSteps), "The limit on steps must be from 1 to 999,999.");
    }

    private static void CheckStops(
        ReadOnlySpan<double> initial,
        double start,
        ReadOnlySpan<double> times,
        ReadOnlySpan<(double Time, int State, double Amount)> doses
    )
    {
        if (initial.IsEmpty)
            throw new ArgumentException("The state needs at least one element.", nameof(initial));
        if (!double.IsFinite(start))
            throw new ArgumentException("The start must be finite.", nameof(start));

        for (int i = 0; i < times.Length; i++)
        {
            if (!(times[i] >= (i == 0 ? start : times[i - 1]) && double.IsFinite(times[i])))
                throw new ArgumentException("The times must be finite and in order, and none may be before the start.", nameof(times));
        }

        for (int i = 0; i < doses.Length; i++)
        {
            if (!(doses[i].Time >= (i == 0 ? start : doses[i - 1].Time)))
                throw new ArgumentException("The doses must be in order of time, and none may be before the start.", nameof(doses));
            if (doses[i].State < 0 || doses[i].State >= initial.Length)
                throw new ArgumentException("Each dose must name an element of the state, counted from 0.", nameof(doses));
        }
    }
}
