using System.Diagnostics;
using FastSampling.Graphical;
using static System.FormattableString;

namespace FastSampling.Benchmarks.Graphical;

/// <summary>A running JAGS with a network compiled and initialised, so that only its sweeps are timed.</summary>
internal sealed class JagsProcess : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("jags");
    private readonly Process process;

    public JagsProcess(BayesianNetwork network, Dictionary<string, string> evidence)
    {
        Dictionary<string, int> numbers = network.Nodes.Index().ToDictionary(pair => pair.Item.Name, pair => pair.Index);
        List<string> model = ["model {"],
            data = [],
            commands = ["model in model.bug", "data in data.R", "compile, nchains(1)", "initialize"];
        foreach ((int i, NetworkNode node) in network.Nodes.Index())
        {
            // R's arrays change their first index fastest, so the state comes first and the parents in reverse.
            string[] parents = [.. node.Parents.Reverse()];
            IEnumerable<int> dimensions = parents.Select(parent => network[parent].States.Count).Prepend(node.States.Count);
            model.Add(Invariant($"x{i} ~ dcat(p{i}[{string.Concat(parents.Select(parent => Invariant($", x{numbers[parent]}")))}])"));
            data.Add(
                Invariant($"p{i} <- structure(c({string.Join(", ", node.Table.Select(p => Invariant($"{p:E16}")))}), ")
                    + Invariant($".Dim = c({string.Join(", ", dimensions)}))")
            );

            // JAGS does not draw a node that nothing depends on unless it is monitored. A running mean is its cheapest monitor.
            if (evidence.TryGetValue(node.Name, out string? state))
                data.Add(Invariant($"x{i} <- {node.States.ToList().IndexOf(state) + 1}"));
            else
                commands.Add(Invariant($"monitor x{i}, type(mean)"));
        }

        File.WriteAllLines(Path.Combine(folder.FullName, "model.bug"), [.. model, "}"]);
        File.WriteAllLines(Path.Combine(folder.FullName, "data.R"), data);
        process = Process.Start(
            new ProcessStartInfo("sh", ["-c", "exec jags 2>&1"])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
        Run(string.Join('\n', commands));
    }

    public void Update(int sweeps) => Run(Invariant($"update {sweeps}, by(0)"));

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
        folder.Delete(recursive: true);
    }

    /// <summary>Sends commands, then asks for the working folder to learn when they are done.</summary>
    private void Run(string commands)
    {
        // JAGS reads a pipe only in whole buffers, so spaces push the commands through.
        process.StandardInput.Write(commands + "\npwd\n" + new string(' ', 16_384));
        string line;
        do
        {
            line = process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("JAGS ended early. Is it installed?");
            if (
                line.Contains("error", StringComparison.OrdinalIgnoreCase)
                || line.Contains("Can't", StringComparison.Ordinal)
                || line.Contains("Failed", StringComparison.Ordinal)
            )
                throw new InvalidOperationException("JAGS: " + line);
        } while (!line.Contains(folder.Name, StringComparison.Ordinal));
    }
}
