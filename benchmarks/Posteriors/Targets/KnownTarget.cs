namespace FastSampling.Posteriors;

internal enum Verdict
{
    Right,
    Warned,
    SilentlyWrong,
}

/// <summary>An estimate beside the exact value.</summary>
internal readonly record struct Comparison(string What, double Estimate, double Mcse, double Exact)
{
    // Chance passes this once in 150,000 comparisons.
    private const double MostErrors = 4.5;

    /// <summary>A constant has no error to go by. It is right if 8,000 independent draws could well have been constant too.</summary>
    public bool IsRight => Math.Abs(Estimate - Exact) <= (double.IsNaN(Mcse) ? 1e-3 : MostErrors * Mcse + 1e-6 * (1 + Math.Abs(Exact)));

    public override string ToString() => FormattableString.Invariant($"{What} {Estimate:G5} +/- {Mcse:G2}, exact {Exact:G5}");
}

/// <summary>What one fit gave.</summary>
internal sealed record Outcome(Comparison[] Comparisons, IReadOnlyList<string> Warnings)
{
    public Verdict Verdict =>
        Warnings.Count > 0 ? Verdict.Warned
        : Array.TrueForAll(Comparisons, one => one.IsRight) ? Verdict.Right
        : Verdict.SilentlyWrong;

    public static Outcome Of(Posterior posterior, params (string Name, double Mean)[] exact) =>
        new(
            [.. exact.Select(one => new Comparison(one.Name, posterior[one.Name].Mean, posterior[one.Name].MeanMcse, one.Mean))],
            posterior.Warnings
        );

    public override string ToString() => string.Join("; ", [.. Comparisons.Select(one => one.ToString()), .. Warnings]);
}

/// <summary>A problem with an exact answer, and a way to fit it from a seed.</summary>
internal sealed record KnownTarget(string Name, Func<int, Outcome> Fit)
{
    public static KnownTarget[] All =>
        [.. LocationTargets.All(), .. PeriodicTargets.All(), .. MixtureTargets.All(), .. DiscreteTargets.All(), .. AwkwardTargets.All()];

    /// <summary>Markov chains at default options, or with one change. The exact means are computed on first use.</summary>
    public static KnownTarget Sampled(string name, IModel model, Func<(string Name, double Mean)[]> exact, SampleOptions? options = null)
    {
        Lazy<(string, double)[]> means = new(exact);
        return new(name, seed => Outcome.Of(model.Sample((options ?? new()) with { Seed = seed, Threads = 1 }), means.Value));
    }

    /// <summary>The same model's evidence by importance sampling, by SMC and, if it is small enough, on a grid.</summary>
    public static IEnumerable<KnownTarget> Integrated(string name, IModel model, Func<double> exact)
    {
        Lazy<double> logEvidence = new(exact);
        Outcome Judge(EvidenceResult result) =>
            new([new("log evidence", result.LogEvidence, result.LogEvidenceMcse, logEvidence.Value)], result.Warnings);

        yield return new(name + ", importance", seed => Judge(model.ImportanceSample(new() { Seed = seed, Threads = 1 })));

        // Eight replicates give a t with seven degrees of freedom, which passes 12 as seldom as a normal passes 4.5.
        yield return new(name + ", SMC", seed =>
        {
            Outcome outcome = Judge(model.SequentialMonteCarlo(new() { Seed = seed, Threads = 1 }));
            return outcome with { Comparisons = [outcome.Comparisons[0] with { Mcse = outcome.Comparisons[0].Mcse * 12 / 4.5 }] };
        });
        if (model.Dimension <= 2)
            yield return new(name + ", grid", seed => Judge(model.IntegrateOnGrid(new() { Seed = seed, Threads = 1 })));
    }
}
