namespace FastSampling.Posteriors;

/// <summary>Whether it matters if a hierarchy is written centred or non-centred.</summary>
internal static class Spellings
{
    public static bool Run(Arguments arguments)
    {
        int seeds = arguments.Seeds ?? 5;
        var table = new MarkdownTable("Model", "Centred ESS/s", "Non-centred ESS/s", "Ratio", "Fits with a warning");
        void Compare(string name, Func<bool, IModel> spell)
        {
            StanComparison.Measurement[] centred = StanComparison.Measure(() => spell(true), [], seeds),
                other = StanComparison.Measure(() => spell(false), [], seeds);
            (double first, double second) = (Timing.Median(centred.Select(fit => fit.Rate)), Timing.Median(other.Select(fit => fit.Rate)));
            int warned = centred.Concat(other).Count(fit => fit.Quality.HasWarning);
            table.Row(name, $"{first:N0}", $"{second:N0}", $"{first / second:F2}", $"{warned}/{2 * seeds}");
        }

        foreach (ReferencePosterior reference in ReferencePosterior.HardNames.Select(name => new ReferencePosterior(name)))
        {
            // Both are built beforehand, since only one of the constructors would have to read its data.
            if (reference.CreateNonCentred() is { } rewritten && reference.CreateModel() is var original)
                Compare(reference.Name, centred => centred ? original : rewritten);
        }

        foreach (Hierarchy hierarchy in Hierarchy.All)
            Compare(hierarchy.Name, hierarchy.Spell);
        return true;
    }
}
