using FastSampling.Text;
using static FastSampling.Results.SummaryTable;

namespace FastSampling;

/// <summary>Models ranked by leave-one-out cross-validation, as R's <c>loo_compare</c> ranks them.</summary>
public sealed class LooComparison
{
    private readonly (string Name, LooResult Result)[] ranked;
    private readonly FindingList findings;

    internal LooComparison((string Name, LooResult Result)[] models)
    {
        ArgumentNullException.ThrowIfNull(models);
        if (models.Length < 2)
            throw new ArgumentException("A comparison needs at least two models.", nameof(models));
        var seen = new HashSet<string>();
        foreach ((string name, LooResult result) in models)
        {
            if (string.IsNullOrWhiteSpace(name) || !seen.Add(name) || result is null)
                throw new ArgumentException($"Each model needs a name of its own and a result, but '{name}' lacks one.", nameof(models));
            (int count, int expected) = (result.PointwiseElpd.Count, models[0].Result.PointwiseElpd.Count);
            if (count != expected)
                throw new ArgumentException(
                    $"Models must predict the same data, but '{models[0].Name}' has {expected} observations and '{name}' has {count}.",
                    nameof(models)
                );
        }

        ranked = [.. models.OrderByDescending(model => model.Result.Elpd)];
        Ranking = Array.AsReadOnly(Array.ConvertAll(ranked, model => model.Name));
        findings = new FindingList(
            from model in ranked
            from finding in model.Result.Findings
            select new Finding(finding.Code, finding.Severity, $"{model.Name}: {finding.Message}", finding.Quantities)
        );
    }

    /// <summary>The models' names, the best first.</summary>
    public IReadOnlyList<string> Ranking { get; }

    /// <summary>The findings of each model's cross-validation, with its name before the message.</summary>
    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => findings.IsReliable;

    /// <summary>The messages of the <see cref="Findings"/>, notices included.</summary>
    public IReadOnlyList<string> Warnings => findings.Messages;

    /// <summary>A model's elpd minus the best one's, so zero or negative.</summary>
    /// <exception cref="KeyNotFoundException">There is no model of that name.</exception>
    public double ElpdDifference(string name) => Differences(name).Sum();

    /// <summary>The standard error of <see cref="ElpdDifference"/>, from the differences at each observation.</summary>
    /// <exception cref="KeyNotFoundException">There is no model of that name.</exception>
    public double StandardError(string name) => LooResult.StandardErrorOfSum(Differences(name));

    /// <summary>A table of the models, the best first, then their findings.</summary>
    public override string ToString() =>
        TextTable.Align([
            ["model", "elpd", "difference", "se"],
            .. ranked.Select(model =>
                new[] { model.Name, Fixed(model.Result.Elpd, 1), Fixed(ElpdDifference(model.Name), 1), Fixed(StandardError(model.Name), 1) }
            ),
        ]) + TextTable.Paragraphs(Findings);

    private double[] Differences(string name)
    {
        LooResult result = Array.Find(ranked, model => model.Name == name).Result
            ?? throw new KeyNotFoundException($"The comparison has no model '{name}'. It has: {string.Join(", ", Ranking)}.");
        return [.. result.PointwiseElpd.Zip(ranked[0].Result.PointwiseElpd, (own, best) => own - best)];
    }
}
