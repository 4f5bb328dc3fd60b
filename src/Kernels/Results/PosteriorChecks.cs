using FastSampling.CompilerServices;
using FastSampling.Models;
using static FastSampling.Results.SummaryTable;

namespace FastSampling.Results;

/// <summary>Looks for reasons to doubt a posterior, and words each as what happened and what to do.</summary>
/// <remarks>Finding and wording are separate methods, so that a healthy run never compiles the wording.</remarks>
internal static class PosteriorChecks
{
    // The limits are those of Vehtari et al. (2021) and Betancourt (2016).
    public const double MaxRHat = 1.01;
    public const double MinEss = 400;
    public const double MinEbfmi = 0.3;

    public const int FewestDraws = 6;

    private const int MostListed = 5;

    public static List<Finding> Run(Posterior posterior)
    {
        var findings = new List<Finding>();
        if (posterior.Divergences > 0)
            findings.Add(Finding.Of(FindingCodes.Divergences, Divergences(posterior)));
        if (posterior.DrawsPerChain < FewestDraws)
            findings.Add(TooShort(posterior.DrawsPerChain));
        else
            CheckMixing(posterior, findings);

        // The odd deep tree costs nothing.
        int saturated = posterior.Run.MaxDepth > 0 ? posterior.CountAtLeast(DrawStatistic.TreeDepth, posterior.Run.MaxDepth) : 0;
        if (saturated > 0.01 * posterior.Chains * posterior.DrawsPerChain)
            findings.Add(Finding.Of(FindingCodes.MaxTreeDepth, Saturated(posterior, saturated)));
        findings.AddRange(posterior.Run.Findings);
        return findings;
    }

    /// <summary>How far a quantity is from passing its checks. It fails them above 1, and is 0 if there is nothing to check.</summary>
    public static double Severity(Posterior posterior, QuantitySummary summary)
    {
        if (!summary.Moments.IsFinite)
            return double.PositiveInfinity;
        if (IsFixed(summary))
            return MustMove(posterior.Run.Layout, summary.Name) ? double.PositiveInfinity : 0;
        double severity = double.MaxNumber((summary.RHat - 1) / (MaxRHat - 1), MinEss / LeastEss(summary));
        return double.IsNaN(severity) ? 0 : severity;
    }

    /// <summary>Whether all draws are equal, or differ only as the rounded sum of a simplex does.</summary>
    public static bool IsFixed(QuantitySummary summary) => summary.Moments.Max - summary.Moments.Min <= 2e-15 * Math.Abs(summary.Mean);

    private static double LeastEss(QuantitySummary summary) => summary.TailEss < summary.BulkEss ? summary.TailEss : summary.BulkEss;

    private static void CheckMixing(Posterior posterior, List<Finding> findings)
    {
        List<QuantitySummary> notFinite = [],
            frozen = [],
            disagreeing = [],
            slow = [];
        foreach (QuantitySummary summary in posterior.Diagnosed())
        {
            if (!summary.Moments.IsFinite)
            {
                notFinite.Add(summary);
            }
            else if (IsFixed(summary))
            {
                if (MustMove(posterior.Run.Layout, summary.Name))
                    frozen.Add(summary);
            }
            else
            {
                if (summary.RHat > MaxRHat)
                    disagreeing.Add(summary);
                if (LeastEss(summary) < MinEss)
                    slow.Add(summary);
            }
        }

        List<string> stuck = [],
            sluggish = [];
        for (int chain = 0; chain < posterior.Chains; chain++)
        {
            if (!Moves(posterior.Table, chain, posterior.Table.ColumnCount) && !Moves(posterior.Statistics, chain, 1))
                stuck.Add(Fixed(posterior.NumberOf(chain), 0));
            else if (ChainDiagnostics.Ebfmi(posterior.Statistic(DrawStatistic.Energy, chain)) < MinEbfmi)
                sluggish.Add(Fixed(posterior.NumberOf(chain), 0));
        }

        if (stuck.Count > 0)
            findings.Add(Finding.Of(FindingCodes.StuckChains, Stuck(stuck)));
        if (frozen.Count > 0 && stuck.Count < posterior.Chains)
            findings.Add(Frozen(NamesOf(frozen)));
        if (notFinite.Count > 0)
            findings.Add(Finding.Of(FindingCodes.NotFinite, NotFinite(notFinite), NamesOf(notFinite)));
        if (disagreeing.Count > 0)
            findings.Add(HighRHat(posterior, disagreeing));
        if (slow.Count > 0)
            findings.Add(LowEss(slow));
        if (sluggish.Count > 0)
            findings.Add(Finding.Of(FindingCodes.LowEbfmi, LowEbfmi(sluggish)));
    }

    /// <summary>Whether any of a table's first columns changes along a chain.</summary>
    private static bool Moves(DrawTable table, int chain, int columns)
    {
        for (int column = 0; column < columns; column++)
        {
            Span<double> draws = table.Chain(column, chain);
            for (int draw = 1; draw < draws.Length; draw++)
            {
                if (draws[draw] != draws[0])
                    return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether a quantity is known to be a continuous unknown. A derived or discrete one may rightly be constant, and so are
    /// the first row and upper triangle of a Cholesky factor and a simplex of one element.
    /// </summary>
    public static bool MustMove(ModelLayout? layout, string name)
    {
        string[] parts = name.Split('[', ',', ']');
        foreach (Parameter parameter in layout?.Parameters ?? [])
        {
            if (parameter.Name != parts[0] || parameter.Dimension == 0)
                continue;
            if (parameter.Kind != ParameterKind.CholeskyCorrelation)
                return true;
            return parts.Length > 2
                && int.TryParse(parts[1], out int row)
                && int.TryParse(parts[2], out int column)
                && row > 0
                && column <= row;
        }

        return false;
    }

    private static string Divergences(Posterior posterior) =>
        $"{Share(posterior, posterior.Divergences)} ended in a divergence: the sampler could not follow the posterior there, "
        + "so estimates may be biased. "
        + "Raise TargetAcceptance, to 0.99 if need be. If divergent draws remain, declare any bounds that the model only implies, "
        + "or reparameterise the unknowns where they gather.";

    private static string Saturated(Posterior posterior, int count) =>
        $"{Share(posterior, count)} reached the maximum tree depth of {posterior.Run.MaxDepth}. That slows exploration but adds no bias. "
        + "Look for parameters that the data cannot tell apart and give them tighter priors, or raise MaxTreeDepth.";

    public static Finding TooShort(int draws) =>
        Finding.Of(
            FindingCodes.TooFewDraws,
            $"With {Count(draws, "draw")} in each chain, convergence cannot be checked. Run the chains for longer."
        );

    private static string Stuck(List<string> chains) =>
        $"{(chains.Count == 1 ? "Chain" : "Chains")} {List(chains)} never moved. Do not use stuck chains: "
        + "try a smaller step, a longer Warmup or other Starts, and check that the density is finite around that point.";

    public static Finding Frozen(string[] names) =>
        Finding.Of(
            FindingCodes.FrozenUnknown,
            $"{List([.. names])} never moved, so the draws only repeat the start. "
                + "Check that the method updates every unknown, and that the density is finite around that value.",
            names
        );

    private static string[] NamesOf(List<QuantitySummary> summaries) => [.. summaries.Select(summary => summary.Name)];

    private static string NotFinite(List<QuantitySummary> summaries) =>
        $"Some draws of {List(summaries.ConvertAll(summary => summary.Name))} are NaN or infinite, so their summaries are incomplete. "
        + "Look for an overflow, a division by zero or the log of a negative number where they are computed.";

    private static Finding HighRHat(Posterior posterior, List<QuantitySummary> summaries)
    {
        summaries.Sort((a, b) => b.RHat.CompareTo(a.RHat));
        string message =
            $"R-hat is above 1.01 for {List(summaries.ConvertAll(summary => $"{summary.Name} ({RHat(summary.RHat)})"))}. "
            + (
                LoneChain(posterior, summaries[0]) is int chain
                    ? $"Chain {Fixed(posterior.NumberOf(chain), 0)} alone is the cause: without it the others agree on "
                        + $"{summaries[0].Name}. It may be stuck, or the only one to have found a part of the posterior. "
                    : ""
            )
            + "The chains disagree, so do not rely on these estimates yet. Raise Draws and Warmup. "
            + "If R-hat stays high, look for several modes, or for parameters that the data do not determine.";
        return Finding.Of(FindingCodes.HighRHat, message, NamesOf(summaries));
    }

    /// <summary>The chain without which a quantity's R-hat would pass by a fair margin, if there is one.</summary>
    private static int? LoneChain(Posterior posterior, QuantitySummary summary)
    {
        // Leaving out the worst of any chains helps a little, so it must remove most of the excess.
        const double LeftOfExcess = 0.5;
        const int FewestChains = 3;
        if (posterior.Chains < FewestChains)
            return null;

        double[] draws = posterior.Table.Column(posterior.ColumnOf(summary.Name));
        int length = posterior.DrawsPerChain;
        foreach (int chain in Suspects(draws, length, summary.Convergence.Median))
        {
            double rest = new QuantitySummary(
                summary.Name,
                [.. draws.AsSpan(0, chain * length), .. draws.AsSpan((chain + 1) * length)],
                posterior.Chains - 1
            ).RHat;
            if (!(rest > MaxRHat || rest - 1 > LeftOfExcess * (summary.RHat - 1)))
                return chain;
        }

        return null;
    }

    /// <summary>The chains that are most often and least often above the median, and those nearest to it and furthest from it.</summary>
    private static IEnumerable<int> Suspects(double[] draws, int length, double median)
    {
        var chains = draws
            .Chunk(length)
            .Select(
                (chain, number) =>
                    (Number: number, Side: chain.Sum(draw => draw.CompareTo(median)), Distance: chain.Sum(draw => Math.Abs(draw - median)))
            )
            .ToList();
        return new[]
        {
            chains.MaxBy(one => one.Side),
            chains.MinBy(one => one.Side),
            chains.MaxBy(one => one.Distance),
            chains.MinBy(one => one.Distance),
        }
            .Select(one => one.Number)
            .Distinct();
    }

    private static Finding LowEss(List<QuantitySummary> summaries)
    {
        summaries.Sort((a, b) => LeastEss(a).CompareTo(LeastEss(b)));
        string message =
            $"The effective sample size (ESS) is below 400 for {List(summaries.ConvertAll(Describe))}. "
            + "That is too few for reliable means, quantiles and error estimates. Raise Draws, or set TargetEss.";
        return Finding.Of(FindingCodes.LowEss, message, NamesOf(summaries));

        static string Describe(QuantitySummary summary) =>
            $"{summary.Name} ({(summary.TailEss < summary.BulkEss ? "tail" : "bulk")} {Fixed(Math.Min(LeastEss(summary), MinEss - 1), 0)})";
    }

    private static string LowEbfmi(List<string> chains) =>
        $"E-BFMI is below 0.3 in {(chains.Count == 1 ? "chain" : "chains")} {List(chains)}: the energy changes slowly, "
        + "so the tails may be poorly explored. "
        + "Reparameterise scale parameters, or replace heavy-tailed priors.";

    private static string Share(Posterior posterior, int count)
    {
        int total = posterior.Chains * posterior.DrawsPerChain;
        double percent = 100.0 * count / total;
        return $"{Count(count)} of {Count(total, "draw")} ({(percent < 0.1 ? "under 0.1" : Fixed(percent, 1))}%)";
    }

    public static string List(List<string> items) =>
        items.Count switch
        {
            1 => items[0],
            <= MostListed => string.Join(", ", items[..^1]) + " and " + items[^1],
            _ => string.Join(", ", items[..MostListed]) + " and " + Count(items.Count - MostListed) + " more",
        };
}
