using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using FastSampling.Tests.Support;

namespace FastSampling.Posteriors;

/// <summary>ESS per second on one core at default options, beside Stan's.</summary>
internal static class StanComparison
{
    public static bool Run(Arguments arguments)
    {
        int seeds = arguments.Seeds ?? 3;
        bool allRight = true;
        List<(double Default, double Best)> ratios = [];
        string[] stanHeadings = arguments.WithStan ? ["Stan diagonal", "Stan dense", "Times the better"] : [];
        var table = new MarkdownTable(["Posterior", "ms", "ESS", "Gradients a draw", "ESS/s", "Right", .. stanHeadings]);
        foreach (ReferencePosterior reference in arguments.Posteriors.Select(name => new ReferencePosterior(name)))
        {
            Measurement[] fits = Measure(reference, seeds);
            double rate = Timing.Median(fits.Select(fit => fit.Rate));
            int right = fits.Count(fit => reference.IsRight(fit.Quality));
            allRight &= right == seeds;
            List<string> row =
            [
                reference.Name,
                $"{1000 * Timing.Median(fits.Select(fit => fit.Seconds)):F1}",
                $"{Timing.Median(fits.Select(fit => fit.Quality.Ess)):N0}",
                $"{Timing.Median(fits.Select(fit => fit.Gradients)):F1}",
                $"{rate:N0}",
                $"{right}/{seeds}",
            ];
            if (arguments.WithStan)
            {
                if (Stan(reference, arguments.StanSeeds ?? seeds) is not [double diagonal, .. var others])
                    return false;
                double dense = others is [double found] ? found : double.NaN,
                    better = double.MaxNumber(diagonal, dense);
                if (!double.IsNaN(better))
                    ratios.Add((rate / diagonal, rate / better));
                row.AddRange(Shown(diagonal), Shown(dense), Shown(rate / better));
            }

            table.Row([.. row]);
        }

        if (ratios.Count > 0)
        {
            Console.WriteLine(
                $"\nGeometric mean: {Timing.GeometricMean(ratios.Select(ratio => ratio.Best)):N0} times the better of Stan's metrics "
                    + $"(least {ratios.Min(ratio => ratio.Best):N0}), "
                    + $"and {Timing.GeometricMean(ratios.Select(ratio => ratio.Default)):N0} times its default."
            );
        }

        return allRight;
    }

    /// <summary>Fits a posterior's model, or another with the same quantities.</summary>
    public static Measurement[] Measure(ReferencePosterior reference, int seeds, Func<IModel>? create = null) =>
        Measure(create ?? reference.CreateModel, reference.Moments, seeds);

    public static Measurement[] Measure(Func<IModel> create, ReferenceMoments[] moments, int seeds)
    {
        Timing.WarmJit(create);
        var fits = Enumerable.Range(1, seeds).Select(seed => Timing.Fit(create, new() { Seed = seed, Threads = 1 })).ToList();
        return
        [
            .. fits.Select(fit => new Measurement(
                fit.Seconds,
                FitQuality.Of(fit.Posterior, moments),
                Enumerable
                    .Range(0, fit.Posterior.Chains)
                    .Average(chain => fit.Posterior.Statistic(DrawStatistic.LeapfrogSteps, chain).ToArray().Average())
            )),
        ];
    }

    private static string Shown(double rate) =>
        double.IsNaN(rate) ? ""
        : rate < 10 ? $"{rate:G2}"
        : $"{rate:N0}";

    /// <summary>
    /// Stan's ESS per second with its diagonal metric and, for an easy posterior, its dense one. Empty if it cannot be run.
    /// </summary>
    private static double[] Stan(ReferencePosterior reference, int seeds)
    {
        string[] metrics = reference.IsHard ? ["diag_e"] : ["diag_e", "dense_e"];
        string script = Path.Combine(ReferenceData.RepositoryRoot, "benchmarks", "Posteriors", "Stan", "peer.R");
        try
        {
            return
            [
                .. Timing
                    .Output(
                        new ProcessStartInfo("Rscript", [script, reference.Name, reference.DataPath, $"{seeds}", string.Join(',', metrics)])
                    )
                    .TakeLast(metrics.Length)
                    .Select(line => double.Parse(line.Split(',')[3], CultureInfo.InvariantCulture)),
            ];
        }
        catch (Exception exception) when (exception is Win32Exception or InvalidOperationException)
        {
            Console.Error.WriteLine(
                $"Stan could not be run: {exception.Message} Install the packages that {script} lists, or pass --ours."
            );
            return [];
        }
    }

    internal sealed record Measurement(double Seconds, FitQuality Quality, double Gradients)
    {
        public double Rate => Quality.Ess / Seconds;
    }
}
