namespace FastSampling.Testing;

/// <summary>How hard a <see cref="KernelCheck"/> looks. A check runs on one thread.</summary>
public sealed record CheckOptions : MonteCarloOptions
{
    private const int MaxTrials = 10_000_000;

    /// <summary>
    /// The number of independent trials, from 100 to 10,000,000. Four times as many find a fault half the size.
    /// The default is 20,000, or 200 for <see cref="KernelCheck.Calibration"/>, where each trial is a whole fit.
    /// </summary>
    public int? Trials { get; init; }

    /// <summary>How many times the kernel is applied in each trial. More steps let a small bias build up. The default is 1.</summary>
    public int Steps { get; init; } = 1;

    /// <summary>The most probability with which a correct kernel may fail. The default is one in a million.</summary>
    public double FalseAlarmRate { get; init; } = 1e-6;

    /// <summary>Validates the options and fills in the seed and the number of trials.</summary>
    internal static CheckOptions Resolve(CheckOptions? options, int defaultTrials = 20_000)
    {
        options ??= new();
        if (options.Trials is < 100 or > MaxTrials)
            throw new ArgumentOutOfRangeException(nameof(options), options.Trials, "Trials must be from 100 to 10,000,000.");
        if (options.Steps < 1)
            throw new ArgumentOutOfRangeException(nameof(options), options.Steps, "Steps must be at least 1.");
        if (!(options.FalseAlarmRate is > 0 and < 1))
            throw new ArgumentOutOfRangeException(
                nameof(options),
                options.FalseAlarmRate,
                "FalseAlarmRate must lie strictly between 0 and 1."
            );
        return options with { Seed = options.Begin(), Trials = options.Trials ?? defaultTrials };
    }
}
