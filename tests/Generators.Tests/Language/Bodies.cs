namespace FastSampling.Tests.Generators;

/// <summary>The C# that a model may use, as bodies for <see cref="StandardModel"/>.</summary>
internal static class Bodies
{
    public const string Helpers = """
        public enum Link { Identity, Log }
        public readonly record struct Pair(double First, double Second)
        {
            public double Product => First * Second;
            public static Pair operator +(Pair l, Pair r) => new(l.First + r.First, l.Second + r.Second);
        }
        public struct State { public double Level; public int Count; public State(double level) { Level = level; } }
        public static class Help
        {
            public const double Half = 0.5;
            public static readonly double[] Weights = { 0.2, 0.3, 0.5 };
            private static readonly double Hidden = Math.Log(7);
            public static double Scale(double x, double by = 2, double plus = 0) => x * by + plus + Hidden;
            public static double Squared(this double x) => x * x;
            public static void Softmax(ReadOnlySpan<double> x, Span<double> into)
            {
                double total = Special.LogSumExp(x);
                for (int i = 0; i < x.Length; i++) into[i] = Math.Exp(x[i] - total);
            }
            public static double[] Doubled(ReadOnlySpan<double> x)
                { var r = new double[x.Length]; for (int i = 0; i < r.Length; i++) r[i] = 2 * x[i]; return r; }
            public static void Swap<T>(ref T x, ref T y) { T t = x; x = y; y = t; }
            public static bool TryRoot(double x, out double root)
                { if (x < 0) { root = 0; return false; } root = Math.Sqrt(x); return true; }
            public static int FirstAbove(ReadOnlySpan<double> x, double limit)
                { for (int i = 0; i < x.Length; i++) if (x[i] > limit) return i; return -1; }
            public static double Total(params double[] x) => x.Sum();
            public static double Euler(Func<double, double> slope, double x, int steps)
                { for (int i = 0; i < steps; i++) x += 0.1 * slope(x); return x; }
        }
        """;

    public static Dictionary<string, string> All { get; } =
        new()
        {
            ["Arithmetic"] = "d = a / (2 + b); return -0.25 * a * b + (a - b) / 3 - 1 / 2 * a + 7 % 4 * b + a % 0.7;",
            ["MatrixProduct"] =
                "var mean = new double[y.Length]; for (int j = 0; j < v.Length; j++) for (int i = 0; i < y.Length; i++) "
                + "mean[i] += x[i, j] * v[j]; foreach (double m in mean) d += Sin(m); return a * d;",
            ["RepeatedRows"] =
                "double lp = 0; for (int i = 0; i < y.Length; i++) lp += Poisson.LogMeanLogPmf(k[i], Log(3 + y[i]) + v[k[i] % 2]) "
                + "+ Normal.LogPdf(y[i], k[i] % 2 == 0 ? a : b, Exp(v[k[i] % 2])); return lp;",
            ["Elementary"] =
                "return Math.Exp(a) + Math.Log(2 + b) + Math.Sqrt(2 + a) + Math.Abs(b) + Math.Pow(2 + a, b) + Math.Pow(a, "
                + "3) + Math.Pow(b, k[1] + 1) + Math.Min(a, b) - Math.Max(v[0], 0.1);",
            ["ConstantsThatTheJitCanFold"] =
                "d = Math.Pow(2.353, b); return Math.Pow(0.5, a) + Math.Pow(2 + a, 1.3) + (a < double.NaN & b > 0.1 ? a : "
                + "b) + (v[0] > 0 && b >= double.NaN ? a : b);",
            ["Trigonometry"] =
                "return Math.Sin(9 * a) + Math.Cos(7 * b) + Math.Tan(a / 2) + Math.Tanh(b) + Math.Atan(a) + Math.Atan2(a, "
                + "b) + Math.Asin(a / 2) * Math.Acos(b / 2) + Math.Sinh(a) * Math.Cosh(b) + Math.Asinh(a) + Math.Acosh(3 + b) + "
                + "Math.Atanh(a / 2);",
            ["RareMath"] =
                "return Math.Cbrt(a) + Math.Log10(2 + a) + Math.Log2(2 + b) + Math.Log(2 + a, "
                + "3 + b) + Math.Floor(3 * a) * b + Math.Ceiling(b) + Math.Round(a) + Math.Truncate(2 * b) + Math.Sign(a) * b + "
                + "Math.Clamp(a, -0.5, 0.5) + Math.CopySign(a, b) + Math.FusedMultiplyAdd(a, b, v[0]);",
            ["DoubleMembers"] =
                "var (s, c) = Math.SinCos(a); return double.Exp(a) + double.Hypot(a, b) + double.Lerp(a, b, "
                + "v[0]) + double.Exp2(a) + double.Exp10(b) + double.SinPi(a) * double.CosPi(b) + double.LogP1(b * b) + s * c + "
                + "(double.IsFinite(a) ? Exp(b) * PI : 0);",
            ["SpecialFunctions"] =
                "return Special.LogSumExp(a, "
                + "b) + Special.LogSumExp(v) + Special.Log1p(a * a) + Special.Expm1(b) + Special.Softplus(3 * a) + "
                + "Special.Logistic(b) + Special.LogGamma(2 + a) + Special.Digamma(2 + b) + Special.Erfc(a) + "
                + "Special.Dot(v, rows[3]);",
            ["Densities"] = """
                double s = Exp(a), p = Special.Logistic(b), lp = Dirichlet.LogPdf([p, 1 - p], [s, 2]);
                for (int i = 0; i < y.Length; i++)
                {
                    lp += Normal.LogPdf(y[i], b, s) + LogNormal.LogPdf(3 + y[i], b, s) + Cauchy.LogPdf(y[i], b, s)
                        + StudentT.LogPdf(y[i], 2 + s, b, s) + Exponential.LogPdf(3 + y[i], s);
                    lp += Gamma.LogPdf(3 + y[i], s, p) + Beta.LogPdf((3 + y[i]) / 6, s, 2 * p) + Uniform.LogPdf(y[i], -3 - s, 3 + p);
                    lp += Bernoulli.LogPmf(k[i] % 2, p) + Bernoulli.LogitLogPmf(k[i] % 2, a * y[i]) + Binomial.LogPmf(k[i], 4, p)
                        + Poisson.LogPmf(k[i], Exp(a + b * y[i]));
                }
                return lp;
                """,
            ["DistributionsAsValues"] =
                "var prior = new Normal(a, Exp(b)); double lp = new Poisson(Exp(a)).LogPmf(k[1]); "
                + "foreach (double t in v) lp += prior.LogPdf(t); return lp;",
            ["StatesSizedByData"] =
                "double lp = 0; var terms = new double[v.Length]; foreach (double t in y) { for (int j = 0; j < v.Length; "
                + "j++) { terms[j] = Normal.LogPdf(t, a * j, 2 + v[j]); for (int i = 0; i < v.Length; i++) if (v[i] + x[i, "
                + "j] > 0) terms[j] += t * Math.Log(v[i] + x[i, j]); } lp += Special.LogSumExp(terms); "
                + "} foreach (double t in rows[1]) for (int j = 0; j < y.Length; j++) lp += t * Math.Sqrt(v[j]); return lp;",
            ["Branches"] =
                "double r; if (a > 0) r = Math.Log(a); else if (b > 0 && v[0] < 1 || v[1] > 1) r = Math.Sqrt(-a); else r = a * b; "
                + "return r + (b < 0 ? Math.Sqrt(-b) : 0);",
            ["NaNOnTheSideNotTaken"] =
                "double root = Math.Sqrt(a), unused = Math.Log(b), lp = a > 0 ? root * b : b; "
                + "foreach (double t in y) lp += t > 0 ? a * Math.Log(t) : 0; return lp + Math.Sqrt(y[3] * b * b);",
            ["LogOfZeroInsideLogSumExp"] =
                "return Special.LogSumExp(Math.Log(y[3] * Exp(a)), b) + Exp(Math.Log(y[3] * Exp(b))) + "
                + "Special.LogSumExp([Special.LogSumExp([Math.Log(y[3] * Exp(a)), double.NegativeInfinity]), v[0], v[1]]);",
            ["EarlyReturns"] =
                "if (a > 1) return a * b; double lp = 0; for (int i = 0; i < y.Length; i++) { if (y[i] * b > 2) { d = i; "
                + "return lp * a; } lp += y[i] * v[i % 5]; } if (b < -1) { if (a < 0) return -lp; lp *= 2; } d = lp; return lp * lp;",
            ["Rejection"] =
                "if (a < -1 || b > 1) return double.NegativeInfinity; double lp = Math.Log(a + 1); for (int i = 0; i < y.Length; "
                + "i++) { if (y[i] * b > 2) return double.NegativeInfinity; lp += Normal.LogPdf(y[i], b, a + 1); } return lp;",
            ["RejectionThatGuardsAnIndex"] =
                "int i = (int)Math.Floor(4 * a); if (i < 0 || i >= v.Length) return double.NegativeInfinity; return v[i] * a;",
            ["CarriedState"] =
                "double h = 1, e = 0, lp = 0; for (int t = 0; t < y.Length; t++) { h = 0.1 + a * a * e * e + 0.3 * h; "
                + "e = y[t] - b; lp += Normal.LogPdf(e, 0, Math.Sqrt(h)); } d = h; return lp + h;",
            ["CarriedRoot"] =
                "double s = a, lp = 0; foreach (double t in y) { lp += s * t; s = Math.Sqrt(1 + b * b * s * s + t * t); "
                + "} foreach (double t in rows[1]) s = Math.Sqrt(s + t); for (int t = 0; t < y.Length; "
                + "t++) { lp += Normal.LogPdf(y[t], b, s); s = Math.Sqrt(2 + v[0] + 0.5 * s * s); } d = s; return lp;",
            ["NegativeVariance"] =
                "double lp = 0; foreach (double t in y) lp += Normal.LogPdf(t, b, Math.Sqrt(a + t * t * v[0])); "
                + "foreach (double t in y) lp -= (t / Math.Sqrt(b + 1 + t * t)).Squared(); return lp;",
            ["Mixture"] =
                "double p = Special.Logistic(a), lp = 0; foreach (double t in y) lp += Special.LogSumExp(Math.Log(p) + "
                + "Normal.LogPdf(t, v[0], Exp(b)), Math.Log(1 - p) + Normal.LogPdf(t, v[1], 2 + v[2])); return lp;",
            ["ProductThatWouldOverflow"] =
                "double lp = 0; foreach (double t in y) lp += Math.Log(1e300 * (2 + a * Sin(t))) - 2 * Math.Log(1e-300 * (2 + b * "
                + "Cos(t))); foreach (double t in y) lp += Math.Log(v[0] + 1 + t * t); return lp;",
            ["ShiftedIndices"] =
                "double lp = 0; for (int t = v.Length; t < y.Length; t++) { double m = a; for (int j = 0; j < v.Length; "
                + "j++) m += v[j] * y[t - 1 - j]; lp += Normal.LogPdf(y[t], m, Exp(b)); } return lp;",
            ["Regression"] =
                "double lp = 0; for (int i = 0; i < x.GetLength(0); i++) { double m = 0; for (int j = 0; j < x.GetLength(1); j++) "
                + "m += x[i, j] * v[j]; lp += Bernoulli.LogitLogPmf(y[i] > 0, m + a) + Normal.LogPdf(y[i], m, 3 + y[i]); } return lp;",
            ["Hierarchy"] =
                "double lp = 0; for (int i = 0; i < y.Length; i++) if (y[i] != 0) lp += Normal.LogPdf(y[i], a + b * v[k[i]], "
                + "Exp(v[0])) - k[i] * Math.Pow(y[i] - a, 2); return lp;",
            ["SumOfSquares"] =
                "double ss = 0; for (int i = 0; i < rows.Length; i++) foreach (double t in rows[i]) { double r = t - a * v[i] - b; "
                + "ss += r * r; } foreach (double t in y) ss += (t - a) * (t - a); d = ss; return -ss / (2 * Exp(b)) - Math.Log(ss);",
            ["RecordedTerms"] =
                "var terms = new double[y.Length]; double lp = 0; for (int i = 0; i < y.Length; i++) { terms[i] = "
                + "Normal.LogPdf(y[i], a + b * k[i], Exp(v[0])); lp += terms[i]; } d = terms[z] - terms[^1]; return lp;",
            ["EmptyLoopWithANaNTerm"] =
                "double lp = a; foreach (double t in rows[1]) lp += Math.Log(b) + t * Math.Sqrt(b) + Normal.LogPdf(t, a, b); return lp;",
            ["BreakAndContinue"] =
                "double lp = 0; for (int i = 0; i < y.Length; i++) { if (y[i] * a > 1) continue; for (int j = 0; j < 5; "
                + "j++) { if (v[j] < b - 1) break; lp += Math.Sin(lp) * v[j] + y[i]; } if (lp > 6) break; } return lp;",
            ["LoopsWhoseLengthVaries"] =
                "double t = 0.1 + a * a, lp = 0; int n = 0; while (t < 20) { t *= 1.5 + b * b; lp += t / ++n; } do { lp *= 0.5; "
                + "n--; } while (lp > v[0] + 3); for (int i = z; i < 2 * z + 1; i++) lp += v[i] * lp / 9; d = n; return lp;",
            ["DescendingAndStrided"] =
                "double lp = 0; for (int i = y.Length - 1; i >= 0; i--) lp = 0.5 * lp * a + y[i]; for (int i = 1; i <= 9; "
                + "i += 3) lp += y[i] * b; for (int i = 0, j = 4; i < j; i++, j--) lp += v[i] * v[j]; for (int i = 0; "
                + "i < 9 && lp < 2; i++) lp += a * a; for (int i = 0; i < 8; i++) { if (k[i] == 1) i++; lp += y[i] * a; "
                + "} foreach (int i in Enumerable.Range(2, 6)) lp += i * b; return lp;",
            ["WhileTrue"] =
                "double t = a; int i = 0; while (true) { t = Math.Cos(t * b); if (++i >= y.Length || t < y[i] - 1) break; } return t * i;",
            ["ScratchOverwritten"] =
                "var w = new double[v.Length]; for (int i = 0; i < y.Length; i++) { w[k[i]] = w[k[i]] * a + y[i] * w[(k[i] + 1) % "
                + "5] + b; if (w[k[i]] > 1) w[0] -= v[1] * w[0]; } double lp = 0; foreach (double t in w) lp += t * t; return lp;",
            ["Cholesky"] =
                "int n = 6; var m = new double[n, n]; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) m[i, j] = Exp(a - "
                + "(y[i] - y[j]).Squared() * Exp(b)) + (i == j ? 0.1 : 0); for (int j = 0; j < n; j++) for (int i = j; i < n; i++) { "
                + "for (int c = 0; c < j; c++) m[i, j] -= m[i, c] * m[j, c]; m[i, j] = i == j ? Math.Sqrt(m[j, j]) : m[i, j] / m[j, "
                + "j]; } double lp = 0; for (int i = 0; i < 5; i++) for (int j = 0; j <= i; j++) lp += m[i + 1, j] * v[j]; return lp;",
            ["SwappedBuffers"] =
                "Span<double> now = stackalloc double[v.Length], next = stackalloc double[v.Length], "
                + "terms = stackalloc double[v.Length]; now.Fill(a); foreach (double t in y) { for (int j = 0; j < now.Length; "
                + "j++) { for (int i = 0; i < now.Length; i++) terms[i] = now[i] + x[i, j] * b; next[j] = Special.LogSumExp(terms) - "
                + "(t - v[j]).Squared(); } Span<double> old = now; now = next; next = old; } return Special.LogSumExp(now);",
            ["BuffersSwappedInSomeLanes"] =
                "double[] p = [a, b, 1], q = { 2, a * b, v[0] }; foreach (double t in y) { if (t > a) (p, q) = (q, p); "
                + "p[1] = 0.5 * p[1] + q[2] * t; } return p[1] * q[0];",
            ["NewArrayEachIteration"] =
                "double[] state = rows[3]; for (int t = 0; t < 6; t++) { var next = new double[state.Length]; for (int i = 0; i < "
                + "next.Length; i++) next[i] = Math.Tanh(state[i] * a + state[^(i + 1)] * v[i]); state = next; } return state.Sum();",
            ["ScratchInsideASum"] =
                "double lp = 0; for (int i = 0; i < y.Length; i++) { Span<double> s = stackalloc double[5], p = new double[5]; "
                + "for (int j = 0; j < 5; j++) s[j] = v[j] * x[i, j]; Help.Softmax(s, p); lp += Math.Log(p[k[i]]); } return lp;",
            ["ScratchOfData"] =
                "var centred = new double[y.Length]; var counts = new int[5]; double mean = y.Average(); for (int i = 0; "
                + "i < y.Length; i++) { centred[i] = y[i] - mean; counts[k[i]]++; } double lp = 0; var late = new int[2]; "
                + "for (int i = 0; i < y.Length; i++) { late[i % 2] += k[i]; "
                + "lp += Math.Cos(a * centred[i]) / counts[k[i]] + late[0] * b; } return lp + y.Max() * k.Min();",
            ["JaggedScratch"] =
                "var t = new double[4 + k[2]][]; for (int i = 0; i < t.Length; i++) { t[i] = new double[i + 1]; for (int j = 0; "
                + "j <= i; j++) t[i][j] = j == 0 ? v[i] : t[i - 1][j - 1] * a + t[i][j - 1]; } return t[^1][^1] + t[z][z];",
            ["JaggedRows"] =
                "double lp = 0; for (int i = 0; i < rows.Length; i++) { double[] row = rows[i]; for (int j = 0; j < row.Length; "
                + "j++) lp += Math.Sin(row[j] * v[i]); } double[] chosen = a > 0 ? rows[0] : rows[3]; foreach (double t in chosen) "
                + "lp += t * b; ReadOnlySpan<double> either = b > 0 ? v : y; return lp + either[^1] * either.Length;",
            ["Slices"] =
                "var w = v.ToArray(); w.AsSpan(..4).CopyTo(w.AsSpan(1)); Array.Copy(w, 2, w, 0, k[6]); double[] joined = [.. "
                + "y[1..3], a, .. v[^2..]]; w.AsSpan(4).Clear(); return Special.Dot(v[1..], y.AsSpan(2, 4)) + v.Slice(z, "
                + "2)[^1] * w[1] + Special.Dot(w, joined) + Help.Doubled(v.Slice(3))[1];",
            ["IndexingByAnUnknown"] =
                "var w = new double[3]; w[z] = a; w[(z + 1) % 3] += w[z] * b; int i = Help.FirstAbove(v, a); "
                + "return v[z] * y[2 * z] + x[z, k[z]] * v[k[z + 3]] + w[0] * w[1] + (i < 0 ? 0 : "
                + "v[i] * v[i]) + Help.Weights[z] * b + (z << 2 ^ 5) / 2 * a;",
            ["Tuples"] =
                "(double p, double q) = (a, b); var s = (Sum: 0.0, Count: 0); for (int i = 0; i < 7; i++) { (p, q) = (q * 0.5, "
                + "p + q * y[i]); s = (s.Sum + p, s.Count + 1); if (p > q) Help.Swap(ref p, ref q); } s.Sum *= q; var w = new "
                + "(double, int)[2]; w[1] = s; (w[0].Item1, _) = w[1]; return w[0].Item1 / s.Count + ((z, 1) == (2, 1) ? a : 0);",
            ["Records"] =
                "var p = new Pair(a, b) + new Pair(Second: v[0], First: 1); var (f, _) = p with { First = p.Product }; "
                + "var s = new State(f) { Count = 2 }; foreach (double t in y) { s.Level = 0.5 * s.Level + t * a; "
                + "if (s.Level > 0) s.Count++; } return s.Level * s.Count + (p is { First: > 1 } ? b : 0);",
            ["LocalFunctions"] =
                "double lp = 0, scale = Exp(b); void Add(double t) { if (t < a) return; lp += Step(t); "
                + "} double Step(double t) => (t - a) / scale * lp + 1; foreach (double t in y) Add(t); "
                + "return Math.Log(1 + lp) + Help.Euler(u => -scale * u + a, v[0], 9);",
            ["Switches"] =
                "double lp = 0; for (int i = 0; i < y.Length; i++) { switch (k[i] + z) { case 0: case 5: lp += a; break; default: "
                + "lp -= b * y[i]; break; case 1 when a > 0: continue; case > 3: if (b > 0) break; lp *= v[0]; break; } lp += v[1]; "
                + "} return lp + a switch { < -1 => b, >= 0 and < 0.5 => a * a, var t when t > 1 => t * b, _ => 0 } + (z, "
                + "b > 0) switch { (0, true) => a, (not 1, _) => b, _ => 1 } + (Link)(z % 2) switch { Link.Log => Exp(a), _ => a };",
            ["Arguments"] =
                "ref double alias = ref d; alias += a; return Help.Scale(a) + Help.Scale(plus: b, x: Help.Half * a) + "
                + "(Help.TryRoot(b, out double root) ? root : -b) + Help.Total(a, b, 3) + (Help.TryRoot(a, out _) ? 1 : 0);",
            ["FloatAndLong"] =
                "float f = (float)y[0] * 1.1f + MathF.Sqrt(k[1]); long n = 3_000_000_000L * k[1] + k[3]; int wrapped = z + "
                + "(int.MaxValue - 1); return a * f + b * (n % 1000) + y[n / 6_000_000_000L] * a + (wrapped < 0 ? a : b);",
            ["AwkwardNames"] =
                "double @params = a, @base = b, memory = v[0], t_1 = v[1], quantities = 2, top = a * b, Math512 = 1; "
                + "for (int mask = 0; mask < y.Length; mask++) if (top > y[mask]) top += @params * t_1; "
                + "return @base * memory + quantities * top * Math512;",
            ["LongSum"] =
                "double h = a, lp = 0; foreach (double t in y) { if (t * b > -1) { h = 0.5 * h + "
                + Terms(60, "0.01 * Exp(-(h - {0} * t).Squared() * v[{1}] * v[{1}])")
                + "; } lp += h; } return lp + "
                + Terms(200, "Math.Log(1 + (a * {0} - v[{1}]).Squared()) * b")
                + ";",
        };

    private static string Terms(int count, string format) =>
        string.Join(
            " + ",
            Enumerable
                .Range(1, count)
                .Select(i => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, i / 64.0, i % 5))
        );
}
