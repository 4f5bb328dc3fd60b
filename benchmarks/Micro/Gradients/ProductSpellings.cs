using FastSampling.Distributions;

namespace FastSampling.Benchmarks.Gradients;

/// <summary>The ways to write a matrix product. All but the last two give each row a term that costs next to nothing.</summary>
internal static partial class ProductSpellings
{
    [LogDensity]
    public static double LocalSum(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < b.Length; k++)
                sum += x[i, k] * b[k];
            lp += Term(y[i], a + sum);
        }

        return lp;
    }

    [LogDensity]
    public static double FromIntercept(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double sum = a;
            for (int k = 0; k < b.Length; k++)
                sum += x[i, k] * b[k];
            lp += Term(y[i], sum);
        }

        return lp;
    }

    [LogDensity]
    public static double IntoElement(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        var result = new double[y.Length];
        for (int i = 0; i < y.Length; i++)
        {
            for (int k = 0; k < b.Length; k++)
                result[i] += x[i, k] * b[k];
        }

        return Terms(y, a, result);
    }

    [LogDensity]
    public static double ColumnsFirst(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        var result = new double[y.Length];
        for (int k = 0; k < b.Length; k++)
        {
            for (int i = 0; i < y.Length; i++)
                result[i] += x[i, k] * b[k];
        }

        return Terms(y, a, result);
    }

    [LogDensity]
    public static double Jagged(
        [Data] double[][] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < b.Length; k++)
                sum += x[i][k] * b[k];
            lp += Term(y[i], a + sum);
        }

        return lp;
    }

    [LogDensity]
    public static double RowByRow(
        [Data] double[] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < b.Length; k++)
                sum += x[i * columns + k] * b[k];
            lp += Term(y[i], a + sum);
        }

        return lp;
    }

    [LogDensity]
    public static double DotOfMatrix(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Term(y[i], a + Special.Dot(x, i, b));
        return lp;
    }

    [LogDensity]
    public static double DotOfRow(
        [Data] double[][] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Term(y[i], a + Special.Dot(x[i], b));
        return lp;
    }

    [LogDensity]
    public static double DataFactor(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] double[] s,
        double a,
        [Size(nameof(s))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < b.Length; k++)
                sum += x[i, k] * b[k] * s[k];
            lp += Term(y[i], a + sum);
        }

        return lp;
    }

    [LogDensity]
    public static double Computed(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < b.Length; k++)
                sum += x[i, k] * (b[k] * b[k] + a);
            lp += Term(y[i], sum);
        }

        return lp;
    }

    [LogDensity]
    public static double ThreeVectors([Data] double[,] x, [Data] double[] y, [Data] int size, [Size(nameof(size))] ReadOnlySpan<double> b)
    {
        double lp = 0;
        int columns = x.GetLength(1);
        for (int i = 0; i < y.Length; i++)
        {
            for (int c = 0; c < size / columns; c++)
                lp += Term(y[i], Special.Dot(x, i, b.Slice(c * columns, columns)));
        }

        return lp;
    }

    [LogDensity]
    public static double Logistic(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Bernoulli.LogitLogPmf(y[i] > 0, a + Special.Dot(x, i, b));
        return lp;
    }

    [LogDensity]
    public static double Gaussian(
        [Data] double[,] x,
        [Data] double[] y,
        [Data] int columns,
        double a,
        [Size(nameof(columns))] ReadOnlySpan<double> b
    )
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Normal.LogPdf(y[i], a + Special.Dot(x, i, b), 1);
        return lp;
    }

    private static double Term(double y, double mean) => -Math.Abs(y - mean);

    private static double Terms(double[] y, double a, double[] means)
    {
        double lp = 0;
        for (int i = 0; i < y.Length; i++)
            lp += Term(y[i], a + means[i]);
        return lp;
    }
}
