using System.Globalization;

namespace FastSampling.Results.Stan;

/// <summary>The settings that a Stan CSV file states in its comments, under CmdStan's names or rstan's.</summary>
internal sealed class StanComments
{
    public const int FormatVersion = 2;
    public const string UnnamedModel = "unnamed";

    /// <summary>The comment that lists the sampler's columns which hold zeros only because other readers need them.</summary>
    public const string PlaceholdersKey = "fastsampling_placeholders";

    private readonly Dictionary<string, string> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly StanFindings findings = new();
    private readonly List<double> warmupLogDensity = [];
    private readonly StanLabels labels = new();
    private readonly Dictionary<string, string> flatNames = [];
    private string? dataFile;
    private bool isInDataSection;
    private double warmupSeconds,
        samplingSeconds;

    /// <summary>How many rows came before the comment that ends the warm-up, if there is one.</summary>
    private int? adaptedAt;

    public bool HasClosingLines { get; private set; }

    /// <summary>The version of our own comments, or null in a file from elsewhere.</summary>
    public int? Format => Whole("fastsampling_format");

    /// <summary>Whether the comments so far are those of Stan or of this library.</summary>
    public bool AreStans => Text("stan_version_major") is not null;

    /// <summary>CmdStan's name for what wrote the file, if it was not a sampler. rstan states only the algorithm.</summary>
    public string? OtherMethod =>
        (Text("method")?.ToLowerInvariant(), Text("algorithm")?.ToLowerInvariant()) switch
        {
            (("optimize" or "variational" or "pathfinder" or "laplace") and var method, _) => method,
            (("generate_quantities" or "log_prob" or "diagnose") and var method, _) => method,
            (_, "meanfield" or "fullrank") => "variational",
            (_, "lbfgs" or "bfgs" or "newton") => "optimize",
            _ => null,
        };

    /// <summary>Whether the sampler's columns are only placeholders.</summary>
    private bool HasNoSampler => "fixed_param".Equals(Text("algorithm"), StringComparison.OrdinalIgnoreCase);

    public int? ExpectedDraws => (Whole("num_samples") ?? Whole("iter") - Warmup) is >= 0 and int iterations ? Thinned(iterations) : null;

    public int WarmupRows => adaptedAt ?? (Text("save_warmup") is "1" or "true" && !HasNoSampler ? Thinned(Warmup) : 0);

    private int Warmup => Whole("num_warmup") ?? Whole("warmup") ?? 0;

    private int Thin => Math.Max(Whole("thin") ?? 1, 1);

    /// <summary>Percent-encodes what would end a comment, or split it in a spreadsheet.</summary>
    public static string Escape(string text) =>
        string.Concat(
            text.Select(character =>
                character is '%' or '"' or '=' or < ' ' || CsvCells.Delimiters.Contains(character)
                    ? $"%{(int)character:X2}"
                    : character.ToString()
            )
        );

    /// <summary>Our name for the quantity in a column.</summary>
    public string NameOf(string heading) => flatNames.GetValueOrDefault(heading) ?? StanNames.FromStan(heading);

    public bool IsPlaceholder(DrawStatistic statistic) =>
        HasNoSampler || (Text(PlaceholdersKey)?.Split(' ').Contains(StanNames.Statistics[(int)statistic]) ?? false);

    /// <summary>Takes in a line if it is a comment. A spreadsheet may have quoted it, and padded it with delimiters.</summary>
    public bool TryAdd(string line, int rows)
    {
        ReadOnlySpan<char> text = line.AsSpan().TrimStart().TrimStart("\" " + CsvCells.Delimiters);
        if (text is not ['#', ..] || IsSpreadsheetError(text))
            return false;
        text = text.TrimStart('#').TrimEnd("\" \u00A0" + CsvCells.Delimiters).Trim();

        if (text.StartsWith("Adaptation terminated", StringComparison.OrdinalIgnoreCase))
            adaptedAt ??= rows;
        else if (text.EndsWith("seconds (Warm-up)"))
            warmupSeconds = Seconds(text);
        else if (text.EndsWith("seconds (Sampling)"))
            (samplingSeconds, HasClosingLines) = (Seconds(text), true);
        else if (text.IndexOf('=') is > 0 and int equals)
            Set(text[..equals].Trim().ToString(), text[(equals + 1)..].ToString().Replace("(Default)", "").Trim());

        // CmdStan's output section has a setting of the same name as the one that follows this heading.
        isInDataSection = text.Equals("data", StringComparison.OrdinalIgnoreCase);
        return true;
    }

    /// <summary>Describes the run, given the log density in any warm-up rows and the reader's own findings.</summary>
    public RunInfo ToRun(double[] savedWarmup, List<Finding> readerFindings) =>
        new()
        {
            ModelName = Text("model") is { } name and not UnnamedModel ? Uri.UnescapeDataString(name) : null,
            CodeHash = Hash("fastsampling_code"),
            DataHash = Hash("fastsampling_data"),
            DataFile = dataFile,
            Method = Format is not null
                ? (Text("fastsampling_method") is { } method ? Uri.UnescapeDataString(method) : null)
                : StanMethod(),
            Seed = long.TryParse(Text("seed"), NumberStyles.Integer, CultureInfo.InvariantCulture, out long seed) ? seed : null,
            FirstChain = Math.Max((Whole("id") ?? Whole("chain_id") ?? 1) - 1, 0),
            MaxDepth = IsPlaceholder(DrawStatistic.TreeDepth) ? 0 : Whole("max_depth") ?? Whole("max_treedepth") ?? 0,
            Labels = labels.ToArray(),
            Thin = Thin,
            Warmup = Warmup,
            WarmupLogDensity =
                savedWarmup.Length > 0 ? [savedWarmup]
                : warmupLogDensity.Count > 0
                    ?
                    [
                        [.. warmupLogDensity],
                    ]
                : null,
            WarmupSeconds = warmupSeconds,
            SamplingSeconds = samplingSeconds,
            Findings = [.. findings.All, .. readerFindings],
        };

    // Such as #NAME? or #N/A, which a first cell may have become.
    private static bool IsSpreadsheetError(ReadOnlySpan<char> text) =>
        (text.IndexOfAny(CsvCells.Delimiters) is > 0 and int end ? text[..end] : text).TrimEnd('"')
            is "#N/A"
                or ['#', >= 'A' and <= 'Z', >= 'A' and <= 'Z', .., '?' or '!'];

    private static double Seconds(ReadOnlySpan<char> text) =>
        Number(text.ToString().Split([' ', ':'], StringSplitOptions.RemoveEmptyEntries) is [.., var number, _, _] ? number : "", 0);

    private static double Number(string text, double otherwise) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : otherwise;

    private void Set(string key, string value)
    {
        if (key == StanFindings.KindKey)
            findings.AddKind(value);
        else if (key == StanFindings.MessageKey)
            findings.AddMessage(value);
        else if (key == StanHeadings.Key && value.Split(' ') is [var heading, { Length: > 0 } name])
            flatNames[Uri.UnescapeDataString(heading)] = Uri.UnescapeDataString(name);
        else if (isInDataSection && key.Equals("file", StringComparison.OrdinalIgnoreCase) && value.Length > 0)
            dataFile = value;
        else if (key == StanLabels.Key)
            labels.Add(value);
        else if (key == "fastsampling_warmup_lp")
            warmupLogDensity.AddRange(value.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(number => Number(number, double.NaN)));
        else if (value.Length > 0)
            settings.TryAdd(key, value);
    }

    private string? StanMethod() =>
        (Text("engine") ?? Text("sampler_t")?.Split('(')[0])?.ToLowerInvariant() switch
        {
            "nuts" => "nuts",
            "static" or "hmc" => "hmc",
            _ => null,
        };

    private int Thinned(int iterations) => (int)((iterations + (long)Thin - 1) / Thin);

    private string? Text(string key) => settings.GetValueOrDefault(key);

    private int? Whole(string key) =>
        int.TryParse(Text(key), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    private ulong Hash(string key) =>
        ulong.TryParse(Text(key), NumberStyles.HexNumber, CultureInfo.InvariantCulture, out ulong hash) ? hash : 0;
}
