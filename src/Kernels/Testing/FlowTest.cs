using static System.FormattableString;

namespace FastSampling.Testing;

/// <summary>Tests whether independent transitions between finitely many states are as frequent one way as the other.</summary>
/// <remarks>
/// Under detailed balance the direction of each is a fair coin. Bowker's statistic sums z^2 over the k pairs of states
/// seen. Its moments are at most those of a chi-squared, so Chernoff's bound for that holds even where counts are small.
/// </remarks>
internal sealed class FlowTest(Func<int, string> describe)
{
    private const string Claim = "Detailed balance";

    private readonly Dictionary<(int Low, int High), (long Up, long Down)> counts = [];

    public void Add(int from, int to)
    {
        if (from == to)
            return;
        (int, int) pair = (Math.Min(from, to), Math.Max(from, to));
        (long up, long down) = counts.GetValueOrDefault(pair);
        counts[pair] = from < to ? (up + 1, down) : (up, down + 1);
    }

    public CheckResult Judge(CheckOptions options)
    {
        if (counts.Count == 0)
            return CheckResult.NeverMoved(Claim, options.FalseAlarmRate, options.Seed!.Value);

        double total = 0,
            largest = -1,
            k = counts.Count;
        string evidence = "";
        foreach (((int low, int high), (long up, long down)) in counts)
        {
            double square = (double)(up - down) * (up - down) / (up + down);
            total += square;
            if (square > largest)
                (largest, evidence) = (
                    square,
                    Invariant($"The least even flow is {up} steps from {describe(low)} to {describe(high)} against {down} back.")
                );
        }

        // The sum finds a fault that is spread thinly, and the largest term one that is confined to a pair.
        double spread = total <= k ? 1 : Math.Exp((k * Math.Log(total / k) + k - total) / 2);
        return new CheckResult(
            Claim,
            2 * Math.Min(spread, 2 * k * Math.Exp(-largest / 2)),
            evidence,
            options.FalseAlarmRate,
            options.Seed!.Value
        );
    }
}
