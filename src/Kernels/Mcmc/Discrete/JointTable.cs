using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>The posterior of a model with only discrete unknowns, at every combination of their values.</summary>
internal sealed class JointTable(ModelLayout layout)
{
    public const int MostValues = 1 << 20;

    private readonly DiscreteSite[] sites = DiscreteSite.ListOf(layout);
    private readonly double[] logDensities = new double[CountOf(layout)];
    private readonly double[] runningSums = new double[CountOf(layout)];

    /// <summary>Whether any combination has a finite log density.</summary>
    public bool HasSupport { get; private set; }

    /// <summary>A combination whose log density is NaN or plus infinity, or -1 if there is none.</summary>
    public int Undefined { get; private set; } = -1;

    public static bool Fits(ModelLayout layout) =>
        layout.Dimension == 0 && DiscreteSite.JointValues(DiscreteSite.ListOf(layout)) <= MostValues;

    public double LogDensity(int combination) => logDensities[combination];

    /// <summary>The combination at a uniform variate in [0, 1).</summary>
    public int Draw(double uniform) => StochasticMatrix.Invert(runningSums, uniform);

    /// <summary>Writes a combination's values into one lane of a position. The first unknown is its lowest digit.</summary>
    public void Write(int combination, Span<double> cells, int lanes, int lane)
    {
        foreach (DiscreteSite site in sites)
        {
            (combination, int value) = Math.DivRem(combination, site.Values);
            cells[site.Position * lanes + lane] = value;
        }
    }

    /// <summary>
    /// Evaluates the model at every combination, with <paramref name="position"/> as scratch. If cancelled, it has no support.
    /// </summary>
    public void Fill<T>(Evaluator<T> evaluator, Span<T> position, CancellationToken cancellation)
        where T : unmanaged, ILanes<T>
    {
        double largest = double.NegativeInfinity,
            sum = 0;
        (HasSupport, Undefined) = (false, -1);
        for (int first = 0; first < logDensities.Length; first += T.Count)
        {
            if (cancellation.IsCancellationRequested)
                return;
            for (int lane = 0; lane < T.Count; lane++)
                Write(first + lane, LaneSpan.Doubles(position), T.Count, lane);

            T values = evaluator.LogDensity(position);
            for (int i = first; i < Math.Min(first + T.Count, logDensities.Length); i++)
            {
                double value = values[i - first];
                Undefined = value < double.PositiveInfinity ? Undefined : i;
                logDensities[i] = double.IsFinite(value) ? value : double.NegativeInfinity;
                largest = Math.Max(largest, logDensities[i]);
            }
        }

        for (int i = 0; i < runningSums.Length; i++)
            runningSums[i] = sum += Math.Exp(logDensities[i] - largest);
        for (int i = 0; i < runningSums.Length; i++)
            runningSums[i] /= sum;
        HasSupport = double.IsFinite(largest);
    }

    /// <summary>A combination in the user's terms.</summary>
    public string Describe(int combination)
    {
        var values = new double[sites.Length];
        Write(combination, values, 1, 0);
        return string.Join(
            ", ",
            sites.Select(site => FormattableString.Invariant($"{layout.Names[site.Quantity]} = {values[site.Position]}"))
        );
    }

    private static int CountOf(ModelLayout layout) => (int)DiscreteSite.JointValues(DiscreteSite.ListOf(layout));
}
