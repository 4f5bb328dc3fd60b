namespace FastSampling;

/// <summary>The code of each kind of finding. Programs and stored files hold them, so none may change or be used again.</summary>
/// <remarks>Each has a row in docs/findings.md, which a test checks.</remarks>
internal static class FindingCodes
{
    // Draws of Markov chains.
    public const string Divergences = "divergences";
    public const string HighRHat = "high-r-hat";
    public const string LowEss = "low-ess";
    public const string MaxTreeDepth = "max-tree-depth";
    public const string LowEbfmi = "low-e-bfmi";
    public const string StuckChains = "stuck-chains";
    public const string FrozenUnknown = "frozen-unknown";
    public const string FrozenDiscrete = "frozen-discrete";
    public const string TooFewDraws = "too-few-draws";

    // The course of a run.
    public const string DebugBuild = "debug-build";
    public const string NoGradient = "no-gradient";
    public const string Cancelled = "cancelled";
    public const string TimeLimit = "time-limit";
    public const string MemoryLimit = "memory-limit";
    public const string TargetMissed = "target-missed";
    public const string WarmupUnsettled = "warm-up-unsettled";
    public const string ChainsRestarted = "chains-restarted";
    public const string UncheckedRestart = "unchecked-restart";

    // The shape of the posterior, by any method.
    public const string NotFinite = "not-finite";
    public const string UndefinedDensity = "undefined-density";
    public const string FunnelNeck = "funnel-neck";
    public const string MassAtBound = "mass-at-bound";
    public const string ModeMissed = "mode-missed";
    public const string TooManyModes = "too-many-modes";
    public const string SearchInconclusive = "search-inconclusive";

    // Weighted draws, grids and independent estimates.
    public const string HighParetoK = "high-pareto-k";
    public const string FewEffectiveDraws = "few-effective-draws";
    public const string RareEvent = "rare-event";
    public const string LowAcceptance = "low-acceptance";
    public const string CoarseGrid = "coarse-grid";
    public const string ReplicatesDisagree = "replicates-disagree";
    public const string StartMissesMass = "start-misses-mass";

    // Networks and fields.
    public const string ChainsDisagree = "chains-disagree";
    public const string ShortWarmup = "short-warm-up";
    public const string NearlyDeterministic = "nearly-deterministic";
    public const string ExplanationMissed = "explanation-missed";
    public const string MethodsDisagree = "methods-disagree";

    // Files.
    public const string EncodingGuessed = "encoding-guessed";
    public const string ColumnSkipped = "column-skipped";
    public const string DrawCountDiffers = "draw-count-differs";
    public const string DataFilesDiffer = "data-files-differ";
    public const string Unclassified = "unclassified";

    /// <summary>A notice is about speed, or about something that was put right. All else is a warning.</summary>
    public static FindingSeverity SeverityOf(string code) =>
        code switch
        {
            MaxTreeDepth or DebugBuild or NoGradient or MemoryLimit or LowAcceptance => FindingSeverity.Notice,
            ChainsRestarted or EncodingGuessed or ColumnSkipped => FindingSeverity.Notice,
            _ => FindingSeverity.Warning,
        };
}
