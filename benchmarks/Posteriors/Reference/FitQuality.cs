namespace FastSampling.Posteriors;

/// <summary>A quantity's true mean and standard deviation, with their own standard errors if they come from draws.</summary>
/// <remarks>A standard deviation whose error is not known is not compared.</remarks>
internal sealed record ReferenceMoments(string Name, double Mean, double StandardDeviation, double MeanMcse = 0, double? DeviationMcse = 0);

/// <summary>How a fit compares with the truth.</summary>
/// <param name="LargestError">
/// The largest error in a mean or standard deviation, in standard errors of ours and the reference combined.
/// </param>
/// <param name="Worst">Which moment that is.</param>
/// <param name="RHat">The largest R-hat.</param>
/// <param name="Ess">The smallest bulk or tail ESS.</param>
/// <param name="HasWarning">Whether the fit has any.</param>
internal sealed record FitQuality(double LargestError, string Worst, double RHat, double Ess, bool HasWarning)
{
    public bool HasConverged => RHat <= 1.01 && Ess >= 1000;

    public bool IsRight => HasConverged && LargestError <= 4;

    /// <summary>The rule for the hard posteriors, which have more quantities.</summary>
    public bool IsRightIfHard => HasConverged && !HasWarning && LargestError <= 4.5;

    public static FitQuality Of(Posterior posterior, IEnumerable<ReferenceMoments> truth)
    {
        (double error, string worst) = truth
            .SelectMany(moments => Errors(posterior, moments))
            .DefaultIfEmpty((Error: 0, What: ""))
            .MaxBy(pair => double.IsNaN(pair.Error) ? double.PositiveInfinity : pair.Error);
        return new FitQuality(
            error,
            worst,
            posterior.Names.Select(name => posterior[name].RHat).Aggregate(Math.Max),
            SmallestEss(posterior),
            posterior.Warnings.Count > 0
        );
    }

    /// <summary>A constant, such as the first element of a Cholesky factor, has no ESS and does not count.</summary>
    public static double SmallestEss(Posterior posterior) =>
        posterior.Names.Select(name => double.MinNumber(posterior[name].BulkEss, posterior[name].TailEss)).Aggregate(double.MinNumber);

    private static (double Error, string What)[] Errors(Posterior posterior, ReferenceMoments truth)
    {
        // The variance is the mean of the squared deviations, and the delta method carries its MCSE to the standard deviation.
        QuantitySummary ours = posterior[truth.Name];
        double[][] squares =
        [
            .. Enumerable
                .Range(0, posterior.Chains)
                .Select(chain => Array.ConvertAll(posterior.Draws(truth.Name, chain).ToArray(), x => (x - ours.Mean) * (x - ours.Mean))),
        ];
        double deviationMcse = ChainDiagnostics.Summarize(squares).MeanMcse / (2 * ours.StandardDeviation);
        return
        [
            (Math.Abs(ours.Mean - truth.Mean) / double.Hypot(ours.MeanMcse, truth.MeanMcse), $"mean of {truth.Name}"),
            (
                truth.DeviationMcse is double known
                    ? Math.Abs(ours.StandardDeviation - truth.StandardDeviation) / double.Hypot(deviationMcse, known)
                    : 0,
                $"sd of {truth.Name}"
            ),
        ];
    }
}
