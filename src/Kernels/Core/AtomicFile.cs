using System.Runtime.Versioning;

namespace FastSampling;

/// <summary>
/// Replaces a file by writing beside it and renaming, so that the path always holds a whole one, old or new. A symbolic link is followed
/// and stays a link, and on Unix the file keeps its mode.
/// </summary>
internal static class AtomicFile
{
    // A virus scanner, or a reader that shares nothing, seldom holds a file for a second.
    private const int MostAttempts = 20,
        PauseMilliseconds = 50;

    /// <param name="path">The file, which need not exist.</param>
    /// <param name="partialPathOf">Where to write first, in the same folder, given the full path of the file to replace.</param>
    /// <param name="write">Writes the contents, and leaves the stream open.</param>
    public static void Replace(string path, Func<string, string> partialPathOf, Action<FileStream> write)
    {
        var named = new FileInfo(path);
        string target = named.LinkTarget is null ? named.FullName : named.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string partial = partialPathOf(target);

        // If it cannot be opened it may be another writer's, and is not ours to delete.
        FileStream file = Create(partial, target);
        try
        {
            using (file)
            {
                write(file);
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    SetMode(file, File.GetUnixFileMode(target));
            }

            if (OperatingSystem.IsWindows())
                Retry(() => MoveOverOpenFile(partial, target));
            else
                File.Move(partial, target, overwrite: true);
        }
        catch when (File.Exists(partial))
        {
            File.Delete(partial);
            throw;
        }
    }

    /// <summary>Repeats a step while it fails as one does on a file that is in use, for about a second.</summary>
    internal static void Retry(Action step)
    {
        for (int attempt = 1; attempt < MostAttempts; attempt++)
        {
            try
            {
                step();
                return;
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                Thread.Sleep(PauseMilliseconds);
            }
        }

        step();
    }

    /// <summary>No more users can read it than could read the old file. Its owner can write, to reuse one left by a crash.</summary>
    private static FileStream Create(string partial, string target)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.Create,
            Access = FileAccess.Write,
            Share = FileShare.None,
        };
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            options.UnixCreateMode = File.GetUnixFileMode(target) | UnixFileMode.UserWrite;
        return new FileStream(partial, options);
    }

    /// <summary>The umask may have narrowed the mode. A file system without modes shows no difference, and may refuse a change.</summary>
    [UnsupportedOSPlatform("windows")]
    private static void SetMode(FileStream file, UnixFileMode mode)
    {
        if (File.GetUnixFileMode(file.SafeFileHandle) != mode)
            File.SetUnixFileMode(file.SafeFileHandle, mode);
    }

    /// <summary>
    /// Windows renames over no file that is open (dotnet/runtime 79213), but replaces one whose readers allow deletion, as ours do.
    /// That takes two steps, so it is the second choice.
    /// </summary>
    private static void MoveOverOpenFile(string partial, string target)
    {
        try
        {
            File.Move(partial, target, overwrite: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException && File.Exists(target))
        {
            File.Replace(partial, target, destinationBackupFileName: null, ignoreMetadataErrors: true);
        }
    }
}
