using FastSampling.Tests.Results;
using FastSampling.Tests.Sampling;
using FastSampling.Text;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Core;

public sealed class AtomicFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(UnixFileMode.UserRead | UnixFileMode.UserWrite)]
    [InlineData(UnixFileMode.UserRead)]
    [InlineData(UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite)]
    public void A_checkpoint_keeps_its_mode_and_its_links(UnixFileMode mode)
    {
        // Windows has no modes, and making a link there needs a privilege.
        if (OperatingSystem.IsWindows())
            return;
        Sampler sampler = new LocationModel(Heights).CreateSampler(new() { Seed = 1 });
        File.SetUnixFileMode(folder.Write("real", "old"), mode);
        File.CreateSymbolicLink(folder["near"], "real");
        File.CreateSymbolicLink(folder["far"], "near");
        File.CreateSymbolicLink(folder["dangling"], "new");

        sampler.SaveCheckpoint(folder["far"]);
        sampler.SaveCheckpoint(folder["dangling"]);

        Assert.Equal(("near", mode), (new FileInfo(folder["far"]).LinkTarget, File.GetUnixFileMode(folder["real"])));
        Assert.Equal(File.ReadAllBytes(folder["new"]), File.ReadAllBytes(folder["real"]));
        Assert.Equal(5, Directory.GetFiles(folder.Path).Length);
    }

    [Fact]
    public void A_file_is_replaced_while_it_is_being_read()
    {
        using TextReader reader = TextFile.Open(folder.Write("a", "old"));

        TextFile.Replace(folder["a"], text => text.Write("new"));

        Assert.Equal(("old", "new"), (reader.ReadToEnd(), File.ReadAllText(folder["a"])));
    }

    [Fact]
    public void A_step_is_tried_again_while_the_file_is_in_use()
    {
        int attempts = 0;

        AtomicFile.Retry(() => _ = ++attempts < 3 ? throw new UnauthorizedAccessException() : 0);

        Assert.Equal(3, attempts);
        Assert.Throws<IOException>(() => AtomicFile.Retry(() => throw new IOException()));
    }
}
