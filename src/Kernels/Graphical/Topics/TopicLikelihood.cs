namespace FastSampling.Graphical;

/// <summary>log p(w, z): one Dirichlet-multinomial term for each topic's words and one for each document's topics.</summary>
internal sealed class TopicLikelihood(CollapsedGibbs sampler, int[] documentLengths)
{
    private readonly RisingFactorial alpha = new(sampler.Alpha),
        beta = new(sampler.Beta);
    private readonly RisingFactorial alphaSum = new(sampler.Topics * sampler.Alpha),
        betaSum = new(sampler.BetaSum);

    public double Compute()
    {
        double sum = 0;
        for (int word = 0; word < sampler.VocabularySize; word++)
            sum += beta.SumOfLogs(sampler.WordCounts(word));
        foreach (int total in sampler.Totals)
            sum -= betaSum.Log(total);
        for (int document = 0; document < documentLengths.Length; document++)
            sum += alpha.SumOfLogs(sampler.DocumentCounts(document)) - alphaSum.Log(documentLengths[document]);
        return sum;
    }

    /// <summary>Gamma(start + n) / Gamma(start), tabulated for the small counts that nearly all cells hold.</summary>
    private sealed class RisingFactorial
    {
        private readonly double[] logs = new double[256];
        private readonly double start;

        public RisingFactorial(double start)
        {
            this.start = start;
            for (int n = 1; n < logs.Length; n++)
                logs[n] = logs[n - 1] + Math.Log(start + (n - 1));
        }

        public double Log(int n) => n < logs.Length ? logs[n] : Special.LogGamma(start + n) - Special.LogGamma(start);

        public double SumOfLogs(ReadOnlySpan<float> counts)
        {
            double sum = 0;
            foreach (float count in counts)
                sum += Log(float.ConvertToIntegerNative<int>(count));
            return sum;
        }
    }
}
