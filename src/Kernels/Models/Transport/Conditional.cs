namespace FastSampling.Models;

/// <summary>
/// One source of knowledge about a coordinate, such as its prior or its data: a normal with a mean that is linear in earlier coordinates,
/// and a precision whose root is <paramref name="Root"/> times the exponential of <paramref name="LogFactor"/>.
/// </summary>
internal readonly record struct Expert(double Root, LinearForm LogFactor, LinearForm Mean)
{
    /// <summary>The log factor counts for no more than this either way, so that no product of a few scales overflows.</summary>
    public const double LargestLogFactor = 30;
}

/// <summary>
/// A coordinate given earlier ones, as a normal that is the product of two experts. With q and r their roots of precision, its precision is
/// (q^2 + r^2 + <paramref name="Overlap"/> q r) / <paramref name="Unit"/>^2. Its mean weighs theirs by q^2 and r^2, and the
/// <paramref name="SharedMean"/> by q r, over that sum. This is exact for a normal level with normal data, centred or not. The overlap
/// stands for what a random walk's later steps say of it.
/// </summary>
internal readonly record struct Conditional(int Coordinate, double Unit, Expert First, Expert Second, double Overlap, LinearForm SharedMean)
{
    /// <summary>
    /// Whether the sum is its variance, and not its precision. That suits a level's mean, which widens with the level's spread but has no
    /// neck.
    /// </summary>
    public bool AddsVariances { get; init; }

    /// <summary>With any overlap above -2 the precision is positive. With this it is at least half the experts' sum.</summary>
    public const double LeastOverlap = -1,
        LargestOverlap = 20;

    /// <summary>The bound on the logarithm of an expert's <see cref="Expert.Root"/>.</summary>
    public const double LargestLogRoot = 10;

    /// <summary>Whether it is the first expert's mean plus a fixed <see cref="Unit"/> times a standard normal.</summary>
    public bool IsLinear => Second.Root == 0;

    public LinearForm[] Forms => [First.LogFactor, First.Mean, Second.LogFactor, Second.Mean, SharedMean];

    public static Conditional Linear(int coordinate, double unit, LinearForm mean)
    {
        var none = new LinearForm(0, []);
        return new(coordinate, unit, new Expert(1, none, mean), new Expert(0, none, none), 0, none);
    }
}
