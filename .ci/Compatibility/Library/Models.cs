namespace Compatibility;

/// <summary>Models whose posteriors have closed forms.</summary>
internal static partial class Models
{
    public static readonly int[] Counts = [2, 0, 3, 1];

    /// <summary>Given <see cref="Counts"/> the rate is Gamma(2 + 6, 1 + 4).</summary>
    public static readonly (string, double)[] RateMeans = [("rate", 8.0 / 5), ("square", 8.0 * 9 / 25)];

    /// <summary>What <see cref="Pinched"/> and <see cref="Autoregressive"/> derive is chi-squared over its degrees.</summary>
    public static readonly (string, double)[] UnitMeans = [("square", 1), ("contrast", 1)];

    /// <summary>The integral of <see cref="Rate"/> given <see cref="Counts"/>: Gamma(8) / 5^8 / (2! 0! 3! 1!).</summary>
    public static double RateLogEvidence => Math.Log(5040 / Math.Pow(5, 8) / 12);

    [LogDensity]
    public static double Rate([Data] int[] counts, [Positive] double rate, out double square)
    {
        square = rate * rate;
        double lp = Gamma.LogPdf(rate, 2, 1);
        foreach (int count in counts)
            lp += Poisson.LogPmf(count, rate);
        return lp;
    }

    /// <summary>Two standard normals with a correlation, in a body short enough to be inlined.</summary>
    [LogDensity]
    public static double Pair([Data] double correlation, double x, double y, out double square, out double product)
    {
        (square, product) = (x * x, x * y);
        return -0.5 * (x * x - 2 * correlation * x * y + y * y) / (1 - correlation * correlation);
    }

    public static (string, double)[] PairMeans(double correlation) => [("x", 0), ("y", 0), ("square", 1), ("product", correlation)];

    /// <summary>
    /// Independent normals of standard deviation 1, 2, 3 and so on, but for two narrow directions: the standardised sum of each half
    /// has its precision multiplied by <paramref name="pinch"/>. The size is even.
    /// </summary>
    [LogDensity]
    public static double Pinched(
        [Data] int size,
        [Data] double pinch,
        [Size(nameof(size))] ReadOnlySpan<double> x,
        out double square,
        out double contrast
    )
    {
        int half = size / 2;
        (double first, double second, double squares) = (0, 0, 0);
        for (int i = 0; i < half; i++)
        {
            (double a, double b) = (x[i] / (i + 1), x[half + i] / (half + i + 1));
            (first, second, squares) = (first + a, second + b, squares + a * a + b * b);
        }

        double narrow = (first * first + second * second) / half;
        (square, contrast) = ((squares - narrow) / (size - 2), pinch * narrow / 2);
        return -0.5 * (squares + (pinch - 1) * narrow);
    }

    /// <summary>A stationary AR(1) series of unit variance, whose every direction has a length of its own.</summary>
    [LogDensity]
    public static double Autoregressive([Data] double slope, [Size(6)] ReadOnlySpan<double> x, out double square, out double contrast)
    {
        double lp = Normal.LogPdf(x[0], 0, 1);
        for (int t = 1; t < x.Length; t++)
            lp += Normal.LogPdf(x[t], slope * x[t - 1], Math.Sqrt(1 - slope * slope));
        (square, contrast) = (x[0] * x[0], (x[3] - x[2]) * (x[3] - x[2]) / (2 - 2 * slope));
        return lp;
    }

    /// <summary>Independent bits, each set with the given chance.</summary>
    [LogDensity]
    public static double Bits(
        [Data] int size,
        [Data] double chance,
        [Discrete(2), Size(nameof(size))] ReadOnlySpan<int> bit,
        out double share
    )
    {
        double set = 0;
        foreach (int value in bit)
            set += value;
        share = set / size;
        return set * Math.Log(chance) + (size - set) * Math.Log(1 - chance);
    }

    /// <summary>Labels of weight 1, 2 and 3, each with a normal around the centre that it picks.</summary>
    [LogDensity]
    public static double Labelled(
        [Data] int size,
        [Data] double[] centres,
        [Discrete(nameof(centres)), Size(nameof(size))] ReadOnlySpan<int> label,
        [Size(nameof(size))] ReadOnlySpan<double> x
    )
    {
        double lp = 0;
        for (int i = 0; i < size; i++)
            lp += Math.Log(label[i] + 1) + Normal.LogPdf(x[i], centres[label[i]], 1);
        return lp;
    }

    public static (string, double)[] LabelledMeans(double[] centres) =>
        [("label[0]", (2 + 2 * 3) / 6.0), ("x[0]", (centres[0] + 2 * centres[1] + 3 * centres[2]) / 6)];

    /// <summary>Release 0.1.0 runs this lane by lane, and later ones compile it. The level is normal around the mean of the data.</summary>
    [LogDensity]
    public static double Opaque([Data] double[] y, double level, [Discrete(2)] int bit, out double square)
    {
        square = level * level;
#pragma warning disable FSM012 // Having no gradient in the first release is the point.
        return y.Sum(value => Normal.LogPdf(value, level, 1)) + bit * Math.Log(3);
#pragma warning restore FSM012
    }

    public static (string, double)[] OpaqueMeans(double[] y) =>
        [("level", y.Average()), ("square", y.Average() * y.Average() + 1.0 / y.Length), ("bit", 0.75)];

    /// <summary>One unknown of each constraint, all independent.</summary>
    [LogDensity]
    public static double Constrained(
        [Positive] double positive,
        [Bounded(1, 3)] double bounded,
        [Bounded(2, double.PositiveInfinity)] double above,
        [Bounded(double.NegativeInfinity, -1)] double below,
        [Simplex, Size(3)] ReadOnlySpan<double> simplex,
        [Ordered, Size(2)] ReadOnlySpan<double> ordered,
        [Positive, Ordered, Size(2)] ReadOnlySpan<double> waits,
        [CholeskyCorrelation, Size(3)] ReadOnlySpan<double> factor,
        [Size(2)] Span<double> squaredCorrelation
    )
    {
        squaredCorrelation[0] = factor[3] * factor[3];
        squaredCorrelation[1] = Math.Pow(factor[3] * factor[6] + factor[4] * factor[7], 2);
        return Gamma.LogPdf(positive, 3, 2)
            + Beta.LogPdf((bounded - 1) / 2, 2, 6)
            + Exponential.LogPdf(above - 2, 2)
            + Exponential.LogPdf(-1 - below, 4)
            + Dirichlet.LogPdf(simplex, [2, 3, 5])
            + Normal.LogPdf(ordered[0], 0, 1)
            + Normal.LogPdf(ordered[1], 0, 1)
            - waits[0]
            - waits[1]
            + Lkj.CholeskyLogPdf(factor, 2);
    }

    /// <summary>The ordered pairs are order statistics. An LKJ correlation has variance 1 / (2 eta + size - 1).</summary>
    public static (string, double)[] ConstrainedMeans() =>
        [
            ("positive", 3.0 / 2),
            ("bounded", 1 + 2 * 2.0 / 8),
            ("above", 2 + 1.0 / 2),
            ("below", -1 - 1.0 / 4),
            ("simplex[0]", 0.2),
            ("simplex[2]", 0.5),
            ("ordered[0]", -1 / Math.Sqrt(Math.PI)),
            ("ordered[1]", 1 / Math.Sqrt(Math.PI)),
            ("waits[0]", 0.5),
            ("waits[1]", 1.5),
            ("squaredCorrelation[0]", 1.0 / 6),
            ("squaredCorrelation[1]", 1.0 / 6),
        ];
}
