namespace FastSampling.Numerics;

/// <summary>A 32-point rule on [0, 1]. It integrates a smooth, log-concave tail to rounding error over its <see cref="Reach"/>.</summary>
internal static class GaussLegendre
{
    private const int Order = 32;

    // A tail is cut where its logarithm has fallen this far.
    private const double Drop = 45;

    private static readonly (double Node, double Weight)[] Points = [.. Enumerable.Range(0, Order).Select(FindPoint)];

    public static ReadOnlySpan<(double Node, double Weight)> Rule => Points;

    /// <summary>Where exp(-slope t - curvature t^2 / 2) becomes negligible.</summary>
    public static double Reach(double slope, double curvature) => 2 * Drop / (slope + double.Hypot(slope, Math.Sqrt(2 * Drop * curvature)));

    private static (double Node, double Weight) FindPoint(int index)
    {
        double x = Math.Cos(Math.PI * (index + 0.75) / (Order + 0.5));
        double slope = 0;
        for (int newton = 0; newton < 6; newton++)
        {
            double previous = 1,
                value = x;
            for (int degree = 2; degree <= Order; degree++)
                (previous, value) = (value, ((2 * degree - 1) * x * value - (degree - 1) * previous) / degree);
            slope = Order * (previous - x * value) / ((1 - x) * (1 + x));
            x -= value / slope;
        }

        return ((1 - x) / 2, 1 / ((1 - x) * (1 + x) * slope * slope));
    }
}
