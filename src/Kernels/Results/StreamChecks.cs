using FastSampling.Models;
using static System.FormattableString;
using static FastSampling.Results.PosteriorChecks;

namespace FastSampling.Results;

/// <summary>Those of the <see cref="PosteriorChecks"/> that need only summaries, for a run whose draws were not kept.</summary>
internal static class StreamChecks
{
    public static IEnumerable<Finding> Run(StreamedQuantity[] quantities, long drawsPerChain, ModelLayout layout)
    {
        if (drawsPerChain < FewestDraws)
            yield return TooShort((int)drawsPerChain);
        else if (NamesOf(quantities.Where(one => one.StandardDeviation == 0 && MustMove(layout, one.Name))) is [_, ..] frozen)
            yield return Frozen(frozen);

        if (NamesOf(quantities.Where(one => !double.IsFinite(one.Mean))) is [var first, ..] broken)
            yield return Finding.Of(
                FindingCodes.NotFinite,
                $"Some draws of '{first}' are not finite. Check how the model computes it.",
                broken
            );

        StreamedQuantity[] disagreeing = [.. quantities.Where(one => one.RHat > MaxRHat).OrderByDescending(one => one.RHat)];
        if (disagreeing is [var worst, ..])
        {
            string message =
                $"The chains disagree: '{worst.Name}' has an R-hat of {SummaryTable.RHat(worst.RHat)}, above 1.01. "
                + "Run for longer, and look for several modes.";
            yield return Finding.Of(FindingCodes.HighRHat, message, NamesOf(disagreeing));
        }

        StreamedQuantity[] slow = [.. quantities.Where(one => one.MeanEss < MinEss).OrderBy(one => one.MeanEss)];
        if (slow is [var slowest, ..])
        {
            string message = Invariant($"The mean of '{slowest.Name}' rests on only {slowest.MeanEss:N0} effective draws. Run for longer.");
            yield return Finding.Of(FindingCodes.LowEss, message, NamesOf(slow));
        }
    }

    private static string[] NamesOf(IEnumerable<StreamedQuantity> quantities) => [.. quantities.Select(one => one.Name)];
}
