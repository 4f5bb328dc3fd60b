namespace FastSampling;

/// <summary>The plots of a report, each of which can also be saved alone.</summary>
public enum PlotKind
{
    /// <summary>One quantity's draws in order, a line for each chain.</summary>
    Trace,

    /// <summary>Where each chain's draws of one quantity rank among all chains'. Flat when the chains agree.</summary>
    Rank,

    /// <summary>One quantity's distribution, in each chain and overall.</summary>
    Density,

    /// <summary>One quantity's autocorrelation by lag, in each chain and on average.</summary>
    Autocorrelation,

    /// <summary>Two quantities against each other, with divergent draws marked.</summary>
    Pair,

    /// <summary>The log density of each chain, warm-up included. It takes no quantity.</summary>
    LogDensity,

    /// <summary>The distribution of a Hamiltonian method's energy, and of its changes. It takes no quantity.</summary>
    Energy,
}
