using FastSampling.Distributions;
using FastSampling.Mcmc;
using FastSampling.Tests.Results;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public sealed partial class CheckpointFindingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(SamplingMethod.Auto)]
    [InlineData(SamplingMethod.Slice)]
    public void Findings_of_warm_up_survive_and_the_chains_resume_bit_for_bit(SamplingMethod method)
    {
        Sampler first = InOneMode(method),
            resumed = new TwinPeaksModel().CreateSampler(new() { Method = method });

        first.SaveCheckpoint(folder["a"]);
        resumed.LoadCheckpoint(folder["a"]);

        Assert.Equal(first.Next(5), resumed.Next(5));
        Finding finding = Assert.Single(resumed.Sample().Findings);
        Assert.Equal("mode-missed", finding.Code);
        Assert.Equal(Assert.Single(first.Sample().Findings), finding);
    }

    [Fact]
    public void Every_part_of_a_finding_is_stored()
    {
        List<Finding> findings = [new("later", FindingSeverity.Notice, "σ\n", ["a", "w[0,1]"]), Finding.Of("low-ess", "")];
        using var writer = new BinaryWriter(new MemoryStream());

        FindingsFormat.Write(writer, findings);
        writer.BaseStream.Position = 0;

        Assert.Equal(findings, FindingsFormat.Read(new BinaryReader(writer.BaseStream), CheckpointFile.VersionWithFindings));
    }

    // The fixture is of InOneMode(SamplingMethod.Auto), after warm-up. It must never be written again.
    [Fact]
    public void A_version_4_file_loads_and_saves_as_the_same_bytes()
    {
        Sampler sampler = new TwinPeaksModel().CreateSampler();

        sampler.LoadCheckpoint(FixturePath("version-4.checkpoint"));
        sampler.SaveCheckpoint(folder["a"]);

        Assert.Equal(File.ReadAllBytes(FixturePath("version-4.checkpoint")), File.ReadAllBytes(folder["a"]));
        Assert.Equal("mode-missed", Assert.Single(sampler.Sample().Findings).Code);
    }

    [Fact]
    public void Warnings_in_a_version_1_file_are_kept_whole_through_a_load_and_a_save()
    {
        string[] texts = [$"Warm-up restarted 1 of 16 chains, at least {new string('9', 200)} below. This needs no action.", "Other."];
        WriteVersion1With(texts, folder["old"]);
        Sampler sampler = new NormalsModel([3, -1], 2).CreateSampler();

        sampler.LoadCheckpoint(folder["old"]);
        sampler.SaveCheckpoint(folder["new"]);
        sampler.LoadCheckpoint(folder["new"]);

        Assert.Equal(
            [Finding.Of("chains-restarted", texts[0]), Finding.Of("unclassified", texts[1])],
            sampler.Sample().Findings.TakeLast(2)
        );
    }

    [LogDensity]
    internal static double TwinPeaks(double x) => Special.LogSumExp(Normal.LogPdf(x, -20, 1), Normal.LogPdf(x, 20, 1));

    private static string FixturePath(string name) => Path.Combine(AppContext.BaseDirectory, "Sampling", "Fixtures", name);

    private static TwinPeaksModel.ModelSampler InOneMode(SamplingMethod method) =>
        new TwinPeaksModel().CreateSampler(
            new()
            {
                Seed = 1,
                Method = method,
                Starts = [new Dictionary<string, double> { ["x"] = 20 }],
            }
        );

    /// <summary>The version 1 fixture, with these in place of its empty list of warnings.</summary>
    private static void WriteVersion1With(string[] warnings, string path)
    {
        const int Hashes = 16,
            Settings = 6,
            Counts = 40;
        using BinaryReader reader = CheckpointFile.Read(FixturePath("version-1.checkpoint"), out int version);
        byte[] bytes = reader.ReadBytes((int)reader.BaseStream.Length);
        reader.BaseStream.Position = 0;
        reader.ReadString();
        reader.ReadBytes(Hashes);
        for (int setting = 0; setting < Settings; setting++)
            reader.ReadString();
        int start = (int)reader.BaseStream.Position + Counts;
        CheckpointFile.Write(path, version, writer =>
        {
            writer.Write(bytes[..start]);
            writer.Write(warnings.Length);
            Array.ForEach(warnings, writer.Write);
            writer.Write(bytes[(start + sizeof(int))..]);
        });
    }
}
