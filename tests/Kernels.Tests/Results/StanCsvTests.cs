using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FastSampling.Results;
using FsCheck.Xunit;
using static FastSampling.Tests.Results.MadeUpPosterior;

namespace FastSampling.Tests.Results;

public sealed class StanCsvTests : IDisposable
{
    private static readonly string Ours = File.ReadAllText(Fixture.PathOf("version1.csv")),
        CmdStan = File.ReadAllText(Fixture.PathOf("cmdstan.csv"));

    private static readonly Dictionary<string, Func<string, string>> Resavings = new()
    {
        ["CRLF"] = text => text.ReplaceLineEndings("\r\n"),
        ["CR"] = text => text.ReplaceLineEndings("\r"),
        ["blank lines"] = text => text.Replace("\n", "\n\n,,,\n"),
        ["padded"] = text => text.Replace("\n", ",,,\n"),
        ["spaces"] = text => text.Replace(",", " , "),
        ["tabs"] = text => text.Replace(',', '\t'),
        ["semicolons"] = text => "sep=;\n" + text.Replace(',', ';'),
        ["decimal commas"] = text => Rows(text.Replace(',', ';'), row => row.Replace('.', ',')),
        ["quoted"] = text => '"' + text.TrimEnd().Replace(",", "\",\"").Replace("\n", "\"\n\"") + '"',
        ["quoted decimal commas"] = text => Rows(text, row => '"' + row.Replace(",", "\",\"").Replace('.', ',') + '"'),
        ["title"] = text => "My draws\n" + text,
        ["upper case"] = text => text.Replace("lp__", "LP__").Replace("energy__", "Energy__"),
        ["row labels"] = text => Rows(text, row => "7," + row).Replace("lp__", ",lp__"),
        ["typeset minus"] = text => Rows(text, row => row.Replace('-', '\u2212')),
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> ResavingNames => [.. Resavings.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("version1.csv")]
    [InlineData("version2.csv")]
    public void Each_version_is_read_and_written_as_the_latest_in_any_culture(string fixture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" } };
        Posterior posterior = Posterior.ReadStanCsv(Fixture.PathOf(fixture));
        posterior.WriteStanCsv(folder["new"]);
        CultureInfo.CurrentCulture = before;

        Assert.Equal(["σ", "z[0]", "z[1]", "L[0,0]", "L[0,1]", "L[1,0]", "L[1,1]"], posterior.Names);
        Assert.Equal([0.6, -0.28, 0], posterior.Draws("L[1,0]").ToArray());
        Assert.Equal((-5, 2, 1), (posterior.Seed, posterior.ChainNumbers[0], posterior.Divergences));
        Assert.Contains("Chain 2 was restarted, at 50%; nothing = \"lost\".", posterior.Warnings);
        Assert.Equal(
            File.ReadAllBytes(Fixture.PathOf("version2.csv")),
            File.ReadAllBytes(Assert.Single(Directory.GetFiles(folder["new"])))
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("# Adaptation terminated")]
    public void CmdStan_output_is_read_without_its_warm_up(string removed)
    {
        Posterior posterior = Posterior.ReadStanCsv(folder.Write("a.csv", removed == "" ? CmdStan : CmdStan.Replace(removed, "")));
        Assert.Equal(["mu", "b[0,0]", "b[0,1]", "b[1,0]", "b[1,1]"], posterior.Names);
        Assert.Equal([0.25, -1.5e-5, 1234.56], posterior.Draws("mu").ToArray());
        Assert.Equal([12, 12.5, 12.25], posterior.Draws("b[0,1]").ToArray());
        Assert.Equal([-90.5, -20.25], posterior.Run.WarmupLogDensity![0]);
        Assert.Equal(("nuts", 8, 4294967295, 0), (posterior.Method, posterior.Run.MaxDepth, posterior.Seed, posterior.Divergences));
        Assert.Empty(posterior.Run.Findings);
    }

    [Property(Replay = "1,3", MaxTest = 20)]
    public void Every_double_survives(double[] values)
    {
        double[] draws = [.. values, double.NaN, double.NegativeInfinity, double.PositiveInfinity, double.Epsilon, double.MinValue, -0.0];
        Posterior.FromDraws(["x"], draws, 1).WriteStanCsv(folder.Path);
        Posterior read = Posterior.ReadStanCsv(folder.Path);
        Assert.Equal(draws, read.Draws("x").ToArray());
        Assert.True(double.IsNegative(read.Draws("x")[^1]));
        Assert.True(read.Statistic(DrawStatistic.LogDensity, 0).IsEmpty);
    }

    [Fact]
    public void Processes_can_share_a_folder_and_it_reads_as_one_run()
    {
        var run = new RunInfo
        {
            Seed = 3,
            CodeHash = 1,
            DataHash = 2,
            Method = "nuts",
        };
        Posterior early = Healthy(["a"], 9, 20, run),
            late = Healthy(["a"], 3, 20, run with { FirstChain = 9 }, seed: 2);
        late.WriteStanCsv(folder.Path);
        early.WriteStanCsv(folder.Path);
        folder.Write("._chain-1.csv", "metadata");
        Posterior read = Posterior.ReadStanCsv(folder.Path);
        Assert.Equal([.. early.Draws("a"), .. late.Draws("a")], read.Draws("a"));
        Assert.Equal(Posterior.Merge(early, late).ToString(), read.ToString());

        Healthy(["a"], 2, 20, run with { Seed = 4 }, seed: 3).WriteStanCsv(folder.Path);
        Assert.Contains("left from an earlier run", Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(folder.Path)).Message);
        Assert.Equal(2, Posterior.ReadStanCsv(folder["chain-1.csv"], folder["chain-3.csv"]).Chains);
    }

    [Fact]
    public void Names_stay_text()
    {
        string[] names = ["=1+1", "'=2", "a,b;c", "say \"x\"", "# lp", "x.0", "μ[0]", "-1"];
        Healthy(names, 1, 3).WriteStanCsv(folder.Path);
        Assert.Contains(",'=1+1,", File.ReadAllText(folder["chain-1.csv"]));
        Assert.Equal(names, Posterior.ReadStanCsv(folder.Path).Names);
        Assert.Throws<InvalidOperationException>(() => Healthy(["lp__"], 1, 3).WriteStanCsv(folder.Path));
        Assert.Throws<InvalidOperationException>(() => Healthy(["z[0]", "z.1"], 1, 3).WriteStanCsv(folder.Path));
    }

    [Fact]
    public void A_run_that_ended_with_no_draws_is_written_and_read()
    {
        Healthy(["a"], 2, 0).WriteStanCsv(folder.Path);
        Posterior read = Posterior.ReadStanCsv(folder.Path);
        Assert.Equal((2, 0), (read.Chains, read.DrawsPerChain));
    }

    [Theory]
    [MemberData(nameof(ResavingNames))]
    public void A_file_saved_again_reads_like_the_original(string change)
    {
        foreach (string text in new[] { Ours, CmdStan })
        {
            string expected = Rewritten(folder.Write("a.csv", text));
            Assert.Equal(expected, Rewritten(folder.Write("a.csv", Resavings[change](text))));
            File.WriteAllText(folder["a.csv"], Resavings[change](text), Encoding.Unicode);
            Assert.Equal(expected, Rewritten(folder["a.csv"]));
        }
    }

    [Theory]
    [InlineData("1234.5,", "abc,", "line 30: in the column 'σ', 'abc' is not a number")]
    [InlineData(",0.1,", ",abc,", "line 29: in the column 'σ', 'abc' is not a number")]
    [InlineData("1234.5,", ",", "line 30: in the column 'σ', the cell is empty")]
    [InlineData("1234.5,", "1.234.567,", "'1.234.567' is not a plain number")]
    [InlineData("1234.5,", "\"1,234\",", "different decimal marks")]
    [InlineData("1234.5,", "1234,5,", "line 30: cell 15 has a value but no heading")]
    [InlineData("1234.5,", "", "line 30: the row has 13 of the header's 14 cells")]
    [InlineData("-2.5,1,", "#NAME?,1,", "line 30: in the column 'lp__', '#NAME?' is a spreadsheet's error")]
    [InlineData("# Step", "lp__,x\n#", "line 28: the header appears again")]
    [InlineData("z.2", "z.1", "line 26: the header has the column 'z.1' twice")]
    [InlineData("lp__", "lp", "no header with the column lp__")]
    [InlineData("format = 1", "format = 3", "version 3")]
    [InlineData("method = sample", "method = variational", "'variational'")]
    [InlineData("(Sampling)", "", "cut short")]
    public void A_damaged_file_is_refused_with_the_cause(string part, string replacement, string message)
    {
        string path = folder.Write("a.csv", Ours.Replace(part, replacement));
        string refusal = Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(path)).Message;
        Assert.StartsWith(path, refusal);
        Assert.Contains(message, refusal);
    }

    [Fact]
    public void A_file_cut_anywhere_before_its_last_comments_is_refused()
    {
        for (int length = 0; length < Ours.IndexOf("(Sampling)", StringComparison.Ordinal); length += 7)
            Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(folder.Write("a.csv", Ours[..length])));
    }

    [Fact]
    public void A_column_of_remarks_is_left_out_with_a_warning()
    {
        Posterior posterior = Posterior.ReadStanCsv(folder.Write("a.csv", "lp__,Remarks,x\n-1,,2\n-3,checked,4\n"));
        Assert.Equal(["x"], posterior.Names);
        Assert.Equal([2, 4], posterior.Draws("x").ToArray());
        Assert.StartsWith("The column 'Remarks' of a.csv", posterior.Warnings[^1]);
    }

    [Fact]
    public void A_name_in_a_legacy_code_page_comes_with_a_warning()
    {
        File.WriteAllText(folder["a.csv"], "lp__,café\n-1,2\n", Encoding.Latin1);
        Assert.Contains("If the name 'café' looks wrong", Posterior.ReadStanCsv(folder.Path).Warnings[^1]);
    }

    [Fact]
    public void Missing_rows_and_files_are_reported()
    {
        Assert.Throws<FileNotFoundException>(() => Posterior.ReadStanCsv(folder.Path));
        Assert.Throws<FileNotFoundException>(() => Posterior.ReadStanCsv(folder["none.csv"]));
        string whole = folder.Write("a.csv", CmdStan),
            cut = folder.Write("b.csv", CmdStan[..CmdStan.IndexOf("-8,", StringComparison.Ordinal)]);
        Assert.StartsWith("b.csv has 2 draws, but its comments say 3", Posterior.ReadStanCsv(cut).Warnings[^1]);
        Assert.Contains(
            $"3 draws in {whole} and 2 in {cut}",
            Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(folder.Path)).Message
        );
        Assert.Contains("is in both", Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(whole, whole)).Message);
    }

    private static string Rows(string text, Func<string, string> change) =>
        Regex.Replace(text, "^-.*$", row => change(row.Value), RegexOptions.Multiline);

    private string Rewritten(string path)
    {
        Posterior posterior = Posterior.ReadStanCsv(path);
        posterior.WriteStanCsv(folder["again"]);
        return File.ReadAllText(Path.Combine(folder["again"], $"chain-{posterior.ChainNumbers[0] + 1}.csv"));
    }
}
