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

    /// <summary>Warns, or throws if there is no doubt, when warm-up has ended with a coordinate still spreading.</summary>
    /// <exception cref="InvalidOperationException">A spread grew a thousandfold over the last windows, and is still growing.</exception>
    public void Conclude()
    {
        if (history.Count <= WindowsOfEvidence)
            return;

        double growth = LargestGrowth(WindowsOfEvidence, out int coordinate);
        if (growth > 1e6 && history[^1][coordinate] > 30 * history[^3][coordinate])
            throw ImproperPosterior.Error(ensemble, coordinate, "kept spreading without limit");
        if (growth > 1e3 && history[^1][coordinate] > WideningVariance * history[^3][coordinate])
        {
            ensemble.Warnings.Add(
                $"'{ImproperPosterior.NameOf(ensemble.Model.Layout, coordinate)}' was still spreading when warm-up ended. The posterior may be improper or have very heavy tails: check its prior, or set a longer Warmup.");
        }
    }

    private double LargestGrowth(int windows, out int coordinate)
    {
        double[] now = history[^1], before = history[^(windows + 1)];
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
