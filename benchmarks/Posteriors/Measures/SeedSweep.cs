namespace FastSampling.Posteriors;

/// <summary>Whether warm-up converges on every seed.</summary>
internal static class SeedSweep
{
    public static bool Run(Arguments arguments)
    {
        int seeds = arguments.Seeds ?? 20;
        bool allConverged = true;
        var table = new MarkdownTable(
            "Posterior",
            "Converged",
            "Right",
            "Largest R-hat",
            "Least ESS",
            "Largest error",
            "Runs with divergences",
            "Runs with restarts"
        );
        foreach (ReferencePosterior reference in arguments.Posteriors.Select(name => new ReferencePosterior(name)))
        {
            IModel model = reference.CreateModel();
            var fits = Enumerable
                .Range(1, seeds)
                .Select(seed => model.Sample(new() { Seed = seed }))
                .Select(posterior =>
                    (
                        Quality: FitQuality.Of(posterior, reference.Moments),
                        Diverged: posterior.Divergences > 0,
                        Restarted: posterior.Warnings.Any(warning => warning.Contains("restarted", StringComparison.Ordinal))
                    )
                )
                .ToList();

            // Among thousands of moments, a few pass 4 standard errors by chance. One in 500 million passes 6.
            allConverged &= fits.All(fit => fit.Quality.HasConverged && fit.Quality.LargestError < 6);
            table.Row(
                reference.Name,
                $"{fits.Count(fit => fit.Quality.HasConverged)}",
                $"{fits.Count(fit => reference.IsRight(fit.Quality))}",
                $"{fits.Max(fit => fit.Quality.RHat):F4}",
                $"{fits.Min(fit => fit.Quality.Ess):N0}",
                $"{fits.Max(fit => fit.Quality.LargestError):F1}",
                $"{fits.Count(fit => fit.Diverged)}",
                $"{fits.Count(fit => fit.Restarted)}"
            );
        }

        return allConverged;
    }
}
