using System.Collections;
using System.Reflection;

namespace FastSampling.Tests.Generators;

/// <summary>The models of the reference data that new users wrote first.</summary>
public sealed class FirstDraftTests
{
    private const int Rows = 7;

    [ReferenceFact]
    public void Each_compiles_with_a_gradient_that_is_the_slope_of_its_density()
    {
        var build = new Build(File.ReadAllText(ReferenceData.PathOf("cases", "programs", "first-drafts.cs")));
        Assert.True(build.Problems.IsEmpty, string.Join("\n", build.Problems));
        Type drafts = build.Load().GetType("Drafts")!;
        List<Type> models = [.. drafts.GetNestedTypes().Where(typeof(IModel).IsAssignableFrom)];
        Assert.Equal(drafts.GetMethods().Count(method => method.IsDefined(typeof(LogDensityAttribute))), models.Count);

        var random = new Random(1);
        foreach (Type type in models)
        {
            ConstructorInfo constructor = type.GetConstructors()[0];
            var model = (IModel)
                constructor.Invoke([.. constructor.GetParameters().Select(parameter => MakeUp(parameter.ParameterType, random))]);
            double[] point = [.. Enumerable.Range(0, model.Dimension).Select(_ => random.NextDouble() - 0.5)],
                gradient = new double[point.Length];
            double value = model.Gradient(point, gradient);
            Assert.True(double.IsFinite(value), type.Name);
            for (int i = 0; i < point.Length; i++)
                Lanewise.Close(
                    Differences.Slope(at => model.LogDensity(at), point, i),
                    gradient[i],
                    1e-6 * Math.Max(1, Math.Abs(value) / 100),
                    type.Name
                );
        }
    }

    private static object? MakeUp(Type type, Random random)
    {
        if (Nullable.GetUnderlyingType(type) is { } present)
            return random.Next(3) == 0 ? null : MakeUp(present, random);
        if (type == typeof(string))
            return random.Next(2) == 0 ? "A" : "B";
        if (type == typeof(DateTime))
            return DateTime.UnixEpoch.AddDays(random.Next(20));
        if (type.IsValueType)
            return Convert.ChangeType(1 + random.NextDouble(), type, null);
        if (!typeof(IEnumerable).IsAssignableFrom(type))
        {
            ConstructorInfo constructor = type.GetConstructors()[0];
            return constructor.Invoke([.. constructor.GetParameters().Select(parameter => MakeUp(parameter.ParameterType, random))]);
        }

        var elements = Array.CreateInstance(type.GetElementType() ?? type.GenericTypeArguments[0], Rows);
        for (int i = 0; i < Rows; i++)
            elements.SetValue(MakeUp(elements.GetType().GetElementType()!, random), i);
        return type.IsInstanceOfType(elements) ? elements : Activator.CreateInstance(type, [elements]);
    }
}
