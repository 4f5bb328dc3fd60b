using Compatibility.Binary;
using Compatibility.Stored;

namespace Compatibility;

/// <summary>The library's entry point. Its signature has no FastSampling type, so one host can run a build on any release.</summary>
public static class Suites
{
    /// <summary>The checks that a command line names, or null if it names none.</summary>
    public static IEnumerable<Check>? Find(string[] command) =>
        command switch
        {
            ["write", string folder] => StoredFiles().Select(file => new Check(file.Name, () => file.Write(Place(folder, file)))),
            ["read", string folder] => StoredFiles().Select(file => new Check(file.Name, () => file.Read(Place(folder, file)))),
            ["api"] => [.. UserTypeChecks.All(), .. OptionChecks.All()],
            ["models"] => ModelChecks.All(),
            _ => null,
        };

    private static IEnumerable<IStoredFile> StoredFiles() => [.. Checkpoints.All(), .. StoredCsv.All(), .. StoredGenerator.All()];

    private static string Place(string folder, IStoredFile file) => Directory.CreateDirectory(Path.Combine(folder, file.Name)).FullName;
}
