// Prints the marginals of a Bayesian network, given some observed nodes. They are exact if the memory budget allows.
using System.Globalization;
using FastSampling.Graphical;

const string Usage =
    "Usage: NetworkQuery [FILE.bif] [NODE=STATE ...] [--method NAME] [--memory BYTES] [--samples N] [--seed N]\n"
    + "Methods: Automatic (the default), Exact, MiniBucket, LikelihoodWeighting, LogicSampling, Gibbs";

if (args is ["--help" or "-h"])
{
    Console.WriteLine(Usage);
    return 0;
}

try
{
    string? path = null;
    var evidence = new Dictionary<string, string>();
    var options = new QueryOptions { Seed = 1 };
    var rest = new Queue<string>(args);
    while (rest.TryDequeue(out string? argument))
    {
        if (argument.StartsWith("--", StringComparison.Ordinal))
        {
            options = WithOption(options, argument, rest.TryDequeue(out string? value) ? value : "");
        }
        else if (!File.Exists(argument) && argument.Split('=', 2) is [string node, string state])
        {
            if (!evidence.TryAdd(node, state))
                throw new ArgumentException($"Node '{node}' is observed twice.");
        }
        else
        {
            path = path is null ? argument : throw new ArgumentException($"'{argument}' is not of the form NODE=STATE.\n{Usage}");
        }
    }

    if (path is null && evidence.Count == 0)
        evidence = new() { ["loaf"] = "flat", ["crust"] = "brown" };
    var network = BayesianNetwork.ReadBif(path ?? Path.Combine(AppContext.BaseDirectory, "bakery.bif"));
    QueryResult result = network.Query(evidence, options);
    Console.WriteLine($"Evidence: {string.Join(", ", evidence.Select(pair => $"{pair.Key}={pair.Value}").DefaultIfEmpty("none"))}");
    Console.WriteLine(result);
    return 0;
}
catch (Exception exception)
    when (exception is ArgumentException or BifFormatException or IOException or UnauthorizedAccessException or InvalidOperationException)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}

static QueryOptions WithOption(QueryOptions options, string name, string value) =>
    name switch
    {
        "--method" when Enum.TryParse(value, ignoreCase: true, out QueryMethod method) => options with { Method = method },
        "--memory" when long.TryParse(value, CultureInfo.InvariantCulture, out long bytes) => options with { MemoryBudget = bytes },
        "--samples" when long.TryParse(value, CultureInfo.InvariantCulture, out long samples) => options with { Draws = samples },
        "--seed" when long.TryParse(value, CultureInfo.InvariantCulture, out long seed) => options with { Seed = seed },
        _ => throw new ArgumentException($"Cannot read the option '{name} {value}'.\n{Usage}"),
    };
