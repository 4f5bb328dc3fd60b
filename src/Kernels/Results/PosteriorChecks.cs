namespace FastSampling.Results;

/// <summary>Looks for reasons to doubt a posterior, and words each as what happened and what to do.</summary>
internal static class PosteriorChecks
{
    public static List<string> Run(Posterior posterior) => [.. posterior.Run.Warnings];
}
