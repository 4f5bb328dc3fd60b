using static System.FormattableString;

namespace FastSampling.Testing;

/// <summary>Tests whether independent pairs of points (x, y) have the same distribution as (y, x).</summary>
/// <remarks>
/// If they do, any a(x, y) = -a(y, x) has a fair sign given its size. So z = sum(a) / sqrt(sum(a^2)) obeys Hoeffding's
/// bound P(|z| > t) &lt;= 2 exp(-t^2 / 2) at any sample size, and Bonferroni's bound covers trying many such functions.
/// They are built on ranks, so neither the scale nor the tails of the target matter.
/// </remarks>
internal sealed class SwapTest
{
    // Products are tried between columns this near each other, which keeps the work linear in their number.
    private const int Reach = 8;

    private int tried;
    private double largest;
    private string worst = "any statistic";

    private SwapTest() { }

    /// <summary>Compares columns of x with columns of y. Returns the bound on the p-value, and what differed most.</summary>
    public static (double PValue, string Evidence) Run(IReadOnlyList<string> names, double[][] x, double[][] y)
    {
        var test = new SwapTest();
        Feature[] levels = [.. names.Select((name, i) => Scores(name, x[i], y[i]))];
        for (int i = 0; i < levels.Length; i++)
        {
            Feature level = levels[i],
                square = Product(level, level, $"the spread of {level.Name}");
            test.Shift(level with { Name = $"the level of {level.Name}" });
            test.Shift(square);
            test.Circulation(level, square);
            for (int j = Math.Max(0, i - Reach); j < i; j++)
            {
                test.Shift(Product(levels[j], level, $"the dependence between {levels[j].Name} and {level.Name}"));
                test.Circulation(levels[j], level);
            }
        }

        double bound = 2 * Math.Max(test.tried, 1) * Math.Exp(-test.largest * test.largest / 2);
        return (bound, Invariant($"The largest of {test.tried} differences, {test.largest:F1} standard errors, is in {test.worst}."));
    }

    /// <summary>Logits of the ranks among both columns together, with ties averaged. A swap does not change them.</summary>
    private static Feature Scores(string name, double[] x, double[] y)
    {
        double[] sorted = [.. x, .. y],
            scores = new double[sorted.Length];
        int[] order = [.. Enumerable.Range(0, sorted.Length)];
        Array.Sort(sorted, order);
        for (int first = 0, end; first < sorted.Length; first = end)
        {
            end = first + 1;
            while (end < sorted.Length && sorted[end].Equals(sorted[first]))
                end++;
            double rank = (first + end) / 2.0,
                score = Math.Log(rank / (sorted.Length - rank));
            for (int i = first; i < end; i++)
                scores[order[i]] = score;
        }

        return new(name, scores[..x.Length], scores[x.Length..]);
    }

    private static Feature Product(Feature f, Feature g, string name)
    {
        var product = new Feature(name, new double[f.X.Length], new double[f.X.Length]);
        for (int i = 0; i < f.X.Length; i++)
            (product.X[i], product.Y[i]) = (f.X[i] * g.X[i], f.Y[i] * g.Y[i]);
        return product;
    }

    /// <summary>f(y) - f(x), which finds a change of distribution.</summary>
    private void Shift(Feature f)
    {
        double sum = 0,
            squares = 0;
        for (int i = 0; i < f.X.Length; i++)
        {
            double a = f.Y[i] - f.X[i];
            (sum, squares) = (sum + a, squares + a * a);
        }

        Consider(sum, squares, f.Name);
    }

    /// <summary>f(x) g(y) - f(y) g(x), which finds a flow in circles that leaves the distribution as it is.</summary>
    private void Circulation(Feature f, Feature g)
    {
        double sum = 0,
            squares = 0;
        for (int i = 0; i < f.X.Length; i++)
        {
            double a = f.X[i] * g.Y[i] - f.Y[i] * g.X[i];
            (sum, squares) = (sum + a, squares + a * a);
        }

        Consider(sum, squares, $"the direction of travel in the plane of {f.Name} and {g.Name}");
    }

    private void Consider(double sum, double squares, string name)
    {
        if (squares == 0)
            return;
        tried++;
        double z = Math.Abs(sum) / Math.Sqrt(squares);
        if (z > largest)
            (largest, worst) = (z, name);
    }

    private sealed record Feature(string Name, double[] X, double[] Y);
}
