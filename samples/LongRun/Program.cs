// A stochastic volatility model with 1,003 unknowns, run to a target ESS behind a progress bar.
// Ctrl+C ends the run and prints what it has so far.
using FastSampling;
using FastSampling.Distributions;
using Spectre.Console;

var random = new XoshiroRandom(1);
double[] returns = new double[1000];
double logVariance = -1;
for (int t = 0; t < returns.Length; t++)
{
    logVariance = new Normal(-1 + 0.95 * (logVariance + 1), 0.25).Sample(random);
    returns[t] = new Normal(0, Math.Exp(logVariance / 2)).Sample(random);
}

using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

Posterior posterior = await AnsiConsole
    .Progress()
    .StartAsync(display =>
        new Models.VolatilityModel(returns).SampleAsync(
            new()
            {
                Seed = 1,
                TargetEss = 4000,
                Keep = ["level", "persistence", "shock"],
                CancellationToken = stop.Token,
                Progress = new Bars(display),
            }
        )
    );

Console.WriteLine("The data were simulated with level -1, persistence 0.95 and shock 0.25.");
Console.WriteLine(posterior);

internal sealed class Bars(ProgressContext display) : IProgress<SampleProgress>
{
    private readonly ProgressTask warmup = display.AddTask("Warm-up", maxValue: 1);
    private readonly ProgressTask sampling = display.AddTask("Sampling", maxValue: 1);

    public void Report(SampleProgress value)
    {
        (value.Phase == SamplePhase.Warmup ? warmup : sampling).Value = value.Fraction;
        if (value is { Phase: SamplePhase.Sampling, TimeLeft: { } left })
            sampling.Description = $"Sampling, {left.TotalSeconds:F0} s left, {value.Divergences} divergences";
    }
}

internal static partial class Models
{
    [LogDensity]
    public static double Volatility(
        [Data] double[] returns,
        double level,
        [Bounded(-1, 1)] double persistence,
        [Positive] double shock,
        [Size(nameof(returns))] ReadOnlySpan<double> z
    )
    {
        double lp = Normal.LogPdf(level, 0, 3) + Beta.LogPdf((persistence + 1) / 2, 20, 1.5) + Normal.LogPdf(shock, 0, 1);
        double deviation = 0;
        for (int t = 0; t < returns.Length; t++)
        {
            deviation = persistence * deviation + shock * z[t];
            lp += Normal.LogPdf(z[t], 0, 1) + Normal.LogPdf(returns[t], 0, Math.Exp((level + deviation) / 2));
        }

        return lp;
    }
}
