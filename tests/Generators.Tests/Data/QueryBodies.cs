namespace FastSampling.Tests.Generators;

/// <summary>Statements for <see cref="TableModel"/> that use LINQ, lists, tensors and guards on unknowns.</summary>
internal static class QueryBodies
{
    public static Dictionary<string, string> All { get; } =
        new()
        {
            ["Reductions"] = """
                lp += y.Sum(t => Normal.LogPdf(t, a, 1)) + y.Average(t => Sin(t * b)) + y.Min(t => t * a) + y.Max(t => Log(t * b + 1));
                lp += y.Count(t => t > a) * b + k.Sum(n => n * z) * a;
                lp += k.Average(n => n + z) * b + k.Max(n => n - z) * a + k.Min(n => n * z - 1);
                lp += y.Sum(t => (float)(t * z)) * a + (y.Any(t => t > 2 * a) ? a : b) + (y.All(t => t > 2 * b) ? a : b)
                    + (rows[1].Any() ? a : 0);
                """,
            ["Aggregates"] = """
                lp += y.Aggregate(a, (state, t) => 0.5 * state + Sin(t * b)) + y.Select(t => t * a).Aggregate((s, t) => Sin(s) + t);
                lp += y.Aggregate((Level: a, Total: 0.0),
                    (s, t) => (s.Level + b * (t - s.Level) / 4, s.Total - Pow(t - s.Level, 2)), s => s.Total);
                lp += y.Where(t => t > b - 1).Select(t => t * a).Aggregate(Max);
                """,
            ["Filters"] = """
                lp += y.Where(t => t > 0).Select(t => Sin(t * a)).Sum() + y.Where(t => t > a - 1).Average(t => t * b)
                    + y.Where(t => t < b + 1).Max();
                lp += y.Where((t, i) => k[i] > z).Select((t, i) => t * Sin(a + i)).Where(t => t > -1).Index().Sum(p => p.Index * p.Item);
                lp += y.Where(t => t > a).Skip(1).Take(3).Sum(t => t * b)
                    + y.Where(t => t > a - 1).First() * y.Where(t => t > b - 1).Last();
                """,
            ["Positions"] = """
                lp += y.Skip(1).Zip(y, (now, before) => Normal.LogPdf(now, a * before, 1)).Sum() + y.Take(z + 1).Sum(t => t * b)
                    + y.Skip(20).Sum();
                lp += y.Reverse().Skip(z).Take(3).Select((t, i) => t * Sin(b + i)).Sum()
                    + y.TakeLast(2).Concat(y.SkipLast(8)).Sum(t => Sin(t * a));
                lp += y.Take(-1).Count() + y.Select(t => t * a).ElementAt(z) * y.Select(t => t + b).Last()
                    + Enumerable.Repeat(a * b, k[1]).Sum();
                lp += Enumerable.Range(1, 10).Sum(i => Sin(y[i] * a - y[i - 1])) + Enumerable.Range(0, z).Sum(i => b * i);
                """,
            ["Ends"] = """
                lp += y.Select(t => t * a).Append(b).Prepend(a * b).Select((t, i) => t * i).Sum(Sin);
                lp += y.TakeWhile(t => t < a + 1.5).Sum(t => t * b) + y.SkipWhile((t, i) => t * i < a).Sum(t => t * a);
                lp += y.Select(t => t * b).First(t => t < 0) * y.Select(t => t * a).Last(t => t > 0);
                """,
            ["Zips"] = """
                foreach (var (t, n) in y.Zip(k)) lp += Normal.LogPdf(t, v[n], 1);
                foreach (var (i, (t, n, r)) in y.Zip(k, sales).Index()) lp += Sin(i * t * a + n * r.Units);
                lp += y.Where(t => t > a).Zip(k.Where(n => n != z), (t, n) => t * n * b).Sum()
                    + y.Zip(v.ToArray()).Sum(p => p.First * p.Second);
                """,
            ["LoopsOverQueries"] = """
                foreach (double t in y.Where(t => t > a).Select(t => t * b)) { if (t > 1) break; if (t < -1) continue; lp += Sin(t); }
                foreach (double t in rows.SelectMany(row => row.Select(t => t * a))) { if (t > 0.9) break; lp += t; }
                var terms = Given.Scaled(y, a);
                lp += Given.Total(terms.Take(3)) + terms.Sum(s => terms.Where(t => t > s).Skip(1).Sum() * s);
                """,
            ["DeferredExecution"] = """
                double scale = a; var terms = y.Select(t => t * scale); scale = b; lp += terms.Sum();
                int calls = 0; lp += y.Where(t => { calls++; return t > a; }).Take(2).Sum() + calls * b;
                var chosen = z > 0 ? y.Skip(2) : y.Skip(5); lp += chosen.Sum(t => t * a);
                """,
            ["Buffering"] = """
                foreach (double t in y.Select(t => Tanh(t + lp)).Reverse()) lp += t * a;
                double[] w = [a, b, 1]; foreach (double t in w.Reverse()) { lp += t * b; w[0] = 5; }
                double cut = a; var last = y.Where(t => t > cut).TakeLast(2); cut = b; foreach (double t in last) lp += t * a;
                """,
            ["QuerySyntax"] = """
                lp += (from t in y where t > a select Normal.LogPdf(t, b, 1)).Sum();
                lp += (from r in sales let mean = a * r.Date.Month let gap = r.Units - mean where r.Store != name
                    select gap * gap * r.Date.Day).Sum();
                lp += (from i in Enumerable.Range(0, 11) from j in Enumerable.Range(0, 5) where i != j
                    select x[i, j] * Sin(a + j) * y[i]).Sum();
                """,
            ["ToArrays"] = """
                double[] means = k.Select(n => a * n + b).ToArray(), kept = y.Where(t => t > a).Select(t => t * b).ToArray();
                double[] all = [b, .. rows.SelectMany(row => row).Select(t => t * a)];
                lp += Normal.LogPdf(means, a, 2) + kept.Length * kept.Sum() + all[z] * all[^1] + v.ToArray().Select(Exp).Sum()
                    + sales.ToArray()[z].Units;
                lp += y.Take(z + 1).Select(t => t * a).ToArray().ToArray()[^1] + kept.ToList().ToArray().Sum();
                lp += rows.Select(row => row.Sum(t => t * a)).ToList()[3];
                """,
            ["MethodGroups"] = """
                lp += y.Sum(new Normal(a, 2).LogPdf) + y.Select(t => t * a).Sum(Sin) + y.Sum(Square);
                double Square(double t) => (t - b) * (t - b);
                """,
            ["NullableElements"] = """
                lp += gaps.Sum(t => t * a).Value + (gaps.Average(t => t + b) ?? 0) + (gaps.Where(t => t is null).Max(t => t * a) ?? b);
                lp += sales.Where(r => r.Price.HasValue).Sum(r => Normal.LogPdf(r.Units, a * r.Price!.Value, 1))
                    + gaps.Min(t => t * b)!.Value;
                """,
            ["AList"] = """
                var list = new List<double>(); foreach (double t in y) list.Add(t - a); foreach (double t in list) lp -= t * t;
                list.Add(b); Given.Append(list, a); list[z] += b; lp += list[^1] * list[1] + list.Count * list.Sum() + list.ToArray()[2];
                List<double> more = [a, b]; more.AddRange(y.Select(t => t * b)); more.RemoveAt(z); more.Insert(1, a * a);
                lp += more[0] * more[1] * more[3];
                var first = new List<(double Value, int Count)>(4) { (a, 1), (b, 2) }; lp += first.Sum(p => p.Value * p.Count);
                """,
            ["AListThatAnUnknownFills"] = """
                var list = new List<double>(); foreach (double t in y) if (t > a) list.Add(t * b);
                if (b > 0) list.Add(a * b);
                for (double t = a; t < 2; t += 0.4) list.Add(t * t);
                foreach (double t in list) lp = 0.5 * lp + t;
                """,
            ["ListsInLoops"] = """
                var states = new List<double> { a }; var row = new List<double>(); var data = new List<double>(y);
                foreach (double[] items in rows)
                { row.Clear(); foreach (double t in items) { row.Add(t * b); data.Add(t); } states.Add(Sin(states[^1]) + row.Sum()); }
                foreach (int n in k) { var own = new List<double>(); for (int i = 0; i < n; i++) own.Add(v[i]); lp += own.Sum(t => t * t); }
                lp += states[^1] * states[z] + data.Median() * a + data[^1];
                """,
            ["TensorReductions"] = """
                var w = y.AsSpan(0, 5);
                lp += TensorPrimitives.Dot(w, v) + TensorPrimitives.SumOfSquares(v) + TensorPrimitives.Sum(v) + TensorPrimitives.Norm(v);
                lp += TensorPrimitives.Distance(v, w) + TensorPrimitives.CosineSimilarity(v, w) + TensorPrimitives.SumOfMagnitudes(v);
                lp += TensorPrimitives.Product(v) + TensorPrimitives.ProductOfSums(v, w) + TensorPrimitives.ProductOfDifferences(v, w);
                lp += TensorPrimitives.Max(v) * TensorPrimitives.Min(v) + TensorPrimitives.Average(v) * TensorPrimitives.StdDev(v);
                lp += v[TensorPrimitives.IndexOfMax(v)] + 2 * v[TensorPrimitives.IndexOfMinMagnitude(v)] + TensorPrimitives.Sum<int>(k) * a;
                """,
            ["TensorElements"] = """
                Span<double> w = stackalloc double[5], u = new double[6];
                TensorPrimitives.Multiply(v, a, w); TensorPrimitives.Add(w, y.AsSpan(..5), w); TensorPrimitives.Sigmoid(w, u);
                TensorPrimitives.Log(u[..5], w);
                TensorPrimitives.MultiplyAdd(w, v, b, w); TensorPrimitives.Subtract(a, w, w); TensorPrimitives.Max(w, b, w);
                TensorPrimitives.SoftMax(w, u);
                TensorPrimitives.Pow(u[..5], v, w); TensorPrimitives.Divide(w, 2, w); TensorPrimitives.Tanh(w, w);
                TensorPrimitives.AddMultiply(w, v, v, w);
                lp += TensorPrimitives.Dot(w, v) + u[z];
                """,
            ["FunctionsOfDouble"] = """
                double[] w = new double[5], u = v.ToArray().Select(t => 0.5 + t / 4).ToArray();
                TensorPrimitives.AcosPi<double>(u, w); TensorPrimitives.Exp2M1<double>(w, w); TensorPrimitives.Log10P1<double>(w, w);
                TensorPrimitives.Atan2Pi<double>(w, v, w); TensorPrimitives.MinMagnitude<double>(w, v, w); lp += w.Sum();
                lp += TensorPrimitives.MaxMagnitude(v) + double.MaxNumber(Log(a), b) + double.MinMagnitudeNumber(a, Sqrt(b));
                lp += double.LogP1(a * a) + double.ExpM1(b);
                """,
            ["TwoResultsAndWholeArguments"] = """
                double[] w = v.ToArray(), u = new double[5];
                TensorPrimitives.SinCos<double>(w, w, u); lp += w[1] + 2 * u[z];
                TensorPrimitives.SinCosPi<double>(u, w, u); lp += w[z] + 3 * u[2];
                TensorPrimitives.RootN<double>(v.ToArray().Select(t => 2 + t * t).ToArray(), 2 + z, w); lp += w.Sum();
                TensorPrimitives.Round<double>(v, 1, u); lp += u[3] * a + double.RootN(-1 - b * b, -3) + double.TanPi(Tanh(a) / 4);
                """,
            ["Guards"] = """
                ArgumentOutOfRangeException.ThrowIfNegative(z); ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Exp(a));
                ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, k.Length); ArgumentOutOfRangeException.ThrowIfGreaterThan(b, 100);
                ArgumentException.ThrowIfNullOrWhiteSpace(name); ArgumentNullException.ThrowIfNull(sales);
                ArgumentOutOfRangeException.ThrowIfLessThan(start, DateTime.UnixEpoch); lp += a * b;
                """,
        };
}
