using FastSampling;
using FastSampling.Distributions;

// The estimated effect of coaching on test scores in eight schools, with its standard error (Rubin 1981).
double[] y = [28, 8, -3, 7, -1, 1, 18, 12];
double[] sigma = [15, 10, 16, 11, 9, 11, 10, 18];

var model = new Models.EightSchoolsModel(y, sigma);
Posterior posterior = model.Sample(new() { Seed = 1 });
Console.WriteLine(posterior);

string report = Path.GetFullPath(args.Length > 0 ? args[0] : "eight-schools.html");
posterior.WriteReport(report);
Console.WriteLine($"{Environment.NewLine}Plots are in {report}");

internal static partial class Models
{
    [LogDensity]
    public static double EightSchools(
        [Data] double[] y,
        [Data] double[] sigma,
        double mu,
        [Positive] double tau,
        [Size(nameof(y))] ReadOnlySpan<double> z,
        [Size(nameof(y))] Span<double> theta
    )
    {
        double lp = Normal.LogPdf(mu, 0, 5) + Cauchy.LogPdf(tau, 0, 5);
        for (int j = 0; j < y.Length; j++)
        {
            theta[j] = mu + tau * z[j];
            lp += Normal.LogPdf(z[j], 0, 1) + Normal.LogPdf(y[j], theta[j], sigma[j]);
        }

        return lp;
    }
}
