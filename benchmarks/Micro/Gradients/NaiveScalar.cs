namespace FastSampling.Benchmarks.Gradients;

/// <summary>Value and gradient for one chain, derived by hand and written as plain C#.</summary>
internal static class NaiveScalar
{
    private const double HalfLogTwoPi = 0.9189385332046728;

    public static double Garch(double[] y, double sigma1, double[] q, double[] gradient)
    {
        double mu = q[0],
            alpha0 = q[1],
            alpha1 = q[2],
            beta1 = q[3] * (1 - alpha1),
            lp = Math.Log(1 - alpha1);
        var variance = new double[y.Length + 1];
        variance[0] = sigma1 * sigma1;
        for (int t = 0; t < y.Length; t++)
        {
            double error = y[t] - mu;
            lp -= 0.5 * (error * error / variance[t] + Math.Log(variance[t])) + HalfLogTwoPi;
            variance[t + 1] = alpha0 + alpha1 * error * error + beta1 * variance[t];
        }

        Array.Clear(gradient);
        double byVariance = 0,
            byBeta1 = 0;
        for (int t = y.Length - 1; t >= 0; t--)
        {
            double error = y[t] - mu;
            gradient[0] += error / variance[t] - 2 * alpha1 * error * byVariance;
            gradient[1] += byVariance;
            gradient[2] += byVariance * error * error;
            byBeta1 += byVariance * variance[t];
            byVariance = byVariance * beta1 + 0.5 * (error * error / variance[t] - 1) / variance[t];
        }

        gradient[2] -= byBeta1 * q[3] + 1 / (1 - alpha1);
        gradient[3] = byBeta1 * (1 - alpha1);
        return lp;
    }

    public static double Wells(double[,] x, int[] switched, double[] q, double[] gradient)
    {
        double lp = 0;
        for (int k = 0; k < q.Length; k++)
            lp += Prior(q[k], k == 0 ? 5 : 2.5, out gradient[k]);
        for (int i = 0; i < switched.Length; i++)
        {
            double logit = q[0];
            for (int k = 1; k < q.Length; k++)
                logit += x[i, k - 1] * q[k];
            double p = 1 / (1 + Math.Exp(-logit));
            lp += Math.Log(switched[i] == 1 ? p : 1 - p);
            gradient[0] += switched[i] - p;
            for (int k = 1; k < q.Length; k++)
                gradient[k] += (switched[i] - p) * x[i, k - 1];
        }

        return lp;
    }

    public static double Diamonds(double[,] x, double[] y, double[] q, double[] gradient)
    {
        int columns = q.Length - 2;
        double sigma = q[^1],
            lp = StudentPrior(q[^2] - 8, out gradient[^2]) + StudentPrior(sigma, out gradient[^1]);
        for (int k = 0; k < columns; k++)
            lp += Prior(q[k], 1, out gradient[k]);
        for (int i = 0; i < y.Length; i++)
        {
            double mean = q[^2];
            for (int k = 0; k < columns; k++)
                mean += x[i, k] * q[k];
            double z = (y[i] - mean) / sigma,
                slope = z / sigma;
            lp -= 0.5 * z * z + Math.Log(sigma) + HalfLogTwoPi;
            gradient[^2] += slope;
            gradient[^1] += (z * z - 1) / sigma;
            for (int k = 0; k < columns; k++)
                gradient[k] += slope * x[i, k];
        }

        return lp;
    }

    /// <summary>On the unconstrained scale (mu, log tau, z), up to a constant.</summary>
    public static double EightSchools(double[] y, double[] sigma, double[] q, double[] gradient)
    {
        double tau = Math.Exp(q[1]),
            lp = -q[0] * q[0] / 50 - Math.Log(25 + tau * tau) + q[1];
        (gradient[0], gradient[1]) = (-q[0] / 25, 1 - 2 * tau * tau / (25 + tau * tau));
        for (int j = 0; j < y.Length; j++)
        {
            double z = q[j + 2],
                error = y[j] - q[0] - tau * z,
                slope = error / (sigma[j] * sigma[j]);
            lp -= 0.5 * (z * z + error * slope);
            gradient[0] += slope;
            gradient[1] += slope * tau * z;
            gradient[j + 2] = slope * tau - z;
        }

        return lp;
    }

    private static double Prior(double x, double sd, out double slope)
    {
        slope = -x / (sd * sd);
        return 0.5 * slope * x - Math.Log(sd) - HalfLogTwoPi;
    }

    /// <summary>Student's t with 3 degrees of freedom and scale 10.</summary>
    private static double StudentPrior(double x, out double slope)
    {
        slope = -4 * x / (300 + x * x);
        return Math.Log(2 / (10 * Math.PI * Math.Sqrt(3))) - 2 * Math.Log(1 + x * x / 300);
    }
}
