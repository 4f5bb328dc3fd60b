namespace FastSampling.Tests.Generators;

public sealed class LayerTests
{
    [Fact]
    public void Each_folder_of_the_library_uses_only_those_before_it()
    {
        string root = Path.Combine(ReferenceData.RepositoryRoot, "src", "Kernels");
        (string Path, string Text)[] files =
        [
            .. Directory
                .GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(path => (Path: Path.GetRelativePath(root, path).Replace('\\', '/'), Text: File.ReadAllText(path)))
                .Where(file => !file.Path.StartsWith("obj/", StringComparison.Ordinal)),
        ];

        Assert.NotEmpty(files);
        string[] faults = new SourceLayers(files).Faults();
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("Random/A.cs", "Core/B.cs", "", true)]
    [InlineData("Core/A.cs", "Random/B.cs", "public", false)]
    [InlineData("Mcmc/Driver/A.cs", "Mcmc/B.cs", "", false)]
    [InlineData("Graphical/A.cs", "MonteCarlo/B.cs", "", false)]
    [InlineData("MonteCarlo/A.cs", "Mcmc/B.cs", "public", true)]
    [InlineData("MonteCarlo/A.cs", "Mcmc/B.cs", "", false)]
    [InlineData("Elsewhere/A.cs", "Core/B.cs", "", false)]
    public void A_reference_that_points_the_wrong_way_is_found(string user, string used, string access, bool allowed)
    {
        var layers = new SourceLayers([
            (user, "class A { int x = 1.Twice(); }"),
            (used, access + " static class B { public static int Twice(this int x) => 2 * x; }"),
        ]);
        Assert.Equal(allowed, layers.Faults().Length == 0);
    }

    [Fact]
    public void A_class_with_parts_in_two_folders_is_found() =>
        Assert.Equal(
            ["A has parts in several folders"],
            new SourceLayers([("Core/A.cs", "partial class A;"), ("Core/Simd/A.cs", "partial class A;")]).Faults()
        );
}
