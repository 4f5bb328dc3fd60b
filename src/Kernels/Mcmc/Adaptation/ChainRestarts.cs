using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>
/// Restarts chains that are stuck where the posterior has negligible mass, and says so. A mode's mass is its height times its
/// volume, so a low but wide mode is left alone, to show in R-hat.
/// </summary>
internal sealed class ChainRestarts(Ensemble ensemble)
{
    private readonly bool[] restarted = new bool[ensemble.Chains];
    private double smallestGap = double.PositiveInfinity;
    private int warning = -1;

    /// <summary>Restarts chains whose log density alone is lower than any likely difference in volume could make up for.</summary>
    public int RestartStragglers()
    {
        double[] heights = new double[ensemble.Chains];
        for (int chain = 0; chain < heights.Length; chain++)
            heights[chain] = ensemble.LogDensity(chain);
        return Restart(heights, []);
    }

    /// <summary>Restarts chains by their mass over a window, and returns how many.</summary>
    public int RestartNegligible(Window window)
    {
        double[] heights = new double[ensemble.Chains];
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        for (int chain = 0; chain < heights.Length; chain++)
        {
            heights[chain] = chain < window.Chains ? window.MeanLogDensity(chain, window.Length / 3, window.Length) : ensemble.LogDensity(chain);
            (lowest, highest) = (Math.Min(lowest, heights[chain]), Math.Max(highest, heights[chain]));
        }

        return highest - lowest > Margin() ? Restart(heights, LogVolumes(window)) : 0;
    }

    /// <summary>Each chain's log volume by its own diagonal Fisher metric, or NaN if it did not move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LogVolumes(Window window)
    {
        double[] volumes = new double[window.Chains];
        for (int chain = 0; chain < volumes.Length; chain++)
        {
            for (int i = 0; i < window.Dimension; i++)
            {
                double steps = 0, changes = 0;
                for (int time = window.Length / 3; time < window.Length; time++)
                {
                    double step = window.Position(time + 1, chain)[i] - window.Position(time, chain)[i], change = window.Change(time, chain)[i];
                    (steps, changes) = (steps + step * step, changes + change * change);
                }

                volumes[chain] += steps == 0 ? double.NaN : changes > 0 ? 0.25 * Math.Log(steps / changes) : 0.5 * Math.Log(steps / window.Length);
            }
        }

        return volumes;
    }

    /// <summary>A negligible share of the mass, about e^-7, plus the noise of the estimate and all that discrete unknowns could add.</summary>
    private double Margin()
    {
        double margin = 7 + 1.5 * Math.Sqrt(ensemble.Model.Layout.Dimension);
        foreach (Parameter parameter in ensemble.Model.Layout.Parameters)
            margin += parameter.Kind == ParameterKind.Discrete ? parameter.Length * Math.Log(parameter.Upper) : 0;
        return margin;
    }

    private int Restart(double[] heights, double[] volumes)
    {
        double Volume(int chain) => chain < volumes.Length ? volumes[chain] : double.NaN;

        int best = 0;
        for (int chain = 1; chain < heights.Length; chain++)
        {
            double wider = Volume(chain) - Volume(best);
            if (heights[chain] - heights[best] + (double.IsNaN(wider) ? 0 : wider) > 0)
                best = chain;
        }

        List<int> donors = [], stuck = [];
        double margin = Margin();
        for (int chain = 0; chain < heights.Length; chain++)
        {
            // Where a volume is unknown, allow for a mode that is twenty times as wide in every direction.
            double gap = heights[best] - heights[chain], wider = Volume(chain) - Volume(best);
            bool negligible = gap > margin && gap - (double.IsNaN(wider) ? 3.0 * ensemble.Model.Layout.Dimension + 3 : wider) > margin;
            (negligible ? stuck : donors).Add(chain);
            smallestGap = negligible ? Math.Min(smallestGap, gap) : smallestGap;
        }

        for (int i = 0; i < stuck.Count; i++)
        {
            ensemble.CopyChain(donors[(int)((long)i * donors.Count / stuck.Count)], stuck[i]);
            restarted[stuck[i]] = true;
        }

        if (stuck.Count > 0)
            Tell();
        return stuck.Count;
    }

    private void Tell()
    {
        if (warning < 0)
        {
            warning = ensemble.Warnings.Count;
            ensemble.Warnings.Add("");
        }

        ensemble.Warnings[warning] = Invariant(
            $"Warm-up restarted {restarted.AsSpan().Count(true)} of {restarted.Length} chains that were stuck in a region of negligible mass, at least {smallestGap:F0} below the others in log density. This needs no action unless you expected a mode there.");
    }
}
