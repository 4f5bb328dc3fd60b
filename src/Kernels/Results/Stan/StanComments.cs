using System.Globalization;

namespace FastSampling.Results.Stan;

/// <summary>The settings that a Stan CSV file states in its comments, under CmdStan's names or rstan's.</summary>
internal sealed class StanComments
{
    public const int FormatVersion = 1;
    public const string UnnamedModel = "unnamed";

    private readonly Dictionary<string, string> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> warnings = [];
    private readonly List<double> warmupLogDensity = [];
    private readonly StanLabels labels = new();
    private double warmupSeconds,
        samplingSeconds;

    /// <summary>How many rows came before the comment that ends the warm-up, if there is one.</summary>
    private int? adaptedAt;

    public bool HasClosingLines { get; private set; }

    /// <summary>The version of our own comments, or null in a file from elsewhere.</summary>
    public int? Format => Whole("fastsampling_format");

    /// <summary>CmdStan's name for what wrote the file, if it was not a sampler.</summary>
    public string? OtherMethod => Text("method") is "optimize" or "variational" or "pathfinder" or "laplace" ? Text("method") : null;

    /// <summary>Whether the sampler's columns are only placeholders.</summary>
    public bool HasNoSampler => "fixed_param".Equals(Text("algorithm"), StringComparison.OrdinalIgnoreCase);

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
        return true;
    }

    /// <summary>Describes the run, given the log density in any warm-up rows and the reader's own warnings.</summary>
    public RunInfo ToRun(double[] savedWarmup, List<string> readerWarnings) =>
        new()
        {
            ModelName = Text("model") is { } name and not UnnamedModel ? Uri.UnescapeDataString(name) : null,
            CodeHash = Hash("fastsampling_code"),
            DataHash = Hash("fastsampling_data"),
            Method = Format is not null
                ? (Text("fastsampling_method") is { } method ? Uri.UnescapeDataString(method) : null)
                : StanMethod(),
            Seed = long.TryParse(Text("seed"), NumberStyles.Integer, CultureInfo.InvariantCulture, out long seed) ? seed : null,
            FirstChain = Math.Max((Whole("id") ?? Whole("chain_id") ?? 1) - 1, 0),
            MaxDepth = Whole("max_depth") ?? Whole("max_treedepth") ?? 0,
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
            Warnings = [.. warnings, .. readerWarnings],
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
        if (key == "fastsampling_warning")
            warnings.Add(Uri.UnescapeDataString(value));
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
