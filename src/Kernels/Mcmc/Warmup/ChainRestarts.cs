using FastSampling.CompilerServices;
using FastSampling.Models;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>
/// Restarts a minority of chains that are stuck where the posterior has negligible mass, and says so. A mode's mass is its height times
/// its volume, so a low but wide one is left alone, to show in R-hat. So is the mouth of a funnel, however high its neck.
/// </summary>
internal sealed class ChainRestarts(Ensemble ensemble)
{
    // A window sees only the local width, and in a funnel's mouth the true one may be twenty times that in every direction.
    private const double UnseenLogWidth = 3;

    // Evaluations, about as many as the chain's own warm-up has had.
    private const int LongestClimb = 2000;

    private readonly bool[] restarted = new bool[ensemble.Chains];
    private double smallestGap = double.PositiveInfinity;
    private int told = -1;
    private Climber? climber;

    /// <summary>Restarts chains whose log density alone is lower than any likely difference in volume could make up for.</summary>
    public int RestartStragglers()
    {
        var places = new Place[ensemble.Chains];
        for (int chain = 0; chain < places.Length; chain++)
            places[chain] = new Place(ensemble.LogDensity(chain));
        return Restart(places, patient: false);
    }

    /// <summary>Restarts chains by their mass over a window. Returns how many were restarted or are still on their way up.</summary>
    /// <param name="window">The chains' last transitions.</param>
    /// <param name="patient">Whether to wait for chains that are catching up, or not far behind.</param>
    public int RestartNegligible(Window window, bool patient)
    {
        double[] heights = new double[ensemble.Chains];
        double lowest = double.PositiveInfinity,
            highest = double.NegativeInfinity;
        for (int chain = 0; chain < heights.Length; chain++)
        {
            heights[chain] =
                chain < window.Chains ? window.MeanLogDensity(chain, window.Length / 2, window.Length) : ensemble.LogDensity(chain);
            (lowest, highest) = (Math.Min(lowest, heights[chain]), Math.Max(highest, heights[chain]));
        }

        return highest - lowest > Margin(ensemble) ? Restart(Survey(window, heights), patient) : 0;
    }

    /// <summary>
    /// A negligible share of the mass, about e^-7, plus the noise of the estimate and all that discrete unknowns could add.
    /// </summary>
    public static double Margin(Ensemble ensemble)
    {
        double margin = 7 + 2 * Math.Sqrt(ensemble.Model.Layout.Dimension);
        foreach (Parameter parameter in ensemble.Model.Layout.Parameters)
            margin += parameter.Kind == ParameterKind.Discrete ? parameter.Length * Math.Log(parameter.Upper) : 0;
        return margin;
    }

    private static Place[] Survey(Window window, double[] heights)
    {
        var places = new Place[heights.Length];
        for (int chain = 0; chain < places.Length; chain++)
        {
            places[chain] = new Place(heights[chain]);
            if (chain >= window.Chains || window.Length < 2)
                continue;

            double bySpread = 0,
                byCurvature = 0;
            for (int i = 0; i < window.Dimension; i++)
            {
                double steps = 0,
                    changes = 0;
                for (int time = window.Length / 2; time < window.Length; time++)
                {
                    double step = window.Position(time + 1, chain)[i] - window.Position(time, chain)[i],
                        change = window.Change(time, chain)[i];
                    (steps, changes) = (steps + step * step, changes + change * change);
                }

                bySpread +=
                    steps == 0 ? double.NaN
                    : changes > 0 ? 0.25 * Math.Log(steps / changes)
                    : 0.5 * Math.Log(steps);
                byCurvature +=
                    steps == 0 ? double.NaN
                    : changes > 0 ? -0.5 * Math.Log(changes)
                    : 0.5 * Math.Log(steps);
            }

            places[chain] = new Place(
                heights[chain],
                bySpread,
                byCurvature,
                heights[chain] - window.MeanLogDensity(chain, 0, window.Length / 2)
            );
        }

        return places;
    }

    private int Restart(Place[] places, bool patient)
    {
        // A chain that did not move has no volume to show, so it is the yardstick only if none moved.
        Place best = places[0];
        foreach (Place place in places)
        {
            if (place.HasVolume == best.HasVolume ? place.LogMass > best.LogMass : place.HasVolume)
                best = place;
        }

        List<int> donors = [],
            stuck = [];
        double margin = Margin(ensemble);
        int rising = 0;
        for (int chain = 0; chain < places.Length; chain++)
        {
            Place place = places[chain];
            double gap = best.Height - place.Height;
            double wider = place.HasVolume
                ? Math.Max(place.BySpread - best.BySpread, place.ByCurvature - best.ByCurvature)
                : UnseenLogWidth;
            if (gap - Math.Max(wider, 0) <= margin + UnseenLogWidth * ensemble.Model.Layout.Dimension)
            {
                donors.Add(chain);
            }
            else if (patient && (place.Rise > gap / 8 || gap < 4 * margin))
            {
                rising++;
            }
            else
            {
                stuck.Add(chain);
                smallestGap = Math.Min(smallestGap, gap);
            }
        }

        // Where most chains are elsewhere, nothing says that the few are right. Copying them would only hide that from R-hat.
        if (2 * (restarted.AsSpan().Count(true) + stuck.Count(chain => !restarted[chain])) > restarted.Length)
            stuck.Clear();

        for (int i = 0; i < stuck.Count; i++)
        {
            int donor = donors[(int)((long)i * donors.Count / stuck.Count)];
            restarted[stuck[i]] |= stuck[i] < ensemble.Chains - ensemble.Scouts && !IsMerelyLate(stuck[i], donor);
            ensemble.CopyChain(donor, stuck[i]);
        }

        if (stuck.Exists(chain => restarted[chain]))
            Tell();
        return stuck.Count + rising;
    }

    /// <summary>Whether an optimiser can take a chain as high as another. It is then on a slope, and in no other mode.</summary>
    private bool IsMerelyLate(int chain, int other)
    {
        if (ensemble.IsOnNaturalScale || !ensemble.Model.HasGradient)
            return false;

        climber ??= Climber.For(ensemble.Model);
        climber.Stop = ensemble.Stop;
        double[] heights = new double[2];
        climber.Evaluate(ensemble.PositionOf(other), heights.AsSpan(0, 1));
        climber.Climb(ensemble.PositionOf(chain), heights.AsSpan(1), new ClimbEnd[1], LongestClimb);
        return heights[1] >= heights[0];
    }

    private void Tell()
    {
        string fact =
            Invariant($"Warm-up restarted {restarted.AsSpan().Count(true)} of {restarted.Length} chains that were stuck at least ")
            + Invariant($"{smallestGap:G3} below the others in log density. ");
        Finding finding = ensemble.CoversModes
            ? Finding.Of(
                FindingCodes.ChainsRestarted,
                fact + "The search for modes found no mass that the others miss, so this needs no action."
            )
            : Finding.Of(
                FindingCodes.UncheckedRestart,
                fact
                    + "So the posterior has more than one mode, "
                    + "and R-hat can no longer show whether the others found the best. Compare several seeds, or other Starts."
            );
        if (told < 0)
        {
            told = ensemble.Findings.Count;
            ensemble.Findings.Add(finding);
        }

        ensemble.Findings[told] = finding;
    }

    /// <summary>
    /// Where a chain is: its log density, how fast that rises, and two estimates of the log volume around it, each up to a shared
    /// constant. Correlation misleads the two in opposite ways, so a chain gets the benefit of either.
    /// </summary>
    private readonly record struct Place(double Height, double BySpread = double.NaN, double ByCurvature = double.NaN, double Rise = 0)
    {
        public bool HasVolume => double.IsFinite(BySpread + ByCurvature);

        public double LogMass => HasVolume ? Height + ByCurvature : Height;
    }
}
