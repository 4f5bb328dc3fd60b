using FastSampling.Posteriors;
using FastSampling.Tests.Support;

if (Arguments.Parse(args, out string? error) is not { } arguments)
{
    Console.Error.WriteLine($"{error}\n\n{Arguments.Usage}".TrimStart());
    return error is null ? 0 : 2;
}

if (ReferenceData.SkipReason is { } missing && arguments.Command is not ("cold-start" or "refit" or "targets"))
{
    Console.Error.WriteLine(missing);
    return 2;
}

bool passed = arguments.Command switch
{
    "seeds" => SeedSweep.Run(arguments),
    "spellings" => Spellings.Run(arguments),
    "targets" => TargetSweep.Run(arguments),
    "widths" => Hardware.Widths(arguments),
    "rates" => Hardware.Rates(arguments),
    "threads" => Hardware.Threads(arguments),
    "scaling" => Scaling.Run(),
    "cold-start" => ColdStart.Run(),
    "refit" => RefitLatency.Run(),
    _ => StanComparison.Run(arguments),
};
return passed ? 0 : 1;
