namespace FastSampling.Mcmc;

/// <summary>Follows each coordinate's spread from window to window. In a proper posterior it soon stops growing.</summary>
internal sealed class SpreadWatch(Ensemble ensemble)
{
    private const double WideningVariance = 3;
    private const int WindowsOfEvidence = 5;

    private readonly List<double[]> history = [];

    /// <summary>Takes in a window, and says whether any coordinate ranged much further than in the one before.</summary>
    public bool HasWidened(Mixing mixing)
    {
        history.Add(mixing.Variances);
        return history.Count > 1 && LargestGrowth(1, out _) > WideningVariance;
    }

    /// <summary>Takes the last window again, in new coordinates. The earlier ones are put in the same units.</summary>
    public void Restate(Mixing mixing)
    {
        double[] old = [.. history[^1]];
        for (int window = 0; window < history.Count; window++)
            history[window] = [.. history[window].Select((variance, i) => old[i] > 0 ? variance / old[i] * mixing.Variances[i] : variance)];
    }

    /// <summary>Says what it means that warm-up ended with this window and the chains not yet steady.</summary>
    /// <exception cref="InvalidOperationException">A spread grew a hundredfold, and nothing is holding it back.</exception>
    public void Conclude(Window window, Mixing mixing)
    {
        if (history.Count <= WindowsOfEvidence)
            return;

        double growth = LargestGrowth(history.Count - 1, out int coordinate);
        bool everyWindow = true;
        for (int back = 1; back <= WindowsOfEvidence; back++)
            everyWindow &= history[^back][coordinate] > 1.5 * history[^(back + 1)][coordinate];
        if (mixing.CorrelationWithin < 0.8 || ImproperPosterior.HasLongTail(ensemble, coordinate))
            return;
        if (growth > 1e4 && (everyWindow || FeelsNoForce(window, coordinate)))
            throw ImproperPosterior.Error(ensemble, coordinate, "kept spreading without limit");

        string name = ImproperPosterior.NameOf(ensemble.Model.Layout, coordinate);
        ensemble.Findings.Add(
            Finding.Of(
                FindingCodes.WarmupUnsettled,
                $"Warm-up ended before '{name}' had settled. "
                    + "The posterior may be improper, barely identified or funnel-shaped: check the priors, or set a longer Warmup.",
                name
            )
        );
    }

    private static bool FeelsNoForce(Window window, int coordinate)
    {
        int pulled = 0;
        for (int time = 0; time < window.Length; time++)
        {
            for (int chain = 0; chain < window.Chains; chain++)
            {
                double step = window.Position(time + 1, chain)[coordinate] - window.Position(time, chain)[coordinate];
                pulled += Math.Abs(step * window.Change(time, chain)[coordinate]) > 1e-9 ? 1 : 0;
            }
        }

        return 20 * pulled < window.Length * window.Chains;
    }

    private double LargestGrowth(int windows, out int coordinate)
    {
        double[] now = history[^1],
            before = history[^(windows + 1)];
        double largest = 0;
        coordinate = 0;
        for (int i = 0; i < now.Length; i++)
        {
            if (now[i] > largest * before[i])
                (largest, coordinate) = (now[i] / before[i], i);
        }

        return largest;
    }
}
