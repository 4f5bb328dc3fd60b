using System.Text;
using FastSampling.Graphical;

namespace FastSampling.Tests.Graphical;

public sealed class BifTests : IDisposable
{
    private const string Head = """
        variable rain { type discrete [ 2 ] { yes, no }; }
        variable hose { type discrete [ 3 ] { off, low, high }; }
        variable lawn { type discrete [ 2 ] { wet, dry }; }
        probability ( rain ) { table 0.2, 0.8; }
        probability ( hose ) { table 0.5, 0.25, 0.25; }

        """;

    private const string Rows = """
        probability ( lawn | rain, hose ) {
          (yes, off) 0.75, 0.25;
          (yes, low) 1, 0;
          (yes, high) 1, 0;
          (no, off) 0.125, 0.875;
          (no, low) 0.5, 0.5;
          (no, high) 1, 0;
        }
        """;

    private const string Untidy = """
        // A comment { with ; punctuation
        Network "Café; \"one\"" { property url = http://example.org/a*b ; property "a; b { c }" ; }
        /* probability ( x ) {
           table 1; } */
        PROBABILITY ( "Chest Xray" | CO2 level ) { property note = 5" film;
          (<7.5) .1 9E-1 0;// first
          (>=7.5) 0.5,0.25,/* here */0.25
        }
        variable CO2 level { type discrete[2]{<7.5,>=7.5}; property position = (10, 20); };
        variable "Chest Xray" { Type Discrete [3] { Asy/Patch, 12+ é, "a, (b)" }; }
        probability(CO2 level){table 0.5 0.5;}
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(Rows)]
    [InlineData(
        "probability (lawn | rain, hose) { (no, high) 1, 0; (no, off) .125, .875; (yes, high) 1, 0; (no, low) .5, .5; (yes, "
            + "off) .75, .25; (yes, low) 1, 0; }"
    )]
    [InlineData("probability (lawn | rain, hose) { (no, off) .125, .875; default 1, 0; (no, low) .5, .5; (yes, off) .75, .25; }")]
    [InlineData("probability (lawn | rain, hose) { table .75, 1, 1, .125, .5, 1, .25, 0, 0, .875, .5, 0; }")]
    [InlineData("probability (\"lawn\" \"rain\" \"hose\") { default 1 0; (\"no\" \"off\") .125 .875; (no low) .5 .5; (yes off) .75 .25; }")]
    public void Every_form_gives_the_same_table(string block)
    {
        NetworkNode lawn = BayesianNetwork.ParseBif(Head + block)["lawn"];
        Assert.Equal(["rain", "hose"], lawn.Parents);
        Assert.Equal([0.75, 0.25, 1, 0, 1, 0, 0.125, 0.875, 0.5, 0.5, 1, 0], lawn.Table);
    }

    [Fact]
    public void Comments_properties_and_odd_names_are_read()
    {
        var network = BayesianNetwork.ParseBif(Untidy);
        Assert.Equal("Café; \"one\"", network.Name);
        Assert.Equal(["<7.5", ">=7.5"], network["CO2 level"].States);
        Assert.Equal(["Asy/Patch", "12+ é", "a, (b)"], network["Chest Xray"].States);
        Assert.Equal([0.1, 0.9, 0, 0.5, 0.25, 0.25], network["Chest Xray"].Table);
    }

    [Fact]
    public void Any_common_encoding_and_line_ending_reads_the_same()
    {
        string path = Path.Combine(folder.FullName, "saved.bif");
        Encoding[] encodings =
        [
            new UTF8Encoding(false),
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
            Encoding.UTF32,
            Encoding.Latin1,
        ];
        foreach (
            (Encoding encoding, string ending) in encodings.SelectMany(
                _ => new[] { "\n", "\r\n", "\r" },
                (encoding, ending) => (encoding, ending)
            )
        )
        {
            File.WriteAllText(path, Untidy.ReplaceLineEndings(ending), encoding);
            Assert.Equal(BayesianNetwork.ParseBif(Untidy).ToBif(), BayesianNetwork.ReadBif(path).ToBif());
            File.WriteAllText(path, (Untidy + "\n?").ReplaceLineEndings(ending), encoding);
            Assert.StartsWith($"{path}, line 12:", Assert.Throws<BifFormatException>(() => BayesianNetwork.ReadBif(path)).Message);
        }

        File.WriteAllBytes(path, [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 0xff, 0, 0, 1]);
        Assert.Throws<BifFormatException>(() => BayesianNetwork.ReadBif(path));
    }

    [Theory]
    [InlineData("  (no, low) 0.5, 0.5;\n", "", 6, "no row for (no, low)")]
    [InlineData("(no, low)", "(yes, low)", 11, "already has its row for (yes, low), on line 8")]
    [InlineData("0.5, 0.5;", "0.5, 0.4;", 11, "node 'lawn' given (no, low) sum to 0.9")]
    [InlineData("0.5, 0.5;", "1.5, -0.5;", 11, "include -0.5")]
    [InlineData("0.5, 0.5;", "NaN, 0.5;", 11, "found 'NaN'")]
    [InlineData("0.5, 0.5;", "0,5, 0,5;", 11, "needs 2 probabilities, but has 4")]
    [InlineData("(no, low)", "(no, lwo)", 11, "no state 'lwo'. Did you mean 'low'?")]
    [InlineData("(no, low)", "(no)", 11, "each of its 2 parents")]
    [InlineData("| rain,", "| Rain,", 6, "no node 'Rain'. Did you mean 'rain'?")]
    [InlineData("( rain ) { table 0.2, 0.8;", "( rain | lawn ) { default 0.2, 0.8;", 6, "cycle: 'rain' -> 'lawn' -> 'rain'")]
    [InlineData("( hose ) { table 0.5, 0.25, 0.25;", "( hose | rain ) { table .5 .25 .25 .5 .5 0;", 5, "A 'table' lists the first state")]
    [InlineData("probability ( rain ) { table 0.2, 0.8; }", "", 1, "'rain' has no probability block")]
    [InlineData("( hose ) { table 0.5, 0.25, 0.25;", "( rain ) { table 1, 0;", 5, "already has a probability block, on line 4")]
    [InlineData("variable hose", "variable rain", 2, "'rain' twice")]
    [InlineData("off, low", "low, low", 2, "'low' twice")]
    [InlineData("[ 3 ]", "[ 4 ]", 2, "declares 4 states, but lists 3")]
    [InlineData("[ 3 ]", "[ 99999999999 ]", 2, "must be 'discrete [")]
    [InlineData("variable lawn", "/* variable lawn", 3, "no closing '*/'")]
    [InlineData("variable lawn", "variable \"lawn", 3, "no closing quote")]
    [InlineData("(no, high) 1, 0;", "property unfinished", 12, "no closing ';'")]
    [InlineData("1, 0;\n}", "1, 0;\n", 12, "the end of the file")]
    [InlineData("variable rain", "<?xml version", 1, "XMLBIF")]
    [InlineData(Head + Rows, "// nothing", 1, "no variables")]
    public void A_fault_gives_its_line_and_cause(string from, string to, int line, string cause)
    {
        var exception = Assert.Throws<BifFormatException>(() =>
            BayesianNetwork.ParseBif((Head + Rows).Replace(from, to, StringComparison.Ordinal))
        );
        Assert.Contains(cause, exception.Message);
        Assert.Equal(line, exception.Line);
    }

    [Fact]
    public void A_rounded_row_is_renormalised()
    {
        var die = BayesianNetwork.ParseBif(
            $"variable die {{ type discrete [6] {{1 2 3 4 5 6}}; "
                + $"}} probability (die) {{ table {string.Join(", ", Enumerable.Repeat("0.1666667", 6))}; }}"
        );
        Assert.All(die["die"].Table, probability => Assert.Equal(1 / 6.0, probability, 1e-15));
    }

    [Theory, InlineData(22), InlineData(64), InlineData(1100)]
    public void A_table_past_the_limit_is_refused_before_it_is_made(int parents)
    {
        string[] names = [.. Enumerable.Range(0, parents + 1).Select(i => $"n{i}")];
        string text =
            string.Concat(names.Select(name => $"variable {name} {{ type discrete [2] {{a, b}}; }}\n"))
            + $"probability ({string.Join(' ', names)}) {{ default 1, 0; }}";
        var exception = Assert.Throws<BifFormatException>(() => BayesianNetwork.ParseBif(text));
        Assert.Contains("the limit is 4,194,304", exception.Message);
        Assert.Equal(parents + 2, exception.Line);
    }

    [Fact]
    public void A_written_network_reads_back_exactly()
    {
        var random = new XoshiroRandom(1);
        string[] odd = ["table", "a b", "q\"\\", "x//y", "/*", "{;}", "back\\", "[1]", "日本"];
        var network = new BayesianNetwork([
            new NetworkNode("property", odd, [], Networks.RandomTable(random, 1, odd.Length, 200)),
            Networks.Node("a|b", 260, ["property"], Networks.RandomTable(random, odd.Length, 260)),
            Networks.Node("c", 30, [], Networks.RandomTable(random, 1, 30)),
            Networks.Node("wide", 2, ["c", "property", "a|b"], Networks.RandomTable(random, 30 * odd.Length * 260, 2)),
        ])
        {
            Name = "my net",
        };
        string path = Path.Combine(folder.FullName, "written.bif");
        network.WriteBif(path);
        var copy = BayesianNetwork.ReadBif(path);
        Assert.Equal("my net", copy.Name);
        Assert.Equal(network.Nodes.Select(node => node.Name), copy.Nodes.Select(node => node.Name));
        Assert.All(network.Nodes.Zip(copy.Nodes), pair =>
            Assert.True(
                pair.First.States.SequenceEqual(pair.Second.States)
                    && pair.First.Parents.SequenceEqual(pair.Second.Parents)
                    && pair.First.Table.SequenceEqual(pair.Second.Table)
            )
        );
    }

    [Fact]
    public void The_writer_uses_the_plain_style()
    {
        var network = new BayesianNetwork([Networks.Node("a", 2, [], 0.25, 0.75), Networks.Copy("b", "a", 0.5)]);
        Assert.Equal(
            "network unknown {\n}\nvariable a {\n  type discrete [ 2 ] { 0, 1 };\n}\nvariable b {\n  type discrete [ 2 ] { 0, 1 };\n}\n"
                + "probability ( a ) {\n  table 0.25, 0.75;\n}\nprobability ( b | a ) {\n  (0) 0.5, 0.5;\n  (1) 0.5, 0.5;\n}\n",
            network.ToBif()
        );
    }

    [Fact(Timeout = 300_000)]
    public Task Mutated_files_parse_or_throw_the_readers_own_exception() =>
        Task.Run(() =>
        {
            var random = new XoshiroRandom(2);
            string[] pieces =
            [
                "{",
                "}",
                "(",
                ")",
                "[",
                "]",
                ",",
                ";",
                "|",
                "\"",
                "\"\"",
                "\\",
                "/*",
                "*/",
                "//",
                "\n",
                "\0",
                "\ud800",
                " ",
                "-",
                "0",
                "1e999",
                "2147483648",
                "=",
                " table ",
                " default ",
                " property ",
                "rain",
                "lawn",
            ];
            int parsed = 0,
                refused = 0;
            for (int trial = 0; trial < 10_000; trial++)
            {
                string text = trial % 2 == 0 ? Untidy : Head + Rows;
                for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
                {
                    int at = random.Next(text.Length),
                        length = random.Next(Math.Min(random.Next(2) == 0 ? 3 : 60, text.Length - at) + 1);
                    text = random.Next(8) switch
                    {
                        0 => text[..at],
                        1 or 2 => text.Remove(at, length),
                        3 => text.Insert(random.Next(text.Length), text.Substring(at, length)),
                        _ => text.Remove(at, length % 2).Insert(at, pieces[random.Next(pieces.Length)]),
                    };
                }

                BayesianNetwork network;
                try
                {
                    network = BayesianNetwork.ParseBif(text);
                }
                catch (BifFormatException exception)
                {
                    Assert.InRange(exception.Line, 1, text.Count(c => c == '\n') + 1);
                    refused++;
                    continue;
                }

                Assert.Equal(network.ToBif(), BayesianNetwork.ParseBif(network.ToBif()).ToBif());
                parsed++;
            }

            Assert.True(parsed > 300 && refused > 300, $"{parsed} parsed and {refused} refused");
        });
}
