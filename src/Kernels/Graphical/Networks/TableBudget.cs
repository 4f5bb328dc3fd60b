using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>A memory budget, as the table entries that each method may work through.</summary>
internal readonly record struct TableBudget(long Bytes)
{
    public const long DefaultBytes = 1L << 30;

    /// <summary>
    /// A clique stores a message and a posterior for each row, or a message and thresholds to draw from. A row has two entries or more.
    /// </summary>
    private const int BytesPerEntry = sizeof(double);

    /// <summary>A mini-bucket also stores its conditionals, and a shift with its posterior. Two orders are compared.</summary>
    private const int BytesPerMiniBucketEntry = 32;

    /// <summary>Keeps every table within the length of an array.</summary>
    private const double MostEntries = 2e9;

    /// <summary>These keep the preparation of a sampler to about the time of its draws. Mini-buckets are passed over many times.</summary>
    private const int MostBlockEntries = 1 << 23,
        MostMiniBucketEntries = 1 << 22;

    /// <summary>For exact inference and exact draws.</summary>
    public double Entries => Math.Min(Bytes / BytesPerEntry, MostEntries);

    /// <summary>For Gibbs blocks, and for the check on likelihood weighting.</summary>
    public double BlockEntries => Math.Min(Entries, MostBlockEntries);

    public double MiniBucketEntries => Math.Min(Bytes / BytesPerMiniBucketEntry, MostMiniBucketEntries);

    /// <summary>A sentence on a junction tree that does not fit. It suggests a larger budget only if one would do.</summary>
    public string DescribeNeed(double entries) =>
        entries <= MostEntries
            ? Invariant($"Exact inference needs a MemoryBudget of {entries * BytesPerEntry:N0} bytes, but it is {Bytes:N0}.")
            : Invariant($"Exact inference needs over {MostEntries:N0} table entries, which is too many for any MemoryBudget.");
}
