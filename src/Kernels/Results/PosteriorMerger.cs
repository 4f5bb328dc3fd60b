using FastSampling.Text;

namespace FastSampling.Results;

/// <summary>Joins the chains of several posteriors.</summary>
internal static class PosteriorMerger
{
    /// <summary>Why the parts cannot be merged, or null if they can.</summary>
    public static string? Conflict(Posterior[] parts, Func<int, string> label)
    {
        int withCode = Array.FindIndex(parts, part => part.Run.CodeHash != 0),
            withData = Array.FindIndex(parts, part => part.Run.DataHash != 0),
            withName = Array.FindIndex(parts, part => part.Run.ModelName is not null);
        for (int i = 1; i < parts.Length; i++)
        {
            Posterior part = parts[i];
            if (part.Run.CodeHash != 0 && part.Run.CodeHash != parts[withCode].Run.CodeHash)
                return $"The draws in {label(withCode)} and {label(i)} are from different models, or different versions of one.";
            if (
                part.Run.ModelName is { } model
                && parts[withName].Run is var named
                && model != named.ModelName
                && (part.Run.CodeHash == 0 || named.CodeHash == 0)
            )
                return $"The draws in {label(withName)} and {label(i)} are from different models, {named.ModelName} and {model}.";
            if (part.Run.DataHash != 0 && part.Run.DataHash != parts[withData].Run.DataHash)
                return $"The draws in {label(withData)} and {label(i)} were fitted to different data.";
            if (parts[0].Names.Except(part.Names).FirstOrDefault() is { } missing)
                return $"The quantity '{missing}' is in {label(0)} but not in {label(i)}.";
            if (part.Names.Except(parts[0].Names).FirstOrDefault() is { } extra)
                return $"The quantity '{extra}' is in {label(i)} but not in {label(0)}.";
            if (part.DrawsPerChain != parts[0].DrawsPerChain)
                return "Chains must have one length, "
                    + $"but they have {parts[0].DrawsPerChain} draws in {label(0)} and {part.DrawsPerChain} in {label(i)}.";
        }

        var firstLabels = new Dictionary<(string, int), (int Part, AxisLabels Labels)>();
        for (int i = 0; i < parts.Length; i++)
        {
            foreach (AxisLabels labels in parts[i].Run.Labels)
            {
                (int part, AxisLabels known) = firstLabels.GetValueOrDefault((labels.Name, labels.Axis), (i, labels));
                if (!known.Labels.SequenceEqual(labels.Labels))
                    return $"The quantity '{labels.Name}' has other labels in {label(i)} than in {label(part)}.";
                firstLabels[(labels.Name, labels.Axis)] = (part, known);
            }
        }

        // A chain counted twice would make the estimates look more precise than they are.
        foreach (var namesakes in ChainsOf(parts).GroupBy(source => source.Number))
        {
            Source[] sources = [.. namesakes];
            for (int i = 1; i < sources.Length; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    if (AreSameChain(sources[j], sources[i]))
                        return $"Chain {namesakes.Key} of one run is in both {label(sources[j].Part)} and {label(sources[i].Part)}. "
                            + "Give each its own seed or chain numbers.";
                }
            }
        }

        return null;
    }

    /// <summary>Merges parts that have no <see cref="Conflict"/>.</summary>
    public static Posterior Merge(Posterior[] parts)
    {
        Source[] sources = [.. ChainsOf(parts)];
        bool keepNumbers = sources.DistinctBy(source => source.Number).Count() == sources.Length;
        if (keepNumbers)
            sources = [.. sources.OrderBy(source => source.Number)];

        Posterior first = sources[0].Posterior;
        string[] names = [.. first.Names];
        var draws = new DrawTable(names.Length, sources.Length, first.DrawsPerChain);
        var statistics = new DrawTable(DrawTable.StatisticCount, sources.Length, first.DrawsPerChain);
        for (int chain = 0; chain < sources.Length; chain++)
        {
            (Posterior part, int own) = (sources[chain].Posterior, sources[chain].Chain);
            for (int column = 0; column < names.Length; column++)
                part.Draws(names[column], own).CopyTo(draws.Chain(column, chain));
            for (int column = 0; column < DrawTable.StatisticCount; column++)
            {
                statistics.Chain(column, chain).Fill(double.NaN);
                part.Statistics.Chain(column, own).CopyTo(statistics.Chain(column, chain));
            }
        }

        for (int column = 0; column < DrawTable.StatisticCount; column++)
        {
            if (!parts.Any(part => part.Statistics.Has(column)))
                statistics.Drop(column);
        }

        RunInfo[] runs = [.. sources.Select(source => source.Posterior.Run).Distinct()];
        return new Posterior(
            names,
            draws,
            statistics,
            (runs.FirstOrDefault(run => run.CodeHash != 0) ?? first.Run) with
            {
                Layout = runs.Select(run => run.Layout).FirstOrDefault(layout => layout is not null),
                Labels = [.. runs.SelectMany(run => run.Labels).DistinctBy(labels => (labels.Name, labels.Axis))],
                Method = runs.All(run => run.Method == first.Method) ? first.Method : null,
                Seed = keepNumbers && runs.All(run => run.Seed == first.Seed) ? first.Seed : null,
                ChainNumbers = [.. sources.Select((source, chain) => keepNumbers ? source.Number : chain)],
                Modes = runs.Select(run => run.Modes).FirstOrDefault(modes => modes.Count > 0) ?? [],
                MaxDepth = runs.Max(run => run.MaxDepth),
                WarmupLogDensity = runs.Any(run => run.WarmupLogDensity is not null)
                    ? [.. sources.Select(source => source.Posterior.Run.WarmupLogDensity?[source.Chain] ?? [])]
                    : null,
                Findings = [.. runs.SelectMany(run => run.Findings).Concat(CheckDataFiles(runs)).Distinct()],
            }
        );
    }

    /// <summary>Only a warning, since Stan's interfaces write the same data to a new temporary file for each run.</summary>
    private static Finding[] CheckDataFiles(RunInfo[] runs)
    {
        string[] files = [.. runs.Select(run => run.DataFile).OfType<string>().Distinct()];
        if (files.Length < 2)
            return [];
        string message =
            $"The chains were fitted to different data files: {TextTable.Quoted(files)}. "
            + "Unless those hold the same data, the chains are of different posteriors and must be read apart.";
        return [Finding.Of(FindingCodes.DataFilesDiffer, message)];
    }

    private static IEnumerable<Source> ChainsOf(Posterior[] parts) =>
        parts.SelectMany((posterior, part) => Enumerable.Range(0, posterior.Chains).Select(chain => new Source(posterior, part, chain)));

    private static bool AreSameChain(Source a, Source b)
    {
        (Posterior left, Posterior right) = (a.Posterior, b.Posterior);
        if (left.Run.CodeHash != 0 && right.Run.CodeHash != 0 && left.Seed is not null && left.Seed == right.Seed)
            return true;
        return left.DrawsPerChain > 0 && left.Names.All(name => left.Draws(name, a.Chain).SequenceEqual(right.Draws(name, b.Chain)));
    }

    private sealed record Source(Posterior Posterior, int Part, int Chain)
    {
        public int Number => Posterior.NumberOf(Chain);
    }
}
