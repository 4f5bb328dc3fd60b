using FastSampling.MonteCarlo;
using FastSampling.Simd;

namespace FastSampling;

/// <summary>Draws by inversion, made by <see cref="InverseCdf"/>.</summary>
public sealed class InverseCdfSampler : ExactSampler
{
    private readonly Inverter single;
    private readonly Columns point,
        probability = new(1, Columns.Tile);
    private readonly int column;

    internal InverseCdfSampler(
        string[] names,
        int column,
        long seed,
        MonteCarloOptions options,
        Func<int, Inverter> newInverter,
        double error
    )
        : base(names, seed, new BlockStream(names.Length, seed, options, () => newInverter(Block.SizeFor(names.Length))))
    {
        (single, point, this.column, Error) = (newInverter(Columns.Tile), new Columns(names.Length, Columns.Tile), column, error);
    }

    /// <summary>
    /// An estimated bound on the difference between the draws' CDF and the target's, anywhere. It is 0 for a quantile
    /// function, and for a CDF what it lacks of running from 0 to 1.
    /// </summary>
    public double Error { get; }

    /// <summary>The draw that a given uniform makes.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="p"/> is not strictly between 0 and 1.</exception>
    public double Quantile(double p)
    {
        Require.That(p is > 0 and < 1, p, "strictly between 0 and 1");
        probability[0].Fill(p);
        single.Invert(probability[0], point);
        return point[column][0];
    }
}
