using FastSampling.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>A few draws of a model, and what they show of mass at its bounds.</summary>
internal sealed class Survey
{
    private const int MostDraws = 64;

    // Below this, mass at a bound is beneath even a grid's error. Leaving it out keeps a derived 1 / (1 - p) finite.
    private const double NegligibleShare = 1e-10;

    // A loss below this is not worth a warning, however small the method's own error is.
    private const double SlightShare = 1e-5;

    private readonly bool hasPositions;
    private readonly bool reachesBounds;
    private readonly LostMass lost;

    /// <param name="model">The model.</param>
    /// <param name="points">Positions drawn from it, equally weighted.</param>
    /// <param name="hasPositions">Whether the method draws positions. If not, it cannot use the carried logs.</param>
    public Survey(CompiledModel model, double[][] points, bool hasPositions)
    {
        (Model, this.hasPositions, Spread) = (model, hasPositions, SpreadOf(points, model.Dimension));
        Draws = [.. Enumerable.Range(0, MostDraws).Select(i => points[i * points.Length / MostDraws])];
        lost = EstimateLoss();
        reachesBounds = hasPositions && lost.Share > NegligibleShare && model.CarriedLogs.Length > 0;
        if (reachesBounds)
            lost = EstimateLoss();
    }

    public CompiledModel Model { get; }

    /// <summary>Equally weighted positions.</summary>
    public double[][] Draws { get; }

    /// <summary>The mean and standard deviation of each coordinate.</summary>
    public AffineMap Spread { get; }

    /// <summary>The rough share of the mass that <see cref="OpenTarget"/> loses to rounding.</summary>
    public double LostShare => lost.Share;

    /// <summary>Makes one thread's evaluator of the model.</summary>
    public ColumnModel OpenTarget() => reachesBounds ? BoundaryColumnModel.For(Model) : ColumnModel.For(Model);

    /// <summary>The warning, if enough mass is lost to matter beside the error of the log evidence.</summary>
    public Finding? BoundWarning(double mcse)
    {
        if (!(lost.Share > Math.Clamp(mcse / 2, SlightShare, LostMass.Notable)))
            return null;
        return hasPositions
            ? lost.Warning()
            : lost.Warning("A distribution that you give draws on the natural scale and cannot reach it. Leave the choice to the library.");
    }

    private static AffineMap SpreadOf(double[][] points, int dimension)
    {
        var spread = new AffineMap(new double[dimension], new double[dimension]);
        foreach (double[] point in points)
            Matrices.AddScaled(1.0 / points.Length, point.AsSpan(0, dimension), spread.Centre);
        for (int i = 0; i < dimension; i++)
        {
            double centre = spread.Centre[i],
                variance = points.Average(point => (point[i] - centre) * (point[i] - centre));
            spread.Lower[i] = Math.Max(Math.Sqrt(variance), 1e-15 * Math.Abs(centre) + 1e-150);
        }

        spread.Update();
        return spread;
    }

    private LostMass EstimateLoss()
    {
        PositionBatch? batch = null;
        double LogDensity(double[] position) => (batch ??= new PositionBatch(OpenTarget(), Columns.Tile)).Evaluate(position);
        return LostMass.Estimate(Model.Layout, Draws, LogDensity, NegligibleShare);
    }
}
