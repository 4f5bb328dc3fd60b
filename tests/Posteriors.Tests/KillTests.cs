using System.Diagnostics;

namespace FastSampling.Posteriors;

public class KillTests
{
    private static readonly ReferenceModels.EightSchoolsModel Model = new([28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18]);

    // Many chains and one cheap draw between saves, so that the process spends most of its time writing.
    private static readonly SampleOptions Options = new()
    {
        Seed = 1,
        Chains = 2000,
        Warmup = 0,
        StepSize = 0.2,
        LeapfrogSteps = 1,
        Threads = 1,
        Keep = ["tau"],
    };

    /// <summary>Draws and saves to the given path until it is killed, or for a minute.</summary>
    internal static void Main(string[] args)
    {
        Sampler sampler = Model.CreateSampler(Options);
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalMinutes < 1)
        {
            sampler.Fill(new double[sampler.Chains]);
            sampler.SaveCheckpoint(args[0]);
        }
    }

    [Fact]
    public void Killing_the_process_mid_write_loses_nothing()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            // The partial file is there only during a write. A kill may still miss that, so go on until two have not.
            int caughtWriting = 0;
            for (int attempt = 0; attempt < 40 && caughtWriting < 2; attempt++)
            {
                string path = Path.Combine(folder.FullName, $"{attempt}.checkpoint");
                KillWhileWriting(path);
                caughtWriting += File.Exists(path + ".partial") ? 1 : 0;
                AssertResumes(path);
            }

            Assert.Equal(2, caughtWriting);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void KillWhileWriting(string path)
    {
        using Process writer = Process.Start(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(KillTests).Assembly.Location, path]
        );
        while (!writer.HasExited && !(File.Exists(path) && File.Exists(path + ".partial")))
            Thread.Yield();
        writer.Kill();
        writer.WaitForExit();
    }

    private static void AssertResumes(string path)
    {
        Sampler resumed = Model.CreateSampler(Options),
            uninterrupted = Model.CreateSampler(Options);
        resumed.LoadCheckpoint(path);
        double[] expected = new double[(resumed.DrawsPerChain + 1) * Options.Chains],
            actual = new double[Options.Chains];

        uninterrupted.Fill(expected);
        resumed.Fill(actual);
        resumed.SaveCheckpoint(path);

        Assert.Equal(expected[^actual.Length..], actual);
        Assert.False(File.Exists(path + ".partial"));
    }
}
