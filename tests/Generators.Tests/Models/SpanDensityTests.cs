using System.Reflection;
using FastSampling.Distributions;

namespace FastSampling.Tests.Generators;

public sealed class SpanDensityTests
{
    // The reader does not read a distribution's term, but relies on its shape. So each is compared with the plain method.
    [Fact]
    public void Every_density_over_a_span_has_its_plain_value_in_a_model()
    {
        MethodInfo[] densities =
        [
            .. typeof(Normal)
                .Assembly.GetExportedTypes()
                .SelectMany(type => type.GetMethods())
                .Where(method => method is { IsGenericMethod: true, Name: "LogPdf" or "LogPmf" })
                .Where(method => method.GetParameters()[0].Name == "values"),
        ];
        Assert.Contains(densities, method => method.DeclaringType == typeof(Normal));

        string sum = string.Join(" + ", densities.Select(Call));
        var build = new Build($"static partial class Models {{ [LogDensity] public static double All(double u) => {sum}; }}");
        Assert.Empty(build.Problems);
        Type models = build.Load().GetType("Models")!;
        var model = (IModel)Activator.CreateInstance(models.GetNestedType("AllModel")!)!;

        double plain = (double)models.GetMethod("All")!.Invoke(null, [0.4])!;
        Assert.True(double.IsFinite(plain));
        Assert.Equal(plain, model.LogDensity([0.4]), 1e-12 * Math.Abs(plain));
    }

    private static string Call(MethodInfo density) =>
        $"{density.DeclaringType!.Name}.{density.Name}({string.Join(", ", density.GetParameters().Select(Argument))})";

    /// <summary>Valid at u = 0.4, and different for each parameter.</summary>
    private static string Argument(ParameterInfo parameter) =>
        parameter switch
        {
            { Name: "values" } => parameter.Member.Name == "LogPmf" ? "[1, 1]" : "[0.7, 0.9]",
            { Name: "weights" or "cutpoints" } => "[u, u + 1]",
            { Name: "n" } => "4",
            { Name: "p" or "lower" } => "u",
            _ => $"u * {parameter.Position} + 0.2",
        };
}
