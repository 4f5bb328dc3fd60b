using System.Numerics.Tensors;
using FastSampling.Distributions;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>Models as a programmer first writes them, each followed by a loop over plain arrays that gives the same density.</summary>
internal static partial class DraftSpellings
{
    [LogDensity]
    public static double Sum([Data] List<double> y, double mu) => y.Sum(value => Normal.LogPdf(value, mu, 1));

    [LogDensity]
    public static double SumLoop([Data] double[] y, double mu)
    {
        double lp = 0;
        foreach (double value in y)
            lp += Normal.LogPdf(value, mu, 1);
        return lp;
    }

    [LogDensity]
    public static double Zipped([Data] double[] x, [Data] double[] y, double b) => x.Zip(y, (u, v) => Cauchy.LogPdf(v, b * u, 1)).Sum();

    [LogDensity]
    public static double ZippedLoop([Data] double[] x, [Data] double[] y, double b)
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Cauchy.LogPdf(y[i], b * x[i], 1);
        return lp;
    }

    [LogDensity]
    public static double Gaps([Data] List<Sale> sales, double a, double b) =>
        (from sale in sales where sale.Price is not null select Cauchy.LogPdf(sale.Units, a + b * sale.Price!.Value, 1)).Sum();

    [LogDensity]
    public static double GapsLoop([Data] bool[] known, [Data] double[] price, [Data] double[] y, double a, double b)
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
        {
            if (known[i])
                lp += Cauchy.LogPdf(y[i], a + b * price[i], 1);
        }

        return lp;
    }

    [LogDensity]
    public static double Dated([Data] List<Sale> sales, double a, double b, double c) =>
        sales.Sum(sale => Cauchy.LogPdf(sale.Units, (sale.Store == "A" ? a : b) + c * sale.Date.DayOfYear, 1));

    [LogDensity]
    public static double DatedLoop([Data] bool[] isFirst, [Data] int[] day, [Data] double[] y, double a, double b, double c)
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Cauchy.LogPdf(y[i], (isFirst[i] ? a : b) + c * day[i], 1);
        return lp;
    }

    [LogDensity]
    public static double Grouped([Data] List<Sale> sales, [Data] Factor store, [Size(nameof(store))] double[] level, double b) =>
        sales.Select((sale, i) => Normal.LogPdf((double)sale.Amount, level[store[i]] + b * sale.Date.Month, 1)).Sum();

    [LogDensity]
    public static double GroupedLoop(
        [Data] double[] y,
        [Data] int[] month,
        [Data] int[] store,
        [Data] int stores,
        [Size(nameof(stores))] ReadOnlySpan<double> level,
        double b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], level[store[i]] + b * month[i], 1);
        return lp;
    }

    [LogDensity]
    public static double Listed([Data] double[] y, double mu)
    {
        var residuals = new List<double>();
        foreach (double value in y)
            residuals.Add(value - mu);
        return -residuals.Sum(residual => residual * residual);
    }

    [LogDensity]
    public static double ListedLoop([Data] double[] y, double mu)
    {
        double[] residuals = new double[y.Length];
        for (int i = 0; i < y.Length; i++)
            residuals[i] = y[i] - mu;
        double lp = 0;
        foreach (double residual in residuals)
            lp -= residual * residual;
        return lp;
    }

    [LogDensity]
    public static double Tensors([Data] double[] x, [Size(nameof(x))] ReadOnlySpan<double> b) =>
        Normal.LogPdf(TensorPrimitives.Dot(x, b), 0, 1) - TensorPrimitives.SumOfSquares(b);

    [LogDensity]
    public static double TensorsLoop([Data] double[] x, [Size(nameof(x))] ReadOnlySpan<double> b)
    {
        (double dot, double squares) = (0, 0);
        for (int i = 0; i < x.Length; i++)
            dot += x[i] * b[i];
        foreach (double value in b)
            squares += value * value;
        return Normal.LogPdf(dot, 0, 1) - squares;
    }

    internal sealed record Sale(string Store, DateTime Date, double? Price, double Units, decimal Amount);
}
