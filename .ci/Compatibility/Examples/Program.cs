// Compiles and runs every C# block of a release's README and docs, on the package that this program was built with.
using System.Reflection;
using System.Text.RegularExpressions;
using Compatibility;

if (args is not [string tree, string analyzerFolder])
{
    Console.Error.WriteLine("Usage: Examples SOURCE-TREE ANALYZER-FOLDER");
    return 2;
}

var compiler = new ExampleCompiler(analyzerFolder);
string[] pages = [Path.Combine(tree, "README.md"), .. Directory.GetFiles(Path.Combine(tree, "docs"), "*.md", SearchOption.AllDirectories)];
var checks = new List<Check>();
foreach (string page in pages.Order(StringComparer.Ordinal))
{
    string text = File.ReadAllText(page);
    foreach (Match block in Regex.Matches(text, @"^```csharp\r?\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline))
    {
        string place = $"{Path.GetRelativePath(tree, page)}:{text.AsSpan(0, block.Index).Count('\n') + 1}";
        string name = $"Example{checks.Count}";
        checks.Add(new Check(place, () => Run(compiler.Compile(name, block.Groups[1].Value))));
    }
}

return Check.RunAll("examples", checks);

// The examples print, and write files in the current folder.
static void Run(Assembly example)
{
    (string folder, TextWriter console) = (Environment.CurrentDirectory, Console.Out);
    DirectoryInfo scratch = Directory.CreateTempSubdirectory();
    try
    {
        Environment.CurrentDirectory = scratch.FullName;
        Console.SetOut(TextWriter.Null);
        if (example.EntryPoint!.Invoke(null, [Array.Empty<string>()]) is int code and not 0)
            throw new InvalidOperationException($"The example returned {code}.");
    }
    finally
    {
        Console.SetOut(console);
        Environment.CurrentDirectory = folder;
        scratch.Delete(recursive: true);
    }
}
