using System.Numerics;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>Arithmetic on rows of probabilities, stored one after another. None of it subtracts, so small ones keep their digits.</summary>
internal static class StochasticMatrix
{
    public const double SmallestNormal = 2.2250738585072014e-308;

    /// <summary>Checks weights and scales a copy to a sum of 1.</summary>
    public static double[] ToDistribution(ReadOnlySpan<double> weights, int states, string name)
    {
        if (weights.Length != states)
            throw new ArgumentException(Invariant($"There are {weights.Length} weights for {states} states."), name);

        double largest = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (!double.IsFinite(weights[i]) || weights[i] < 0)
                throw new ArgumentException(Invariant($"Weight {i} is {weights[i]}, but it must be finite and not negative."), name);
            largest = Math.Max(largest, weights[i]);
        }

        if (largest == 0)
            throw new ArgumentException("At least one weight must be above 0.", name);

        // Dividing by the largest first keeps the sum from overflowing.
        double[] distribution = weights.ToArray();
        Divide(distribution, largest);
        Normalise(distribution);
        return distribution;
    }

    public static void Normalise(Span<double> row)
    {
        double sum = 0;
        foreach (double value in row)
            sum += value;
        Divide(row, sum);
    }

    /// <summary>The running sums of each row, which reach exactly 1 at its last positive element.</summary>
    public static double[] RunningSums(ReadOnlySpan<double> rows, int columns)
    {
        double[] sums = rows.ToArray();
        for (int start = 0; start < sums.Length; start += columns)
        {
            Span<double> row = sums.AsSpan(start, columns);
            for (int i = 1; i < row.Length; i++)
                row[i] += row[i - 1];
            Divide(row, row[^1]);
        }

        return sums;
    }

    /// <summary>The first index whose running sum exceeds a uniform in [0, 1). It never has probability 0.</summary>
    public static int Invert(ReadOnlySpan<double> runningSums, double uniform)
    {
        int low = 0;
        for (int length = runningSums.Length; length > 1; length -= length / 2)
            low += (runningSums[low + length / 2 - 1] <= uniform ? 1 : 0) * (length / 2);
        return low;
    }

    /// <summary>Multiplies rows by a square matrix. Each is rescaled to 1, or rounding would compound over a long power.</summary>
    public static double[] Multiply(double[] rows, double[] square, int n)
    {
        var product = new double[rows.Length];
        for (int start = 0; start < rows.Length; start += n)
        {
            Span<double> row = product.AsSpan(start, n);
            for (int i = 0; i < n; i++)
                AddScaled(row, square.AsSpan(i * n, n), rows[start + i]);
            Normalise(row);
        }

        return product;
    }

    /// <summary>The stationary distribution on one closed class, by the elimination of Grassmann, Taksar and Heyman (1985).</summary>
    public static double[] Stationary(double[] matrix, int states, int[] members)
    {
        int n = members.Length;
        var reduced = new double[n * n];
        for (int i = 0; i < reduced.Length; i++)
            reduced[i] = matrix[members[i / n] * states + members[i % n]];

        // Removing the last state leaves the chain that is seen only while it is in the others.
        var exits = new double[n];
        for (int last = n - 1; last > 0; last--)
        {
            Span<double> row = reduced.AsSpan(last * n, last);
            foreach (double value in row)
                exits[last] += value;
            exits[last] = Math.Max(exits[last], double.Epsilon);
            Divide(row, exits[last]);
            for (int i = 0; i < last; i++)
                AddScaled(reduced.AsSpan(i * n, last), row, reduced[i * n + last]);
        }

        // The states return in order, each with the mass at which its flows in and out balance.
        var masses = new double[n];
        masses[0] = 1;
        for (int state = 1; state < n; state++)
        {
            double inflow = 0;
            for (int i = 0; i < state; i++)
                inflow += masses[i] * reduced[i * n + state];

            // The largest mass is kept at 1, since the ratio between two may pass the range of a double.
            masses[state] = Math.Min(inflow / exits[state], 1);
            if (inflow > exits[state])
                Divide(masses.AsSpan(0, state), inflow / exits[state]);
        }

        Normalise(masses);
        var distribution = new double[states];
        for (int i = 0; i < n; i++)
            distribution[members[i]] = masses[i];
        return distribution;
    }

    private static void Divide(Span<double> row, double divisor)
    {
        foreach (ref double value in row)
            value /= divisor;
    }

    private static void AddScaled(Span<double> sum, ReadOnlySpan<double> row, double factor)
    {
        if (factor == 0)
            return;

        int i = 0;
        for (; i <= sum.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(sum[i..]) + factor * new Vector<double>(row[i..])).CopyTo(sum[i..]);
        for (; i < sum.Length; i++)
            sum[i] += factor * row[i];
    }
}
