namespace FastSampling.Tests.MonteCarlo;

/// <summary>Statistical assertions. The null is always that the method is right.</summary>
internal static class Check
{
    /// <summary>
    /// Within 4.5 standard errors, a false alarm 7 times in a million. A huge error would pass anything, so it is capped too.
    /// </summary>
    public static void Near(double expected, double value, double error, double mostError)
    {
        Assert.InRange(error, 0, mostError);
        Assert.InRange(value, expected - 4.5 * error - 1e-12, expected + 4.5 * error + 1e-12);
    }

    public static void Near(double expected, MonteCarloEstimate estimate, double mostError) =>
        Near(expected, estimate.Value, estimate.Mcse, mostError);

    public static void Near(double expected, WeightedSummary summary, double mostError) =>
        Near(expected, summary.Mean, summary.MeanMcse, mostError);

    public static void Evidence(double expected, EvidenceResult result, double mostError) =>
        Near(expected, result.LogEvidence, result.LogEvidenceMcse, mostError);

    /// <summary>The Dvoretzky-Kiefer-Wolfowitz bound on the empirical CDF, at a false-alarm rate of one in a million.</summary>
    public static void Follows(Func<double, double> cdf, double[] draws)
    {
        double[] sorted = [.. draws.Order()];
        double distance = sorted.Select((x, i) => Math.Abs(cdf(x) - (i + 0.5) / sorted.Length)).Max();
        Assert.InRange(distance, 0, Math.Sqrt(Math.Log(2e6) / (2 * sorted.Length)));
    }

    /// <summary>The number that follows "name = " in an error's message.</summary>
    public static double PointIn(Exception error, string name) =>
        double.Parse(
            System.Text.RegularExpressions.Regex.Match(error.Message, $@"\b{name} = (-?\d+(\.\d+)?(E[-+]\d+)?)").Groups[1].Value,
            System.Globalization.CultureInfo.InvariantCulture
        );

    public static double[] Take(this ExactSampler sampler, int count, string? name = null)
    {
        int width = sampler.Names.Count,
            column = name is null ? 0 : sampler.Names.ToList().IndexOf(name);
        var rows = new double[count * width];
        sampler.Fill(rows);
        return [.. rows.Where((_, cell) => cell % width == column)];
    }
}
