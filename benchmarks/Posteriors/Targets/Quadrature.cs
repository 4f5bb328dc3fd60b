namespace FastSampling.Posteriors;

/// <summary>The midpoint rule for a plain C# density of one or two unknowns, over a box that holds all its mass.</summary>
internal sealed class Quadrature
{
    private readonly (double X, double Y, double Weight)[] nodes;

    public Quadrature(Func<double, double> logDensity, double low, double high, int points = 40_000)
        : this((x, _) => logDensity(x), (low, high, points), (0, 1, 1)) { }

    public Quadrature(
        Func<double, double, double> logDensity,
        (double Low, double High, int Points) x,
        (double Low, double High, int Points) y
    )
    {
        static IEnumerable<double> Along((double Low, double High, int Points) axis) =>
            Enumerable.Range(0, axis.Points).Select(i => double.Lerp(axis.Low, axis.High, (i + 0.5) / axis.Points));

        (double X, double Y, double Log)[] logs =
        [
            .. Along(x).SelectMany(first => Along(y).Select(second => (first, second, logDensity(first, second)))),
        ];
        double largest = logs.Max(node => node.Log),
            total = logs.Sum(node => Math.Exp(node.Log - largest));
        nodes = [.. logs.Select(node => (node.X, node.Y, Math.Exp(node.Log - largest) / total))];
        LogIntegral = largest + Math.Log(total * (x.High - x.Low) * (y.High - y.Low) / logs.Length);
    }

    public double LogIntegral { get; }

    public double MeanX => Mean((x, _) => x);

    public double MeanY => Mean((_, y) => y);

    public double SdX => Sd((x, _) => x);

    public double SdY => Sd((_, y) => y);

    public double Sd(Func<double, double, double> function)
    {
        double mean = Mean(function);
        return Math.Sqrt(Mean((x, y) => Math.Pow(function(x, y) - mean, 2)));
    }

    public double Mean(Func<double, double, double> function) => nodes.Sum(node => node.Weight * function(node.X, node.Y));
}
