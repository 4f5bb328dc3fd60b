using System.Globalization;
using FastSampling.Distributions;

namespace FastSampling.Tests.Distributions;

/// <summary>One line of univariate.txt or vocabulary.txt.</summary>
internal sealed record Reference(string Kind, string Name, double[] Parameters, double[] Values)
{
    private static readonly Reference[] All = [.. Read("univariate.txt"), .. Read("vocabulary.txt")];

    public static TheoryData<string> Names => NamesWith("point");

    public static TheoryData<string> ContinuousNames => NamesWith("quantile");

    public static TheoryData<string> ModelNames => NamesWith("model");

    public dynamic Distribution => Make(Name, Parameters);

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name);

    public static double[] Numbers(IEnumerable<string> words) =>
        [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    public static Reference[] Rows(string kind, string name)
    {
        Reference[] rows = [.. All.Where(row => row.Kind == kind && row.Name == name)];
        Assert.NotEmpty(rows);
        return rows;
    }

    public static Type TypeOf(string name) => typeof(Normal).Assembly.GetType($"FastSampling.Distributions.{name}", throwOnError: true)!;

    public static object Make(string name, double[] parameters)
    {
        System.Reflection.ConstructorInfo constructor = TypeOf(name).GetConstructors().Single();
        return constructor.Invoke(System.Reflection.BindingFlags.DoNotWrapExceptions, null, Convert(parameters, constructor), null);
    }

    /// <summary>Calls the static LogPdf or LogPmf with the value and then the parameters.</summary>
    public static double StaticLogDensity(string name, double[] arguments) =>
        CallStatic(name, TypeOf(name).IsAssignableTo(typeof(IDiscreteDistribution)) ? "LogPmf" : "LogPdf", arguments);

    /// <summary>Calls a static method that takes numbers.</summary>
    public static double CallStatic(string name, string function, double[] arguments)
    {
        System.Reflection.MethodInfo method = TypeOf(name)
            .GetMethods()
            .Single(method =>
                method.IsStatic && method.Name == function && method.GetParameters()[0].ParameterType.Name is "Double" or "Int32"
            );
        return (double)method.Invoke(null, Convert(arguments, method))!;
    }

    public static void Close(double expected, double actual, double tolerance, object? context = null) =>
        Assert.True(
            expected.Equals(actual) || (double.IsFinite(expected) && Math.Abs(actual - expected) <= tolerance),
            $"{context}: expected {expected}, found {actual}; off by {Math.Abs(actual - expected):G3} where {tolerance:G3} is allowed."
        );

    public override string ToString() => $"{Kind} {Name}({string.Join(", ", Parameters)}) at {Values[0]}";

    private static object[] Convert(double[] values, System.Reflection.MethodBase method) =>
        [
            .. method
                .GetParameters()
                .Select((parameter, i) => System.Convert.ChangeType(values[i], parameter.ParameterType, CultureInfo.InvariantCulture)),
        ];

    private static TheoryData<string> NamesWith(string kind) => [.. All.Where(row => row.Kind == kind).Select(row => row.Name).Distinct()];

    private static IEnumerable<Reference> Read(string file) => File.ReadLines(PathOf("Distributions/Fixtures/" + file)).Select(Parse);

    private static Reference Parse(string line)
    {
        string[] words = line.Split(' ');
        int bar = Array.IndexOf(words, "|");
        return new(words[0], words[1], Numbers(words[2..bar]), Numbers(words[(bar + 1)..]));
    }
}
