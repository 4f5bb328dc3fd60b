using System.Globalization;

namespace FastSampling.Tests.Results;

/// <summary>Numbers that R computed: see Fixtures/make-fixtures.R.</summary>
internal sealed class Fixture(string file)
{
    public static readonly Fixture Posterior = new("posterior.txt"),
        Loo = new("loo.txt");

    private readonly Dictionary<string, double[]> lines = File.ReadLines(PathOf(file))
        .Where(line => line[0] != '#')
        .Select(line => line.Split(' '))
        .ToDictionary(words => words[0], words => Array.ConvertAll(words[1..], Parse));

    public double[] this[string key] => lines[key];

    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Results", "Fixtures", file);

    /// <summary>Equal to 1e-8, relatively for values above 1.</summary>
    public static void AssertClose(IReadOnlyList<double> expected, IReadOnlyList<double> actual)
    {
        Assert.Equal(expected.Count, actual.Count);
        for (int i = 0; i < expected.Count; i++)
        {
            bool close = double.IsFinite(expected[i])
                ? Math.Abs(expected[i] - actual[i]) <= 1e-8 * Math.Max(1, Math.Abs(expected[i]))
                : expected[i].Equals(actual[i]);
            Assert.True(close, $"Value {i} should be {expected[i]} but is {actual[i]}.");
        }
    }

    public TheoryData<string> Cases(string suffix) =>
        [.. lines.Keys.Where(key => key.EndsWith(suffix, StringComparison.Ordinal)).Select(key => key[..^suffix.Length])];

    private static double Parse(string word) =>
        word switch
        {
            "NA" => double.NaN,
            "Inf" => double.PositiveInfinity,
            _ => double.Parse(word, CultureInfo.InvariantCulture),
        };
}
