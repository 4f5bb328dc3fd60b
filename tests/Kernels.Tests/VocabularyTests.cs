using System.ComponentModel;
using System.Reflection;
using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Graphical;

namespace FastSampling.Tests;

public partial class VocabularyTests
{
    private static readonly Type[] PublicTypes = typeof(IModel).Assembly.GetExportedTypes();

    [Fact]
    public void All_options_have_one_base()
    {
        Type[] options = [.. PublicTypes.Where(type => type.Name.EndsWith("Options", StringComparison.Ordinal))];
        Assert.Contains(typeof(LdaOptions), options);
        Assert.All(options, type => Assert.Equal(typeof(MonteCarloOptions), type.GetProperty("Seed")!.DeclaringType));
    }

    [Fact]
    public void Only_the_shared_names_are_offered()
    {
        // Cross-validation has sampling errors of the data, which no number of draws would shrink.
        string[] retired = ["Samples", "EffectiveSamples", "Sweeps", "MeanError", "RelativeError", "LogEvidenceError"];
        MemberInfo[] old =
        [
            .. PublicTypes
                .Where(type => !type.Name.StartsWith("Loo", StringComparison.Ordinal))
                .SelectMany(type => type.GetMembers())
                .Where(member => member is not MethodInfo { IsSpecialName: true })
                .Where(member => retired.Contains(member.Name) || member.Name.EndsWith("StandardError", StringComparison.Ordinal)),
        ];

        Assert.NotEmpty(old);
        Assert.All(old, member => Assert.Equal(EditorBrowsableState.Never, member.GetCustomAttribute<EditorBrowsableAttribute>()?.State));
    }

    [Fact]
    public void An_old_name_sets_the_same_option()
    {
        Assert.Equal(new QueryOptions { Draws = 7 }, new QueryOptions { Samples = 7 });
        Assert.Equal(new FieldOptions { Draws = 7 }, new FieldOptions { Sweeps = 7 });
        Assert.Equal(new LdaOptions { Draws = 7 }, new LdaOptions { Sweeps = 7 });
        Assert.Equal(new LdaInferenceOptions { Draws = 7 }, new LdaInferenceOptions { Sweeps = 7 });
        Assert.Equal(new StoppingRule { Mcse = 1, RelativeMcse = 2 }, new StoppingRule { StandardError = 1, RelativeError = 2 });
    }

    [Fact]
    public void Every_method_summarises_through_one_interface()
    {
        IModel model = new Wrapper(new ShiftedModel());
        ISummary[] summaries =
        [
            model.Sample(new() { Seed = 1 })["x"],
            model.CreateSampler(new() { Seed = 1 }).Summarize(1000)["x"],
            model.ImportanceSample(new() { Seed = 1 })["x"],
            model.IntegrateOnGrid()["x"],
        ];

        // Five standard errors of a mean of 3, and rounding for the grid: a false alarm once in half a million seeds.
        Assert.All(summaries, summary => Assert.Equal(3, summary.Mean, 5 * summary.MeanMcse + 1e-12));
    }

    [Fact]
    public void A_type_that_gives_only_the_compiled_model_has_a_density_and_a_gradient()
    {
        IModel model = new Wrapper(new ShiftedModel());
        double[] gradient = new double[model.Dimension];
        double expected = -0.5 - Math.Log(2 * Math.Sqrt(2 * Math.PI));
        Assert.Equal(expected, model.LogDensity([5]), 1e-14);
        Assert.Equal(expected, model.Gradient([5], gradient), 1e-14);
        Assert.Equal(-0.5, Assert.Single(gradient), 1e-14);
    }

    [LogDensity]
    private static double Shifted(double x) => Normal.LogPdf(x, 3, 2);

    private sealed class Wrapper(IModel inner) : IModel
    {
        public CompiledModel Compiled => inner.Compiled;
    }
}
