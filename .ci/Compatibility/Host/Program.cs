// Runs one suite of the library, after making sure that it is the intended binary on the intended assembly.
using System.Reflection;
using Compatibility;

if (args is not [string compiledOn, string runsOn, .. string[] command] || Suites.Find(command) is not { } checks)
{
    Console.Error.WriteLine("Usage: Host COMPILED-ON RUNS-ON (write FOLDER | read FOLDER | api | models)");
    return 2;
}

AssemblyName referenced = typeof(Suites).Assembly.GetReferencedAssemblies().Single(name => name.Name == "FastSampling");
Version? loaded = Assembly.Load(referenced).GetName().Version;
if (referenced.Version != AssemblyVersion(compiledOn) || loaded != AssemblyVersion(runsOn))
{
    Console.Error.WriteLine($"The library was compiled on {referenced.Version} and runs on {loaded}, not on {compiledOn} and {runsOn}.");
    return 2;
}

return Check.RunAll($"{command[0]}, compiled on {compiledOn} and run on {runsOn}", checks);

static Version AssemblyVersion(string packageVersion) => new(packageVersion.Split('-')[0] + ".0");
