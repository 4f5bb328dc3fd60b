namespace FastSampling.Tests.Support;

/// <summary>Finds the repository, and the third-party data sets that are kept outside it.</summary>
internal static class ReferenceData
{
    public static string RepositoryRoot { get; } = FindRoot();

    public static string Folder { get; } =
        Path.GetFullPath(Environment.GetEnvironmentVariable("FASTSAMPLING_REFERENCE_DATA") ?? "../shared", RepositoryRoot);

    public static string? SkipReason { get; } =
        Directory.Exists(Path.Combine(Folder, "posteriors")) ? null : "Set FASTSAMPLING_REFERENCE_DATA to the folder of reference data.";

    public static string PathOf(params string[] parts) => Path.Combine([Folder, .. parts]);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "FastSampling.sln")))
            folder = folder.Parent;
        return folder?.FullName ?? Environment.CurrentDirectory;
    }
}
