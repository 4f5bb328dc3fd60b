using FastSampling.Mcmc;
using FastSampling.Testing;

namespace FastSampling.Tests.MarkovKernels;

/// <summary>The assertions of these tests. Each fails a correct sampler about once in a million runs.</summary>
internal static class Verdict
{
    public static CheckOptions Seeded { get; } = new() { Seed = 1 };

    public static void Passes(CheckResult result) => Assert.True(result.Passed, result.ToString());

    public static void Rejects(CheckResult result) => Assert.True(!result.Passed && result.PValue <= 1e-6, result.ToString());

    /// <summary>Null: the chains have this mean. The tolerance is five of their standard errors, which must rest on enough draws.</summary>
    public static void HasMean(double expected, Posterior posterior, string name)
    {
        QuantitySummary summary = posterior[name];
        Assert.True(summary.BulkEss > 400, $"{name} has an ESS of only {summary.BulkEss}.");
        Assert.True(
            Math.Abs(summary.Mean - expected) <= 5 * summary.MeanMcse,
            $"{name} is {summary.Mean} +- {summary.MeanMcse}, not {expected}."
        );
    }

    /// <summary>Null: independent values have this mean. Seven standard errors allow for estimating the error from 32 or more.</summary>
    public static void Average(double expected, IEnumerable<double> replicates)
    {
        double[] values = [.. replicates];
        double mean = values.Average(),
            error = Math.Sqrt(values.Sum(x => (x - mean) * (x - mean)) / (values.Length - 1) / values.Length);
        Assert.True(values.Length >= 32 && Math.Abs(mean - expected) <= 7 * error, $"{mean} +- {error} is not {expected}.");
    }

    /// <summary>Checks a built-in method, through the same chains that <c>Sample</c> would run.</summary>
    public static CheckResult Check(
        IModel model,
        Func<SampleOptions, SampleOptions> method,
        Action<XoshiroRandom, Span<double>> drawExact,
        bool reversible,
        int steps = 1
    ) =>
        KernelCheck.Compare(
            model.Compiled,
            options => Methods.Create(model.Compiled, method(options)),
            drawExact,
            Seeded with
            {
                Steps = steps,
            },
            reversible
        );

    public static void Fails<TException>(Action action, params string[] phrases)
        where TException : Exception
    {
        string message = Assert.ThrowsAny<TException>(action).Message;
        Assert.All(phrases, phrase => Assert.Contains(phrase, message, StringComparison.Ordinal));
    }
}
