namespace FastSampling.Benchmarks.Variates;

/// <summary>The textbook methods over <see cref="Random"/>, as someone without a library would write them.</summary>
internal sealed class NaiveVariates(Random random)
{
    private double? spare;

    public void Uniform(double[] values, double lower, double upper)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = lower + (upper - lower) * random.NextDouble();
    }

    public void Normal(double[] values, double mean, double sd)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = mean + sd * NextNormal();
    }

    public void Exponential(double[] values, double rate)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = -Math.Log(1 - random.NextDouble()) / rate;
    }

    public void Gamma(double[] values, double shape, double rate)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = NextGamma(shape) / rate;
    }

    public void Beta(double[] values, double a, double b)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double first = NextGamma(a);
            values[i] = first / (first + NextGamma(b));
        }
    }

    /// <summary>Inversion, searching outwards from the mode so that a large mean does not underflow.</summary>
    public void Poisson(int[] values, double mean)
    {
        int mode = (int)mean;
        double peak = Math.Exp(Distributions.Poisson.LogPmf(mode, mean));
        for (int i = 0; i < values.Length; i++)
        {
            double rest = random.NextDouble() - peak,
                above = peak,
                below = peak;
            values[i] = mode;
            for (int step = 1; rest > 0 && above > 1e-20; step++)
            {
                above *= mean / (mode + step);
                below *= (mode - step + 1) / mean;
                values[i] = rest < below ? mode - step : mode + step;
                rest -= above + below;
            }
        }
    }

    public void Binomial(int[] values, int n, double p)
    {
        for (int i = 0; i < values.Length; i++)
        {
            int successes = 0;
            for (int trial = 0; trial < n; trial++)
                successes += random.NextDouble() < p ? 1 : 0;
            values[i] = successes;
        }
    }

    private double NextNormal()
    {
        if (spare is double second)
        {
            spare = null;
            return second;
        }

        double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
        (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
        spare = radius * sin;
        return radius * cos;
    }

    private double NextGamma(double shape)
    {
        if (shape < 1)
            return NextGamma(shape + 1) * Math.Pow(random.NextDouble(), 1 / shape);

        double d = shape - 1.0 / 3,
            c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double z = NextNormal(),
                root = 1 + c * z,
                cube = root * root * root,
                u = random.NextDouble();
            if (root > 0 && (u < 1 - 0.0331 * z * z * z * z || Math.Log(u) < 0.5 * z * z + d * (1 - cube + Math.Log(cube))))
                return d * cube;
        }
    }
}
