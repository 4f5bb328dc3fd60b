using FastSampling.Distributions;
using MathNet.Numerics.Statistics.Mcmc;

namespace FastSampling.Benchmarks.MarkovKernels;

/// <summary>One target in the forms that both libraries need.</summary>
/// <param name="Model">The generated model.</param>
/// <param name="Dimension">The number of unknowns.</param>
/// <param name="Scale">About how wide the posterior is.</param>
/// <param name="LogDensity">The same method, as plain C#.</param>
/// <param name="EnergyGradient">The gradient of its negative, which is what Math.NET takes, derived by hand.</param>
internal sealed record HamiltonianTarget(
    IModel Model,
    int Dimension,
    double Scale,
    DensityLn<double[]> LogDensity,
    Func<double[], double[]> EnergyGradient
);

internal static partial class HamiltonianTargets
{
    private const int Steps = 10;
    private const double Rho = 0.5;
    private const int Predictors = 5;
    private const int Rows = 200;

    /// <summary>A correlated normal in ten dimensions, which costs less than a leapfrog step's own arithmetic.</summary>
    public static HamiltonianTarget Gaussian() =>
        new(
            new AutoregressionModel(),
            Steps,
            1,
            x => Autoregression(x),
            x =>
            {
                double[] gradient = new double[x.Length];
                gradient[0] = (1 - Rho * Rho) * x[0];
                for (int i = 1; i < x.Length; i++)
                {
                    gradient[i] = x[i] - Rho * x[i - 1];
                    gradient[i - 1] -= Rho * gradient[i];
                }

                return gradient;
            }
        );

    /// <summary>A logistic regression on simulated data. Each row is multiplied by its outcome's sign.</summary>
    public static HamiltonianTarget Regression()
    {
        var random = new XoshiroRandom(1);
        double[][] rows = new double[Rows][];
        for (int i = 0; i < Rows; i++)
        {
            double[] row = new double[Predictors];
            new Normal(0, 1).Fill(random, row);
            int sign = random.NextDouble() < Special.Logistic(0.4 * row.Sum()) ? 1 : -1;
            rows[i] = [.. row.Select(value => sign * value)];
        }

        return new(
            new LogisticModel(rows),
            Predictors,
            0.25,
            beta => Logistic(rows, beta),
            beta =>
            {
                double[] gradient = [.. beta];
                foreach (double[] row in rows)
                {
                    double miss = 1 / (1 + Math.Exp(Dot(row, beta)));
                    for (int j = 0; j < Predictors; j++)
                        gradient[j] -= miss * row[j];
                }

                return gradient;
            }
        );
    }

    [LogDensity]
    internal static double Autoregression([Size(Steps)] ReadOnlySpan<double> x)
    {
        double lp = -0.5 * (1 - Rho * Rho) * x[0] * x[0];
        for (int i = 1; i < x.Length; i++)
        {
            double shock = x[i] - Rho * x[i - 1];
            lp -= 0.5 * shock * shock;
        }

        return lp;
    }

    [LogDensity]
    internal static double Logistic([Data] double[][] rows, [Size(Predictors)] ReadOnlySpan<double> beta)
    {
        double lp = -0.5 * Dot(beta, beta);
        foreach (double[] row in rows)
            lp -= Math.Log(1 + Math.Exp(-Dot(row, beta)));
        return lp;
    }

    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int j = 0; j < Predictors; j++)
            sum += left[j] * right[j];
        return sum;
    }
}
