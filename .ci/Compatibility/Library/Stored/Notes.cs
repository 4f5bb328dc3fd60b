using System.Text.Json;

namespace Compatibility.Stored;

/// <summary>What a writer tells its reader, in a format that owes nothing to FastSampling.</summary>
internal static class Notes
{
    private const string FileName = "expected.json";

    public static void Write<T>(string folder, T notes) =>
        File.WriteAllText(Path.Combine(folder, FileName), JsonSerializer.Serialize(notes));

    public static T Read<T>(string folder) => JsonSerializer.Deserialize<T>(File.ReadAllText(Path.Combine(folder, FileName)))!;
}
