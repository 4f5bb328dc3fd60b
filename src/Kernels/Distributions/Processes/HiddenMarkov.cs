namespace FastSampling.Distributions;

/// <summary>Hidden Markov models with finitely many states.</summary>
public static class HiddenMarkov
{
    // Below this a sum of probabilities may have lost terms to underflow.
    private const double SmallestSafeSum = 1e-280;

    /// <summary>
    /// The log density of a series with its states summed out, by the forward algorithm. It is NaN unless the initial probabilities and
    /// each row of the transitions are probabilities that sum to 1. It has a gradient inside a model.
    /// </summary>
    /// <param name="logDensities">The log density of each observation in each state: a row for each time, a column for each state.</param>
    /// <param name="initial">The probability of each state at the first time.</param>
    /// <param name="transition">A square matrix, row by row. Row i holds the probabilities of the state that follows state i.</param>
    /// <exception cref="ArgumentException">The numbers of states disagree.</exception>
    public static double LogLikelihood(double[,] logDensities, ReadOnlySpan<double> initial, ReadOnlySpan<double> transition)
    {
        ArgumentNullException.ThrowIfNull(logDensities);
        int states = initial.Length;
        if (logDensities.GetLength(1) != states)
            throw new ArgumentException("The log densities need one column for each initial probability.", nameof(logDensities));
        if (transition.Length != (double)states * states)
            throw new ArgumentException("The transitions need a row and a column for each initial probability.", nameof(transition));

        double guard = SimplexGuard(initial);
        double[] logs = new double[states],
            joint = new double[states],
            weights = new double[states];
        for (int i = 0; i < states; i++)
        {
            guard += SimplexGuard(transition.Slice(i * states, states));
            logs[i] = Math.Log(initial[i]);
        }

        // The logs are those of each state and the earlier observations, less the shifts so far.
        double shifts = 0;
        for (int t = 0; t < logDensities.GetLength(0); t++)
        {
            for (int i = 0; i < states; i++)
                joint[i] = logs[i] + logDensities[t, i];
            double shift = Special.Shift(joint);
            shifts += shift;
            for (int i = 0; i < states; i++)
                weights[i] = Math.Exp(joint[i] - shift);
            for (int j = 0; j < states; j++)
            {
                double sum = 0;
                for (int i = 0; i < states; i++)
                    sum += weights[i] * transition[i * states + j];
                logs[j] = sum < SmallestSafeSum ? LogOfRareState(joint, transition, j) - shift : Math.Log(sum);
            }
        }

        return shifts + Special.LogSumExp(logs) + guard;
    }

    /// <inheritdoc cref="LogLikelihood(double[,], ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double LogLikelihood(double[,] logDensities, ReadOnlySpan<double> initial, double[,] transition)
    {
        ArgumentNullException.ThrowIfNull(transition);
        if (transition.GetLength(0) != transition.GetLength(1))
            throw new ArgumentException("The transitions must be a square matrix.", nameof(transition));

        return LogLikelihood(logDensities, initial, MatrixTerms.RowByRow(transition));
    }

    /// <summary>Where transitions are forbidden, a state that is all but impossible now may be the only one to fit later data.</summary>
    private static double LogOfRareState(ReadOnlySpan<double> joint, ReadOnlySpan<double> transition, int state)
    {
        double total = double.NegativeInfinity;
        for (int i = 0; i < joint.Length; i++)
            total = Special.LogSumExp(total, joint[i] + Math.Log(transition[i * joint.Length + state]));
        return total;
    }

    private static double SimplexGuard(ReadOnlySpan<double> probabilities)
    {
        bool isValid = Math.Abs(Special.Sum(probabilities) - 1) <= LogTerms.SumTolerance;
        foreach (double probability in probabilities)
            isValid &= probability >= 0;
        return LogTerms.NaNUnless(isValid);
    }
}
