using System.Diagnostics;
using System.Reflection;
using System.Reflection.Emit;
using FastSampling.Mcmc;
using static FastSampling.Tests.Sampling.Targets;

namespace FastSampling.Tests.Sampling;

public class BadInputTests
{
    private static readonly LocationModel Model = new(Heights);

    [Fact]
    public void Each_bad_option_is_named()
    {
        (string Name, SampleOptions Options)[] cases =
        [
            ("Chains", new() { Chains = 0 }),
            ("Chains", new() { Chains = int.MaxValue }),
            ("Warmup", new() { Warmup = -1 }),
            ("Draws", new() { Draws = 0 }),
            ("Draws", new() { Draws = int.MaxValue }),
            ("Thin", new() { Thin = 0 }),
            ("Threads", new() { Threads = 0 }),
            ("Method", new() { Method = (SamplingMethod)99 }),
            ("StepSize", new() { StepSize = double.NaN }),
            ("StepSize", new() { StepSize = 0 }),
            ("LeapfrogSteps", new() { LeapfrogSteps = 0 }),
            ("LeapfrogSteps", new() { LeapfrogSteps = 3, Method = SamplingMethod.Nuts }),
            ("TargetAcceptance", new() { TargetAcceptance = 1 }),
            ("MaxTreeDepth", new() { MaxTreeDepth = 21 }),
            ("TargetEss", new() { TargetEss = -1 }),
            ("TimeLimit", new() { TimeLimit = TimeSpan.Zero }),
            ("Starts", new() { Starts = At("mu", 1, 2) }),
            ("Keep", new() { Keep = [] }),
            ("'tau'", new() { Keep = ["tau"] }),
            ("'tau'", new() { Starts = At("tau", 1) }),
        ];

        Assert.All(cases, bad => Assert.Contains(bad.Name, Assert.ThrowsAny<ArgumentException>(() => Model.Sample(bad.Options)).Message));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void A_start_outside_the_support_names_the_chain_and_the_parameter(double sigma)
    {
        string message = Assert
            .Throws<ArgumentException>(() => Model.Sample(new() { Chains = 3, Starts = At("sigma", 1, 1, sigma) }))
            .Message;

        Assert.Contains("chain 2", message);
        Assert.Contains("'sigma'", message);
    }

    [Fact]
    public void A_start_where_the_density_is_zero_names_the_chain_and_the_value() =>
        Assert.Matches(
            "Chain 1 .*x = -4",
            Assert.Throws<ArgumentException>(() => new AboveModel(0).Sample(new() { Chains = 2, Starts = At("x", 1, -4) })).Message
        );

    [Fact]
    public void A_start_for_part_of_a_span_names_what_is_missing() =>
        Assert.Contains(
            "'x[1]'",
            Assert.Throws<ArgumentException>(() => new NormalsModel([0, 0], 1).Sample(new() { Starts = At("x[0]", 1) })).Message
        );

    [Fact]
    public void A_density_that_is_never_finite_points_at_the_term_and_the_datum()
    {
        string message = Assert.Throws<InvalidOperationException>(() => new WaitsModel([1, 2, -3, 4]).Sample()).Message;

        Assert.Contains("Exponential.LogPdf(y[i], rate)", message);
        Assert.Contains("i = 2", message);
    }

    [Fact]
    public void Improper_posteriors_are_called_so_with_the_unknown_at_fault()
    {
        (IModel Model, string Name)[] cases =
        [
            (new PlateauModel(), "'x'"),
            (new FlatScaleModel(), "'scale'"),
            (new RidgeModel(), "'[ab]'"),
        ];

        Assert.All(cases, improper => Assert.Matches($"improper.*{improper.Name}|{improper.Name}.*improper", Complaint(improper.Model)));

        static string Complaint(IModel model)
        {
            try
            {
                return string.Join(" ", model.Sample(new() { Seed = 1, Draws = 10 }).Warnings);
            }
            catch (InvalidOperationException exception)
            {
                return exception.Message;
            }
        }
    }

    [Fact]
    public void A_span_of_the_wrong_length_is_refused_and_the_sampler_goes_on()
    {
        Sampler sampler = Model.CreateSampler(new() { Seed = 1 });

        Assert.Contains("16 chains times 10 quantities", Assert.Throws<ArgumentException>(() => sampler.Fill(new double[161])).Message);
        Assert.Equal(Model.CreateSampler(new() { Seed = 1 }).Next(2), sampler.Next(2));
    }

    [Fact]
    public void A_debug_build_is_recognised()
    {
        var debuggable = new CustomAttributeBuilder(
            typeof(DebuggableAttribute).GetConstructor([typeof(bool), typeof(bool)])!,
            [true, true]
        );

        Assert.True(
            RunWarnings.IsUnoptimised(
                AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("Debug"), AssemblyBuilderAccess.Run, [debuggable])
            )
        );
        Assert.False(RunWarnings.IsUnoptimised(typeof(BadInputTests).Assembly));
    }
}
