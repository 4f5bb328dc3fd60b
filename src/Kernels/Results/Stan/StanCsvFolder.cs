using FastSampling.Text;

namespace FastSampling.Results.Stan;

/// <summary>Maps the chains of a posterior to files, and back.</summary>
internal static class StanCsvFolder
{
    public static void Write(Posterior posterior, string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        var writer = new StanCsvWriter(posterior);
        Directory.CreateDirectory(folder);
        for (int chain = 0; chain < posterior.Chains; chain++)
        {
            string path = Path.Combine(folder, $"chain-{posterior.NumberOf(chain) + 1L}.csv");
            TextFile.Replace(path, text => writer.Write(text, chain));
        }
    }

    public static Posterior Read(string[] paths)
    {
        ArgumentNullException.ThrowIfNull(paths);
        if (paths.Length == 0 || paths.Any(string.IsNullOrWhiteSpace))
            throw new ArgumentException("Give at least one file or folder, and no blank path.", nameof(paths));

        var files = new List<string>();
        var chains = new List<Posterior>();
        foreach (string path in paths)
        {
            string[] found = FilesAt(path);
            Posterior[] read = [.. found.Select(StanCsvReader.Read)];
            CheckOneRun(found, read);
            files.AddRange(found);
            chains.AddRange(read);
        }

        Posterior[] parts = [.. chains];
        return PosteriorMerger.Conflict(parts, part => files[part]) is { } conflict
            ? throw new InvalidDataException(conflict)
            : PosteriorMerger.Merge(parts);
    }

    private static string[] FilesAt(string path)
    {
        if (!Directory.Exists(path))
            return File.Exists(path) ? [path] : throw new FileNotFoundException($"There is no file or folder {path}.", path);

        // Spreadsheets and macOS leave lock files and metadata beside the real files. By length first, chain-2 precedes chain-10.
        string[] files =
        [
            .. Directory
                .EnumerateFiles(path)
                .Where(file =>
                    file.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) && Path.GetFileName(file) is not (['.', ..] or ['~', '$', ..])
                )
                .OrderBy(file => file.Length)
                .ThenBy(file => file, StringComparer.Ordinal),
        ];
        return files.Length > 0 ? files : throw new FileNotFoundException($"The folder {path} has no .csv file.", path);
    }

    /// <summary>A run of few chains, written over one of many, leaves the old run's last files in the folder.</summary>
    private static void CheckOneRun(string[] files, Posterior[] chains)
    {
        int first = Array.FindIndex(chains, chain => chain.Run.CodeHash != 0);
        int other = Array.FindIndex(chains, chain => chain.Run.CodeHash != 0 && chain.Seed != chains[first].Seed);
        if (other >= 0)
        {
            throw new InvalidDataException(
                $"{files[first]} and {files[other]} have different seeds, so one may be left from an earlier run. "
                    + "Remove the old files, or name each file to read them together."
            );
        }
    }
}
