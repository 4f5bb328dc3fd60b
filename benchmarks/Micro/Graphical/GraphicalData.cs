using System.Globalization;
using System.Text.Json;
using FastSampling.Graphical;

namespace FastSampling.Benchmarks.Graphical;

/// <summary>Reads the reference networks and corpus. Run from the repository's root, or set FASTSAMPLING_REFERENCE_DATA.</summary>
internal static class GraphicalData
{
    private static readonly string Folder = Environment.GetEnvironmentVariable("FASTSAMPLING_REFERENCE_DATA") ?? "../shared";

    public static (BayesianNetwork Network, Dictionary<string, string> Evidence) Network(string name)
    {
        using JsonDocument exact = JsonDocument.Parse(File.ReadAllText(Path.Combine(Folder, "networks", name + ".exact.json")));
        return (
            BayesianNetwork.ReadBif(Path.Combine(Folder, "networks", name + ".bif")),
            exact.RootElement.GetProperty("evidence").Deserialize<Dictionary<string, string>>()!
        );
    }

    public static int[][] Reuters() =>
        [
            .. File.ReadLines(Path.Combine(Folder, "corpus", "reuters.ldac"))
                .Select(line =>
                    line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Skip(1)
                        .Select(pair => Array.ConvertAll(pair.Split(':'), number => int.Parse(number, CultureInfo.InvariantCulture)))
                        .SelectMany(pair => Enumerable.Repeat(pair[0], pair[1]))
                        .ToArray()
                ),
        ];
}
