using FastSampling.Distributions;

namespace FastSampling.Tests.Distributions;

/// <summary>The functions that make_vocabulary.py defines, written with the library. Each takes its arguments as one span.</summary>
internal static partial class VocabularyModels
{
    private const double Tight = 1e-10;

    private static readonly double[] Weights = [1, -2, 0.5, 3, -1.5, 0.25, 2, -0.75, 1.25];
    private static readonly double[] Firsts = [0.3, -0.4, 1.5, 0.9, 2.2];
    private static readonly int[] Counts = [0, 3, 1, 2, 3];

    // csharpier-ignore
    private static readonly double[,] Series = { { 0.3, 1.1 }, { -0.4, 0.2 }, { 1.5, 2.0 }, { 0.9, -0.3 }, { 2.2, 1.4 } };

    [LogDensity]
    public static double OfLogit([Size(1)] ReadOnlySpan<double> v) => Special.Logit(v[0]);

    [LogDensity]
    public static double OfLogLogistic([Size(1)] ReadOnlySpan<double> v) => Special.LogLogistic(v[0]);

    [LogDensity]
    public static double OfLog1mExp([Size(1)] ReadOnlySpan<double> v) => Special.Log1mExp(v[0]);

    [LogDensity]
    public static double OfLogDiffExp([Size(2)] ReadOnlySpan<double> v) => Special.LogDiffExp(v[0], v[1]);

    [LogDensity]
    public static double OfLogBeta([Size(2)] ReadOnlySpan<double> v) => Special.LogBeta(v[0], v[1]);

    [LogDensity]
    public static double OfMixtures([Size(4)] ReadOnlySpan<double> v) =>
        Special.LogMix(v[0], v[1], v[2]) + 2 * Special.LogMix([v[0], 2, 0.5], v[1..]);

    [LogDensity]
    public static double OfSummaries([Size(5)] ReadOnlySpan<double> v) =>
        Special.Sum(v) + 2 * Special.Mean(v) + 3 * Special.StandardDeviation(v) + Weigh(Special.Softmax(v));

    [LogDensity]
    public static double OfSpans([Size(2)] ReadOnlySpan<double> v) =>
        Normal.LogPdf(Firsts, v[0], v[1]) + Poisson.LogPmf(Counts, v[1]) + Bernoulli.LogPmf([true, false, true], Special.Logistic(v[0]));

    [LogDensity]
    public static double OfCategories([Size(4)] ReadOnlySpan<double> v) =>
        Categorical.LogPmf(Counts, v)
        + 2 * Categorical.LogCdf(1, v)
        - 3 * new Categorical(v).LogComplementaryCdf(2)
        + 5 * new Categorical(v).Cdf(0)
        + new Categorical(v).Mean
        + 3 * new Categorical(v).StandardDeviation;

    [LogDensity]
    public static double OfOrderedLogits([Size(4)] ReadOnlySpan<double> v) =>
        OrderedLogistic.LogPmf(Counts, v[0], v[1..])
        + 2 * OrderedLogistic.LogCdf(1, v[0], v[1..])
        - 3 * new OrderedLogistic(v[0], v[1..]).LogComplementaryCdf(2)
        + 5 * new OrderedLogistic(v[0], v[1..]).Cdf(0)
        + new OrderedLogistic(v[0], v[1..]).Mean
        + 3 * new OrderedLogistic(v[0], v[1..]).StandardDeviation;

    [LogDensity]
    public static double OfOrderedProbits([Size(4)] ReadOnlySpan<double> v) =>
        OrderedProbit.LogPmf(Counts, v[0], v[1..])
        + 2 * OrderedProbit.LogCdf(1, v[0], v[1..])
        - 3 * new OrderedProbit(v[0], v[1..]).LogComplementaryCdf(2)
        + 5 * new OrderedProbit(v[0], v[1..]).Cdf(0)
        + new OrderedProbit(v[0], v[1..]).Mean
        + 3 * new OrderedProbit(v[0], v[1..]).StandardDeviation;

    [LogDensity]
    public static double OfProducts([Size(12)] ReadOnlySpan<double> v) =>
        Weigh(Special.Transpose(Special.Multiply(Rows(v[..6], 3), Rows(v[6..], 2))))
        + Weigh(Special.Multiply(Rows(v[..6], 3), v[6..9]))
        + 2 * Weigh(Special.Multiply(v[6..], v[..2]));

    [LogDensity]
    public static double OfSolves([Size(12)] ReadOnlySpan<double> v)
    {
        double[,] lower = Rows(v[..9], 3);
        return Weigh(Special.SolveLower(lower, v[9..]))
            + 2 * Weigh(Special.SolveLowerTransposed(lower, v[9..]))
            + Special.CholeskyLogDeterminant(lower);
    }

    [LogDensity]
    public static double OfDeterminant([Size(9)] ReadOnlySpan<double> v) => Special.LogDeterminant(Rows(v, 3));

    [LogDensity]
    public static double OfCovariances([Size(5)] ReadOnlySpan<double> v)
    {
        double[] line = [0, 0.7, v[4]];
        double[,] plane = Rows([0.3, 1.1, -0.4, 0.2, 1.5, 2.0], 2);
        return Weigh(GaussianProcess.Periodic(line, v[0], v[1], v[3], v[2]))
            + 2 * Weigh(GaussianProcess.SquaredExponential(line, v[0], v[1], v[2]))
            + 3 * Weigh(GaussianProcess.Matern12(line, v[0], v[1], v[2]))
            + 4 * Weigh(GaussianProcess.Matern32(line, v[0], v[1], v[2]))
            + 5 * Weigh(GaussianProcess.Matern52(line, v[0], v[1], v[2]))
            + 6 * Weigh(GaussianProcess.SquaredExponential(plane, v[0], v[1], v[2]))
            + 7 * Weigh(GaussianProcess.Matern12(plane, v[0], v[1], v[2]))
            + 8 * Weigh(GaussianProcess.Matern32(plane, v[0], v[1], v[2]))
            + 9 * Weigh(GaussianProcess.Matern52(plane, v[0], v[1], v[2]));
    }

    [LogDensity]
    public static double OfHidden([Size(6)] ReadOnlySpan<double> v) =>
        HiddenMarkov.LogLikelihood(Emissions(v[3..]), [v[2], 1 - v[2]], Rows([v[0], 1 - v[0], v[1], 1 - v[1]], 2));

    [LogDensity]
    public static double OfLeftToRight([Size(4)] ReadOnlySpan<double> v) =>
        HiddenMarkov.LogLikelihood(Emissions(v[1..]), [0.5, 0.5], [v[0], 1 - v[0], 0, 1]);

    [LogDensity]
    public static double OfStateSpaces([Size(5)] ReadOnlySpan<double> v) =>
        StateSpace.LogLikelihood(
            Series,
            [v[0], 0],
            Rows([2, 0.5, 0.5, 1], 2),
            Rows([v[1], 1, -0.25, 0.5], 2),
            Rows([v[2], 0, 0, 0], 2),
            Rows([1, 0, v[3], 1], 2),
            Rows([v[4], 0.125, 0.125, 1], 2)
        );

    [LogDensity]
    public static double OfKalman([Size(5)] ReadOnlySpan<double> v)
    {
        var state = new MultivariateNormal([v[0], 0], Rows([2, 0.5, 0.5, 1], 2));
        var drift = MultivariateNormal.FromCholesky([0, 0], [v[2], 0, 0, 0.5]);
        var error = new MultivariateNormal([0, 0], [v[4], 0.125, 0.125, 1]);
        double[,] move = Rows([v[1], 1, -0.25, 0.5], 2),
            look = Rows([1, 0, v[3], 1], 2);
        double total = 0;
        for (int t = 0; t < Series.GetLength(0); t++)
        {
            if (t > 0)
                state = Conjugate.LinearGaussianMarginal(state, move, drift);
            var update = Conjugate.LinearGaussian(state, look, error, [Series[t, 0], Series[t, 1]]);
            total += update.LogMarginalLikelihood + (t == 4 ? update.Predictive.LogPdf([1, 2]) : 0);
            state = update.Posterior;
        }

        return total + state.Mean[state.Dimension - 1] + 2 * state.Covariance()[1, 0];
    }

    [LogDensity]
    public static double OfDoses([Size(6)] ReadOnlySpan<double> v) =>
        Weigh(
            Ode.Solve(
                Absorption(v[0], v[1]),
                [0, v[4]],
                0,
                [1, 2, 2, 5, v[5]],
                [(v[3], 0, v[2]), (2, 1, 0.5), (3 + v[3], 0, v[2])],
                Tight,
                Tight
            )
        );

    [LogDensity]
    public static double OfForced([Size(4)] ReadOnlySpan<double> v) =>
        Weigh(Ode.Solve(Forcing(v[0], v[1]), [v[2]], v[3], [1, 2.5, 6], [], Tight, Tight, maxSteps: 50_000));

    [LogDensity]
    public static double OfStiffDoses([Size(6)] ReadOnlySpan<double> v) =>
        Weigh(
            Ode.SolveStiff(
                Absorption(v[0], v[1]),
                [0, v[4]],
                0,
                [1, 2, 2, 5, v[5]],
                [(v[3], 0, v[2]), (2, 1, 0.5), (3 + v[3], 0, v[2])],
                Tight,
                Tight
            )
        );

    [LogDensity]
    public static double OfStiffForced([Size(4)] ReadOnlySpan<double> v) =>
        Weigh(Ode.SolveStiff(Forcing(v[0], v[1]), [v[2]], v[3], [1, 2.5, 6], [], Tight, Tight, maxSteps: 50_000));

    [LogDensity]
    public static double OfRobertson([Size(3)] ReadOnlySpan<double> v)
    {
        (double a, double b, double c) = (0.04 * Math.Exp(v[0]), 1e4 * Math.Exp(v[1]), 3e7 * Math.Exp(v[2]));
        double[,] solution = Ode.SolveStiff(Rates, [1, 0, 0], 0, [0.4, 40, 4e3, 4e5], relativeTolerance: 1e-8, absoluteTolerance: 1e-16);
        double total = 0;
        for (int i = 0; i < solution.Length; i++)
            total += Weights[i % 9] * Math.Log(solution[i / 3, i % 3]);
        return total;

        void Rates(double time, ReadOnlySpan<double> y, Span<double> slope)
        {
            slope[0] = -a * y[0] + b * y[1] * y[2];
            slope[2] = c * y[1] * y[1];
            slope[1] = -slope[0] - slope[2];
        }
    }

    private static OdeSystem Absorption(double absorption, double elimination) =>
        (_, y, slope) =>
        {
            slope[0] -= absorption * y[0];
            slope[1] += absorption * y[0] - elimination * y[1];
        };

    private static OdeSystem Forcing(double rate, double frequency) => (t, y, slope) => slope[0] = rate * (Math.Sin(frequency * t) - y[0]);

    private static double[,] Emissions(ReadOnlySpan<double> v)
    {
        double[,] logs = new double[Firsts.Length, 2];
        for (int t = 0; t < Firsts.Length; t++)
            (logs[t, 0], logs[t, 1]) = (Normal.LogPdf(Firsts[t], v[0], v[2]), Normal.LogPdf(Firsts[t], v[1], v[2]));
        return logs;
    }

    private static double[,] Rows(ReadOnlySpan<double> values, int columns)
    {
        double[,] matrix = new double[values.Length / columns, columns];
        for (int i = 0; i < values.Length; i++)
            matrix[i / columns, i % columns] = values[i];
        return matrix;
    }

    private static double Weigh(double[] values) => Special.Dot(values, Weights.AsSpan(0, values.Length));

    private static double Weigh(double[,] values)
    {
        (double total, int i) = (0.0, 0);
        foreach (double value in values)
            total += Weights[i++ % 9] * value;
        return total;
    }
}
