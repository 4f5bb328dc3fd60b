namespace FastSampling.Posteriors;

/// <summary>Data for the targets. They come from <see cref="Random"/>, whose values for a seed do not change with this library.</summary>
internal static class MadeUp
{
    public static double[] Noise(int count, int seed)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble())),
        ];
    }

    public static double[] Clusters(params (int Count, double Centre)[] clusters) =>
        [.. clusters.SelectMany((cluster, seed) => Noise(cluster.Count, seed).Select(error => cluster.Centre + 0.8 * error))];

    /// <summary>The log marginal density of y = X b + noise, where each b has its own normal prior about zero.</summary>
    public static double LinearEvidence(double[] y, double noise, params (double[] Column, double Sd)[] terms)
    {
        // One rank-one update of the covariance for each term (Sherman and Morrison), applied to y and to the later columns.
        double[][] vectors = [.. terms.Select(term => term.Column), y];
        double[][] products =
        [
            .. vectors.Select(left => vectors.Select(right => left.Zip(right, (a, b) => a * b).Sum() / (noise * noise)).ToArray()),
        ];
        double logDeterminant = y.Length * Math.Log(Math.Tau * noise * noise);
        for (int k = 0; k < terms.Length; k++)
        {
            double variance = terms[k].Sd * terms[k].Sd,
                pivot = 1 + variance * products[k][k];
            logDeterminant += Math.Log(pivot);
            for (int i = k + 1; i < vectors.Length; i++)
            {
                for (int j = k + 1; j < vectors.Length; j++)
                    products[i][j] -= variance * products[i][k] * products[k][j] / pivot;
            }
        }

        return -0.5 * (logDeterminant + products[^1][^1]);
    }
}
