using static FastSampling.FindingCodes;

namespace FastSampling.Results;

/// <summary>Makes findings of the warnings that older checkpoints and CSV files hold as text alone. The text is kept whole.</summary>
internal static class StoredWarnings
{
    /// <summary>
    /// How each message of release 0.1.0 began, and words from its rest. They must not follow later changes of wording.
    /// </summary>
    private static readonly (string Start, string Later, string Code)[] Wordings =
    [
        ("The model was built without optimisation", "", DebugBuild),
        ("Warm-up restarted ", "This needs no action", ChainsRestarted),
        ("Warm-up ended before '", "' had settled.", WarmupUnsettled),
        ("The log density is NaN or infinite at ", "", UndefinedDensity),
        ("The run was cancelled ", "", Cancelled),
        ("The TimeLimit ", "", TimeLimit),
        ("The run ended before its time limit", "", MemoryLimit),
        ("The run stopped at ", "short of the TargetEss", TargetMissed),
        ("The column '", " holds no numbers, so it was left out.", ColumnSkipped),
        ("", " draws, but its comments say ", DrawCountDiffers),
        ("", " is not Unicode, so it was read as Windows-1252.", EncodingGuessed),
    ];

    public static Finding ToFinding(string text)
    {
        foreach ((string start, string later, string code) in Wordings)
        {
            if (!text.StartsWith(start, StringComparison.Ordinal))
                continue;
            int end = text.IndexOf(later, start.Length, StringComparison.Ordinal);
            if (end >= 0)
                return Finding.Of(code, text, code == WarmupUnsettled ? [text[start.Length..end]] : []);
        }

        return Finding.Of(Unclassified, text);
    }
}
