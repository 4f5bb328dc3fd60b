using System.Runtime.CompilerServices;

namespace Compatibility;

/// <summary>The assertions. Each statistical one fails a correct library about once in a million seeds.</summary>
internal static class Expect
{
    private const double StandardErrors = 5;

    // Below this the standard error is itself too uncertain, and so large that a broken chain would pass.
    private const double LeastEss = 400;

    public static void That(bool holds, [CallerArgumentExpression(nameof(holds))] string claim = "")
    {
        if (!holds)
            throw new InvalidOperationException($"Expected: {claim}");
    }

    public static void Equal<T>(T expected, T actual, [CallerArgumentExpression(nameof(actual))] string what = "") =>
        That(EqualityComparer<T>.Default.Equals(expected, actual), $"{what} is {expected}, but it is {actual}");

    public static void Near(
        double expected,
        double actual,
        double tolerance,
        [CallerArgumentExpression(nameof(actual))] string what = ""
    ) => That(Math.Abs(actual - expected) <= tolerance, $"{what} is within {tolerance} of {expected}, but it is {actual}");

    /// <summary>Null: the estimate is unbiased. Its error must be under a tenth of the answer, or it would show nothing.</summary>
    public static void Estimates(double expected, double value, double error, [CallerArgumentExpression(nameof(value))] string what = "")
    {
        That(error < 0.1 * Math.Abs(expected), $"{what} is precise, but it is {value} +- {error}");
        Near(expected, value, StandardErrors * error, what);
    }

    public static void Estimates(double expected, MonteCarloEstimate estimate) =>
        Estimates(expected, estimate.Value, estimate.StandardError);

    /// <summary>Null: the chains have these means.</summary>
    public static void Means(Posterior posterior, params (string Name, double Mean)[] expected)
    {
        foreach ((string name, double mean) in expected)
        {
            QuantitySummary summary = posterior[name];
            That(summary.BulkEss > LeastEss, $"{name} has an ESS above {LeastEss}, but it is {summary.BulkEss}");
            Near(mean, summary.Mean, StandardErrors * summary.MeanMcse, $"the mean of {name}");
        }
    }

    public static void Throws<TException>(Action action, string phrase = "")
        where TException : Exception
    {
        try
        {
            action();
        }
        catch (TException exception) when (exception.Message.Contains(phrase, StringComparison.Ordinal))
        {
            return;
        }

        That(false, $"{typeof(TException).Name} with '{phrase}'");
    }
}
