namespace FastSampling.Tests.Distributions;

/// <summary>The inputs and results of conjugate.txt.</summary>
internal static class Example
{
    private static readonly Dictionary<string, double[]> Lines = File.ReadLines(Reference.PathOf("Conjugate/Fixtures/conjugate.txt"))
        .Select(line => line.Split(' '))
        .ToDictionary(words => words[0], words => Reference.Numbers(words[1..]));

    public static double[] Y => Lines["y"];

    public static double[] Centre => Lines["centre"];

    public static double[] Point => Lines["point"];

    public static double[] Scale => Lines["scale"];

    public static double[] Other => Lines["other"];

    public static double[] Data => Lines["data"];

    public static double[,] Matrix(double[] values, int columns = 3)
    {
        double[,] matrix = new double[values.Length / columns, columns];
        Buffer.BlockCopy(values, 0, matrix, 0, 8 * values.Length);
        return matrix;
    }

    public static double[] Flat(double[,] matrix) => [.. matrix.Cast<double>()];

    public static void Matches(string name, params double[] actual) => Same(Lines[name], actual);

    public static void Same(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++)
            Reference.Close(expected[i], actual[i], 1e-11 * Math.Max(Math.Abs(expected[i]), 0.01), i);
    }
}
