namespace Compatibility.Binary;

internal sealed record Rows(double[,] X, double[] Y, int[] Group, long[] Weight, bool[][] IsUsed);

/// <summary>Bodies that between them make the generator call all of <c>CompilerServices</c>.</summary>
internal static partial class Bodies
{
    [LogDensity]
    public static double Functions(double a, double b)
    {
        double positive = 0.5 + a * a;
        return Math.Sin(a) * Math.Cos(b)
            + Math.Tanh(a * b)
            + Math.Exp(-positive)
            + Math.Log(positive + b * b)
            + Math.Pow(positive, b / 4)
            + Special.Log1p(positive)
            + Special.Expm1(b / 3)
            + Special.Erfc(a)
            + Special.LogGamma(positive)
            + Special.Digamma(positive)
            + Special.LogSumExp(a, b);
    }

    /// <summary>Its sum of logarithms becomes a product, kept as mantissa and exponent.</summary>
    [LogDensity]
    public static double Logistic([Data] double[] x, double a, double b)
    {
        double lp = 0;
        foreach (double value in x)
            lp -= Special.Softplus(a + b * value);
        return lp;
    }

    /// <summary>A recursion needs a tape, and an index or a count that depends on an unknown differs between lanes.</summary>
    [LogDensity]
    public static double Scratch([Data] double[] x, double a, double b)
    {
        double[] path = new double[x.Length];
        double state = a;
        for (int t = 0; t < x.Length; t++)
        {
            state = Math.Tanh(state * b + x[t]);
            path[t] = state;
        }

        int index = Math.Min((int)Math.Abs(3 * a), x.Length - 1);
        path[index] *= b;
        double lp = path[index] * x[index];
        for (int t = 0; t < index; t++)
            lp += path[t] * path[t];
        return lp;
    }

    /// <summary>So long, once its helpers are inlined, that it is split into methods that share values through the workspace.</summary>
    [LogDensity]
    public static double Split([Data] double[] x, double a, double b)
    {
        return Sixteen(Sixteen(a)) + Scratch(x, a, b);

        double Sixteen(double value) => Four(Four(Four(Four(value))));
        double Four(double value) => One(One(One(One(value))));
        double One(double value) => 0.9 * value + 0.1 * Math.Sin(value + b) / (1 + value * value);
    }

    /// <summary>A weighted regression with a level for each group. It collapses to a quadratic form.</summary>
    [LogDensity]
    public static double Regression([Data] Rows rows, [Size(2)] ReadOnlySpan<double> slope, [Size(3)] ReadOnlySpan<double> level)
    {
        double lp = 0;
        for (int i = 0; i < rows.Y.Length; i++)
        {
            double residual = rows.Y[i] - level[rows.Group[i]];
            for (int k = 0; k < slope.Length; k++)
                residual -= rows.X[i, k] * slope[k];
            lp -= 0.5 * rows.Weight[i] * residual * residual;
        }

        return rows.IsUsed[0][0] ? lp : 0;
    }

    /// <summary>Each argument can break it in its own way.</summary>
    [LogDensity]
    public static double Fragile([Data] double[] x, [Data] int index, [Data] int start, [Data] int size, [Data] double spread, double a)
    {
        double[] scratch = new double[size];
        for (int i = 0; i < size; i++)
            scratch[i] = a * i;
        return Normal.LogPdf(a, x[index] + x.AsSpan(start)[0] + scratch[size - 1], spread);
    }

    [LogDensity]
    public static double Unbounded([Data] double[] x, double a)
    {
        double left = a;
        while (left > 0)
            left = left / 2 + 1;
        return x[(int)-a] + left;
    }
}
