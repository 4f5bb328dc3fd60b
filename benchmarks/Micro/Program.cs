using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using FastSampling.Benchmarks.Gradients;
using Perfolizer.Horology;

if (args is ["products"])
{
    ProductShares.Print();
    return;
}

if (args is ["drafts"])
{
    DraftTimes.Print();
    return;
}

// One process for a benchmark and its peers, so that they meet the same machine.
Job job = Job
    .Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithWarmupCount(4)
    .WithIterationCount(7)
    .WithEvaluateOverhead(false);
IConfig config = DefaultConfig.Instance.AddJob(job).AddDiagnoser(MemoryDiagnoser.Default);
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config);
