using System.Text;
using FastSampling.Graphical;
using FastSampling.Tests.Results;

namespace FastSampling.Tests.Graphical;

public sealed class BifNameTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Age (years)", "a")]
    [InlineData("(x)", "a")]
    [InlineData("A", "a|b")]
    [InlineData("A", "a;b")]
    [InlineData("A", "(0,5]")]
    [InlineData("A", "1,5")]
    [InlineData("A", "http://a")]
    public void A_bare_name_with_punctuation_is_refused_with_advice_that_works(string node, string state)
    {
        Assert.Contains("double quotes", Assert.Throws<BifFormatException>(() => BayesianNetwork.ParseBif(Network(node, state))).Message);
        Assert.Equal([state, "c"], BayesianNetwork.ParseBif(Network($"\"{node}\"", $"\"{state}\""))[node].States);
    }

    [Fact]
    public void An_empty_name_is_refused_as_such() =>
        Assert.Contains("cannot be empty", Assert.Throws<BifFormatException>(() => BayesianNetwork.ParseBif(Network("A", ""))).Message);

    [Fact]
    public void A_quote_within_a_bare_name_is_part_of_it()
    {
        BayesianNetwork network = BayesianNetwork.ParseBif(Network("A", "5\"").Replace(" c ", " 6\" ").Replace("(c)", "(6\")"));

        Assert.Equal(["5\"", "6\""], BayesianNetwork.ParseBif(network.ToBif())["A"].States);
        Assert.Equal("A", BayesianNetwork.ParseBif(Network("A", "a").Replace("variable A", "variable\"A\"")).Nodes[0].Name);
    }

    [Fact]
    public void A_guessed_encoding_is_a_notice_only_where_a_name_depends_on_it()
    {
        IReadOnlyList<Finding> Read(string text, Encoding encoding)
        {
            File.WriteAllText(folder["a.bif"], text, encoding);
            return BayesianNetwork.ReadBif(folder["a.bif"]).Findings;
        }

        Finding finding = Assert.Single(Read(Network("A", "été"), Encoding.Latin1));
        Assert.Equal(("encoding-guessed", FindingSeverity.Notice, "été"), (finding.Code, finding.Severity, finding.Quantities[0]));
        Assert.Empty(Read(Network("A", "été"), new UTF8Encoding(false)));
        Assert.Empty(Read("// été\n" + Network("A", "a"), Encoding.Latin1));
    }

    [Fact]
    public void A_file_over_the_limit_is_refused_unread()
    {
        using (FileStream file = File.Create(folder["a.bif"]))
            file.SetLength(600_000_000);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains("larger than the limit", Assert.Throws<BifFormatException>(() => BayesianNetwork.ReadBif(folder["a.bif"])).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    private static string Network(string node, string state) =>
        $$"""
            variable {{node}} {
              type discrete [ 2 ] { {{state}}, c };
            }
            variable B {
              type discrete [ 2 ] { x, y };
            }
            probability ( {{node}} ) {
              table 0.25, 0.75;
            }
            probability ( B | {{node}} ) {
              ({{state}}) 0.5, 0.5;
              (c) 0.1, 0.9;
            }
            """;
}
