namespace FastSampling.Tests.Generators;

/// <summary>
/// Forward-mode differentiation, as source to compile beside a random program. It shares nothing with the generator's
/// reverse mode. A program written with <c>Dual</c> for <c>double</c> and <c>DualMath</c> for <c>Math</c> gives one slope.
/// </summary>
internal static class DualNumbers
{
    public const string Source = """
        public readonly record struct Dual(double Value, double Slope)
        {
            public static implicit operator Dual(double x) => new(x, 0);
            public static explicit operator int(Dual x) => (int)x.Value;
            public static Dual operator +(Dual x, Dual y) => new(x.Value + y.Value, x.Slope + y.Slope);
            public static Dual operator -(Dual x, Dual y) => new(x.Value - y.Value, x.Slope - y.Slope);
            public static Dual operator -(Dual x) => new(-x.Value, -x.Slope);
            public static Dual operator *(Dual x, Dual y) => new(x.Value * y.Value, x.Slope * y.Value + x.Value * y.Slope);
            public static Dual operator /(Dual x, Dual y) => new(x.Value / y.Value, (x.Slope - x.Value / y.Value * y.Slope) / y.Value);
            public static bool operator <(Dual x, Dual y) => DualMath.Compare(x, y) < 0;
            public static bool operator >(Dual x, Dual y) => DualMath.Compare(x, y) > 0;
        }
        public static class DualMath
        {
            // Set where a comparison is so close that rounding could decide it.
            [ThreadStatic] public static bool IsOnAnEdge;
            public static double Compare(Dual x, Dual y)
            {
                IsOnAnEdge |= Math.Abs(x.Value - y.Value) < 1e-9 * (1 + Math.Abs(x.Value))
                    && (x.Value != y.Value || x.Slope != y.Slope || x.Value != 0);
                return x.Value - y.Value;
            }
            public static Dual Exp(Dual x) => new(Math.Exp(x.Value), Math.Exp(x.Value) * x.Slope);
            public static Dual Log(Dual x) => new(Math.Log(x.Value), x.Slope / x.Value);
            public static Dual Sqrt(Dual x) => new(Math.Sqrt(x.Value), x.Slope / (2 * Math.Sqrt(x.Value)));
            public static Dual Sin(Dual x) => new(Math.Sin(x.Value), Math.Cos(x.Value) * x.Slope);
            public static Dual Tanh(Dual x) => new(Math.Tanh(x.Value), x.Slope / Math.Pow(Math.Cosh(x.Value), 2));
            public static Dual Atan(Dual x) => new(Math.Atan(x.Value), x.Slope / (1 + x.Value * x.Value));
            public static Dual Pow(Dual x, Dual y) => Exp(y * Log(x));
            public static Dual Abs(Dual x) => x < 0 ? -x : x;
            public static Dual Min(Dual x, Dual y) => x < y ? x : y;
            public static Dual Max(Dual x, Dual y) => x > y ? x : y;
            public static Dual Max(this Dual[] all) => all.Where(x => !double.IsNaN(x.Value)).Aggregate(Max);
            public static Dual Max(this IEnumerable<Dual> all) => all.Aggregate(Max);
            public static Dual Min(this IEnumerable<Dual> all) => all.Aggregate(Min);
            public static Dual Sum(this IEnumerable<Dual> all) => all.Aggregate((Dual)0, (sum, x) => sum + x);
            public static Dual Average(this IEnumerable<Dual> all) => all.Sum() / all.Count();
            public static Dual Mean(Dual[] all) => all.Average();
            public static Dual Dot(Dual[] x, Dual[] y) => x.Zip(y, (p, q) => p * q).Sum();
            public static Dual Distance(Dual[] x, Dual[] y) => Sqrt(x.Zip(y, (p, q) => (p - q) * (p - q)).Sum());
            public static Dual Logit(Dual p) => Log(p / (1 - p));
            public static Dual LogLogistic(Dual x) => -Softplus(-x);
            public static Dual Log1mExp(Dual x) => Log(1 - Exp(x));
            public static Dual LogComplementaryCdf(Dual x, Dual shape, Dual scale) => -Pow(x / scale, shape);
            public static Dual LogCdf(Dual x, Dual shape, Dual scale) => Log1mExp(LogComplementaryCdf(x, shape, scale));
            public static Dual LogPdf(Dual[] all, Dual mean, Dual sd) => all.Select(x => LogPdf(x, mean, sd)).Sum();
            public static Dual Floor(Dual x) { Compare(x, Math.Round(x.Value)); return Math.Floor(x.Value); }
            public static Dual LogSumExp(Dual x, Dual y) { double m = Math.Max(x.Value, y.Value); return Log(Exp(x - m) + Exp(y - m)) + m; }
            public static Dual Softplus(Dual x) => LogSumExp(x, 0);
            public static Dual Logistic(Dual x) => Exp(-Softplus(-x));
            public static Dual LogPdf(Dual x, Dual mean, Dual sd) =>
                -(x - mean) * (x - mean) / (2 * sd * sd) - Log(sd * Math.Sqrt(2 * Math.PI));
        }
        """;

    /// <summary>The same code on dual numbers.</summary>
    public static string Of(string code) =>
        code.Replace("double.NegativeInfinity", "Double.NegativeInfinity")
            .Replace("double", "Dual")
            .Replace("Math.", "DualMath.")
            .Replace("Special.", "DualMath.")
            .Replace("TensorPrimitives.", "DualMath.")
            .Replace("Weibull.", "DualMath.")
            .Replace("Normal.", "DualMath.");

    /// <summary>A method <c>name(data, point, index)</c> that returns the slope by one unknown, or NaN on an edge.</summary>
    public static string Declare(string name, string body) =>
        $$"""
            public static double {{name}}(double[] y, int[] k, double[,] x, double[][] rows, double[] point, int index)
            {
                Dual[] all = point.Select((value, i) => new Dual(value, i == index ? 1 : 0)).ToArray();
                DualMath.IsOnAnEdge = false;
                double slope = Run(all[0], all[1], all.AsSpan(2, 5), (int)point[7]).Slope;
                return DualMath.IsOnAnEdge ? double.NaN : slope;
                Dual Run(Dual a, Dual b, ReadOnlySpan<Dual> v, int z)
                {
                    Dual d = 0;
                    {{Of(body)}}
                }
            }

            """;
}
