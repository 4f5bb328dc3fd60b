using Microsoft.CodeAnalysis;

namespace FastSampling.Tests.CodeFixes;

public sealed class ParameterFixTests
{
    // In the parameters, # marks where each of the expected texts is to appear.
    [Theory]
    [InlineData("#int n", "[Data] ")]
    [InlineData("#int[] counts", "[Data] ")]
    [InlineData("/* rows */ #in Table table", "[Data] ")]
    [InlineData("[Other#] bool flag", ", Data")]
    [InlineData("#ReadOnlySpan<double> z", "[Data] ", "[Size(3)] ")]
    [InlineData("[Data] double noise, [Data] int @class, #Span<double> z", "[Size(nameof(@class))] ", "[Size(3)] ")]
    [InlineData("[Simplex#] ReadOnlySpan<double> z, [Data] double[] y", ", Size(nameof(y))", ", Size(3)")]
    [InlineData("[Data] ReadOnlySpan<int> y, [Discrete(2)#] ReadOnlySpan<int> z", ", Size(nameof(y))", ", Size(3)")]
    [InlineData("[Data] double[,] m, #Span<double> z", "[Size(nameof(m))] ", "[Size(nameof(m), Axis = 1)] ", "[Size(3)] ")]
    [InlineData("[Data] double[][] m, #Span<double> z", "[Size(nameof(m))] ", "[Size(nameof(m), Axis = 1)] ", "[Size(3)] ")]
    [InlineData("[Data] Table t, #Span<double> z", "[Size(nameof(t.Groups))] ", "[Size(nameof(t.Y))] ", "[Size(3)] ")]
    [InlineData("#double[] z", "[Data] ", "[Size(3)] ")]
    [InlineData("[Data] int k, #double[,] w", "[Data] ", "[Size(nameof(k), nameof(k))] ", "[Size(3, 3)] ")]
    [InlineData("[CholeskyCorrelation#] double[,] lower", ", Size(3)")]
    [InlineData(
        "[Data] double[,] m, [Positive#] double[,] w",
        ", Size(nameof(m), nameof(m))",
        ", Size(nameof(m), nameof(m), ColumnAxis = 1)",
        ", Size(nameof(m), nameof(m), Axis = 1)",
        ", Size(nameof(m), nameof(m), Axis = 1, ColumnAxis = 1)",
        ", Size(3, 3)"
    )]
    [InlineData("#List<Table> rows", "[Data] ")]
    [InlineData("#string label", "[Data] ")]
    [InlineData("#DateTime day", "[Data] ")]
    [InlineData(
        "#Span<double> z, [Data] string label, [Data] DateTime day, [Data] List<Table> rows, [Data] Factor store",
        "[Size(nameof(rows))] ",
        "[Size(nameof(store))] ",
        "[Size(3)] "
    )]
    public async Task Each_fix_that_is_offered_builds(string parameters, params string[] expected)
    {
        foreach (Project result in await AssertOffers(Source(parameters), expected))
            Assert.Empty(await Editor.BuildAsync(result));
    }

    [Theory]
    [InlineData("ref double y")]
    [InlineData("Func<double, double> link")]
    [InlineData("[Positive] int n")]
    [InlineData("[Size(3)] double y")]
    [InlineData("[Size(\"nothing\")] ReadOnlySpan<double> z")]
    public async Task Nothing_is_offered_where_one_more_attribute_would_not_help(string parameters) =>
        await AssertOffers(Source(parameters), []);

    [Theory]
    [InlineData("")]
    [InlineData("using FastSampling; class DataAttribute : System.Attribute;")]
    public async Task The_attribute_has_its_namespace_where_it_needs_it(string preamble)
    {
        string source = preamble + "partial class A { [FastSampling.LogDensity] static double Peak(#int n, double x) => -n * x * x; }";
        Assert.Empty(await Editor.BuildAsync(Assert.Single(await AssertOffers(source, ["[FastSampling.Data] "]))));
    }

    [Fact]
    public async Task The_titles_say_what_will_be_written()
    {
        using var editor = new Editor(Source("[Data] int n, ReadOnlySpan<double> z"));
        Assert.Equal(
            ["Mark 'z' [Data]", "Mark 'z' [Size(nameof(n))]", "Mark 'z' [Size(3)]"],
            (await editor.OffersAsync()).Select(offer => offer.Title)
        );
    }

    private static string Source(string parameters) =>
        $$"""
            using System;
            using System.Collections.Generic;
            using FastSampling;

            record Table(int Groups, double[] Y, double Noise);

            class OtherAttribute : Attribute;

            static partial class Models
            {
                [LogDensity]
                static double Peak({{parameters}}, double x) => -x * x;
            }
            """;

    private static async Task<Project[]> AssertOffers(string source, string[] expected)
    {
        using var editor = new Editor(source.Replace("#", ""));
        Project[] results = [.. (await editor.OffersAsync()).Select(offer => offer.Fixed)];
        string[][] texts = await Task.WhenAll(results.Select(Editor.TextsAsync));
        Assert.Equal(expected.Select(text => source.Replace("#", text)), texts.Select(files => files[0]));
        return results;
    }
}
