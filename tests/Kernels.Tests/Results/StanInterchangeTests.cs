using FastSampling.Results;
using FastSampling.Tests.Sampling;
using FastSampling.Text;
using static FastSampling.Tests.Results.MadeUpPosterior;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Results;

/// <summary>What Stan's tools need of our files, and what we must notice in theirs.</summary>
public sealed class StanInterchangeTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(SamplingMethod.Hmc)]
    [InlineData(SamplingMethod.Nuts)]
    public void A_Hamiltonian_file_has_what_cmdstanpy_looks_up_and_reads_back_as_it_was(SamplingMethod method)
    {
        Posterior posterior = new NormalsModel([3, -1], 2).Sample(
            new()
            {
                Seed = 1,
                Draws = 20,
                Method = method,
            }
        );

        (string[] above, string header, string[] below) = Written(posterior);
        Posterior read = Posterior.ReadStanCsv(folder.Path);

        Assert.StartsWith("lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,", header);
        Assert.Contains(above, line => line.Contains(" max_depth = "));
        Assert.Contains(above, line => line.EndsWith(" metric = diag_e", StringComparison.Ordinal));
        Assert.Equal(("# Adaptation terminated", "# Diagonal elements of inverse mass matrix:"), (below[0], below[2]));
        Assert.Equal(posterior.Statistic(DrawStatistic.TreeDepth, 0), read.Statistic(DrawStatistic.TreeDepth, 0));
        Assert.Equal(posterior.Run.MaxDepth, read.Run.MaxDepth);
    }

    [Fact]
    public void Without_a_step_size_the_draws_follow_the_header_at_once()
    {
        Posterior sliced = new LocationModel(Heights).Sample(
            new()
            {
                Seed = 1,
                Draws = 20,
                Method = SamplingMethod.Slice,
            }
        );
        foreach (Posterior posterior in new[] { sliced, Posterior.FromDraws(["x"], [1, 2], 1) })
        {
            (string[] above, _, string[] below) = Written(posterior);

            Assert.Contains(above, line => line.EndsWith(" metric = unit_e", StringComparison.Ordinal));
            Assert.Equal(posterior.DrawsPerChain, below.TakeWhile(line => line[0] != '#').Count());
        }
    }

    [Theory]
    [InlineData("mu z[3]", "mu,z_4")]
    [InlineData("z[0] z[2] z_3", "z_1,z_3_x,z_3")]
    [InlineData("w[0,0] w[1,1]", "w_1_1,w_2_2")]
    [InlineData("z z[0]", "z,z_1")]
    [InlineData("z[0] z[1]", "z.1,z.2")]
    public void Part_of_an_array_gets_flat_headings_and_its_names_back(string names, string headings)
    {
        Assert.EndsWith("energy__," + headings, Written(Healthy(names.Split(' '), 1, 3)).Header);
        Assert.Equal(names.Split(' '), Posterior.ReadStanCsv(folder.Path).Names);
    }

    [Fact]
    public void The_fixture_of_a_partly_kept_HMC_run_is_read()
    {
        Posterior read = Posterior.ReadStanCsv(Fixture.PathOf("version2-part.csv"));

        Assert.Equal([0.5, -1], read.Draws("z[3]").ToArray());
        Assert.True(read.Statistic(DrawStatistic.TreeDepth, 0).IsEmpty);
        Assert.Equal(Finding.Of("funnel-neck", "A neck, perhaps.", "z[3]"), read.Findings[^1]);
    }

    [Fact]
    public void Files_of_different_models_are_refused_by_name()
    {
        string a = Chain(1, "coin_model", "a.json"),
            b = Chain(2, "die_model", "a.json");

        Assert.Contains(
            $"{a} and {b} are from different models",
            Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(a, b)).Message
        );
    }

    [Theory]
    [InlineData("a.json", "b.json", true)]
    [InlineData("a.json", "a.json", false)]
    [InlineData(" (Default)", " (Default)", false)]
    public void Different_data_files_are_a_warning_but_different_outputs_are_not(string first, string second, bool warns) =>
        Assert.Equal(
            warns,
            Posterior.ReadStanCsv(Chain(1, "m", first), Chain(2, "m", second)).Findings.Any(finding => finding.Code == "data-files-differ")
        );

    [Fact]
    public void Elements_are_taken_by_index_whatever_the_order_of_the_columns()
    {
        Posterior read = Posterior.ReadStanCsv(folder.Write("a.csv", "lp__,t.2,t.1\n0,-20,-10\n"));

        Assert.Equal(["t[0]", "t[1]"], read.Names);
        foreach (Posterior posterior in new[] { read, Posterior.FromDraws(["t[1]", "t[0]"], [-20, -10], 1) })
        {
            Assert.Equal(-10, posterior.Vector("t")[0].Mean);
            Assert.Equal([-10, -20], posterior.Loo("t").PointwiseElpd);
            Assert.Equal(-10, posterior.Predict("first", (draw, _) => draw.Vector("t")[0], seed: 1)["first"].Mean);
        }
    }

    [Theory]
    [InlineData("# algorithm=fullrank\nlp__,mu", "variational")]
    [InlineData("lp__,log_p__,log_g__,mu", "variational")]
    [InlineData("# algorithm=LBFGS\nlp__,mu", "optimize")]
    [InlineData("# method = laplace\nlog_p__,log_g__,mu", "laplace")]
    [InlineData("log_p__,log_q__,mu", "laplace")]
    [InlineData("lp_approx__,lp__,mu", "pathfinder")]
    [InlineData("# method = generate_quantities\ny.1,y.2", "generate_quantities")]
    public void The_output_of_another_method_is_refused_by_its_name(string start, string method) =>
        Assert.Contains(
            $"'{method}'",
            Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(folder.Write("a.csv", start + "\n0,1\n"))).Message
        );

    [Fact]
    public void A_file_of_one_huge_line_is_refused_before_it_is_all_in_memory()
    {
        const int Length = 40_000_000;
        byte[] bytes = new byte[Length];
        Array.Fill(bytes, (byte)',');
        File.WriteAllBytes(folder["a.csv"], bytes);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains("line 1 is longer", Assert.Throws<InvalidDataException>(() => Posterior.ReadStanCsv(folder.Path)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Length);
    }

    [Fact]
    public void Lines_are_split_as_the_framework_splits_them_wherever_a_block_ends()
    {
        for (int length = (1 << 14) - 3; length <= (1 << 14) + 1; length++)
        {
            string text = new string('a', length) + "\r\n\r\rb\n\nc" + (length % 2 == 0 ? "\r\n" : "");
            (var expected, var lines) = (new StringReader(text), new LineReader(new StringReader(text)));
            string? line;
            do
            {
                Assert.True(lines.TryRead(length, out line));
                Assert.Equal(expected.ReadLine(), line);
            } while (line is not null);
        }
    }

    private string Chain(int id, string model, string data) =>
        folder.Write(
            $"{id}.csv",
            $"# model = {model}\n# id = {id}\n# data\n#   file = {data}\n# output\n#   file = {id}.csv\nlp__,p\n-1,{id}\n"
        );

    private (string[] Above, string Header, string[] Below) Written(Posterior posterior)
    {
        posterior.WriteStanCsv(folder.Path);
        string[] lines = File.ReadAllLines(folder["chain-1.csv"]);
        int header = Array.FindIndex(lines, line => line[0] != '#');
        return (lines[..header], lines[header], lines[(header + 1)..]);
    }
}
