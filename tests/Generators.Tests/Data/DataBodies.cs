namespace FastSampling.Tests.Generators;

/// <summary>Statements for <see cref="TableModel"/> that use data of every kind.</summary>
internal static class DataBodies
{
    public static Dictionary<string, string> All { get; } =
        new()
        {
            ["Lists"] = """
                foreach (var r in sales) foreach (double part in r.Parts) lp += Normal.LogPdf(r.Units, a * part, 1);
                for (int i = 0; i < sales.Count; i++) lp += Sin(sales[i].Units * b + sales[^1].Parts[1]) * sales[z].Parts.Count;
                foreach (double t in lazy) lp -= (t - a) * (t - a);
                foreach (int n in small) lp += Sin(n * a) + small[z] * b + small.Length;
                """,
            ["SmallIntegers"] = """
                foreach (var r in sales) { byte c = r.Shelf; c += 10; c <<= 1; c--; lp += Sin(a * c) + (sbyte)r.Shelf * b + (int)r.Size; }
                short s = (short)(small[1] * 400 + z); char letter = (char)('a' + z);
                lp += s * a + (letter == 'b' ? b : 0) + (byte)(z + 254);
                """,
            ["Gaps"] = """
                foreach (var t in gaps) if (t.HasValue) lp += Normal.LogPdf(t.Value, a, 1);
                int j = 0; foreach (var t in gaps) lp += Normal.LogPdf(t ?? v[j++], b, 2) + t.GetValueOrDefault() * t.GetValueOrDefault(a);
                foreach (var r in sales) if (r.Price is double p) lp += p * a; else if (r.Price == null) lp -= b * b;
                lp += (gaps[z] ?? a) * b + (sales[z].Price is > 1 and < 2 ? a : 0)
                    + gaps[z + 1] switch { null => a, 2.0 => b, < 0 => a * b, _ => 1 };
                """,
            ["LiftedArithmetic"] = """
                double? total = null; foreach (var t in gaps) { total ??= t * a; total += t ?? b; lp += t > a ? 1 : t != b ? 2 : 3; }
                int? n = z > 0 ? z : null; n++; double? q = -n * a / gaps[0];
                lp += (total ?? 0) + (q ?? b) + (n == null ? 0 : (double)n) + (n == q ? 1 : 0);
                var w = new double?[3]; w[z] = a * b; lp += w[1] ?? 5; if (null != w[0]) lp += (double)w[0]!;
                """,
            ["NullReferences"] = """
                foreach (var r in sales) lp += a * (r.Buyer?.Age ?? 20) + b * (r.Note?.Length ?? -1)
                    + (r.Buyer is { Name: "Bo" } ? a * a : 0);
                for (int i = 0; i < y.Length; i++) lp += (absent?[i] ?? 1) * y[i] * a;
                foreach (var caller in Given.Callers) lp += Sin(a * (caller?.Age ?? 9));
                lp += absent is null && sales[z].Note != null ? b : a;
                """,
            ["Dates"] = """
                foreach (var r in sales) lp += Sin(a * r.Date.DayOfYear / 50)
                    + (r.Date.DayOfWeek == DayOfWeek.Sunday ? b : r.Wait.TotalHours * a);
                for (int i = 1; i < sales.Count; i++) lp += Exp(-a * a * Abs((sales[i].Date - sales[i - 1].Date).TotalDays) / 100);
                foreach (var r in sales) if (r.Returned is { } day && r.Date > start.AddDays(3) && a > 0)
                    lp += b * (day.DayNumber - Given.Epoch.DayNumber);
                DateTime last = sales.Max(r => r.Date); foreach (var r in sales) lp += a * (last - r.Date).Days / 300;
                """,
            ["Text"] = """
                foreach (var r in sales) lp += Normal.LogPdf(r.Units, r.Store == name ? a : r.Store.StartsWith('K') ? b : v[0], 1);
                foreach (var r in sales)
                    { lp += r.Store switch { "Oslo" => a, "Lima" or "Rome" => b, _ => a * b }; lp += r.IsIn("KYIV") ? a : 0; }
                foreach (var r in sales) switch (r.Note)
                    { case null: lp += a; break; case "n/a": lp += b; break; case { Length: > 2 } s: lp += s[0] * a; break; }
                string all = ""; foreach (var r in sales) all += $"{r.Store[..2]}{r.Shelf:D3};";
                lp += all.Length * a + all.Vowels() * b + Own(all);
                foreach (char c in name) lp += Sin(c * a);
                """,
            ["Decimals"] = """
                decimal total = 0;
                foreach (var r in sales) { total += r.Amount * 1.1m; lp += (double)r.Amount * a + (r.Amount > 1 && a > 0 ? b : 0); }
                foreach (var (key, amount) in pairs) lp += key.Length * a * (double)amount;
                lp += Normal.LogPdf(sales.Select(r => r.Amount).ToArray(), a, 2);
                lp += Poisson.LogPmf(sales.Select(r => r.Shelf).ToArray(), 3 + b);
                uint u = 4000000000; lp += (double)total * b + (u >> 30) * a + (double)pairs.Sum(p => p.Amount);
                """,
            ["Dictionaries"] = """
                foreach (var r in sales) if (rates.ContainsKey(r.Store)) lp += rates[r.Store] * a;
                foreach (var r in sales) lp += Sin(rates.TryGetValue(r.Store, out double rate) ? rate * a : b)
                    + rates.GetValueOrDefault(r.Store, 2) * a;
                foreach (var (city, rate) in rates) lp += Sin(rate * a * city.Length);
                lp += rates.Values.Sum(rate => Sin(rate * b)) + rates.Sum(pair => pair.Value * pair.Key.Length * a) + rates.Count;
                """,
            ["ADictionaryThatTheBodyFills"] = """
                var index = new Dictionary<string, int>(); var seen = new HashSet<int>();
                foreach (var r in sales)
                    { if (!index.ContainsKey(r.Store)) index[r.Store] = index.Count; lp += Normal.LogPdf(r.Units, v[index[r.Store]], 1); }
                foreach (int n in k) if (seen.Add(n)) lp += Sin(a * n);
                """,
            ["GroupsByHand"] = """
                var groups = new Dictionary<string, List<double>>(); var own = new List<double> { a };
                foreach (var r in sales)
                    { if (!groups.TryGetValue(r.Store, out var list)) groups[r.Store] = list = new(); list.Add(r.Units); own.Add(b); }
                groups["Rome"] = new List<double>(); groups["Rome"].Add(2); groups["Oslo"].Sort();
                foreach (var list in groups.Values) lp += list.Sum(t => Sin(t * a)) * list[0] + list.Count * own.Sum();
                """,
            ["NestedPatterns"] = """
                foreach (var r in sales)
                    lp += r is { Store: "Oslo", Date.Month: < 6, Price: > 1 } ? a : r is { Buyer.Name.Length: 2 } ? b : 0;
                double? best = null; foreach (double t in y) if (best is null || t * a > best) best = t * a;
                lp += best!.Value + new Scorer(y[0]).Score(2) * a + (name, z) switch { ("Lima", 0) => a, ("Lima", _) => b, _ => 0 };
                """,
            ["Factors"] = """
                for (int i = 0; i < store.Count; i++) lp += Normal.LogPdf(sales[i].Units, v[store[i]], 1);
                foreach (int level in store) lp += Sin(v[level]) * store.LevelCount;
                lp += v[store.LevelOf("Lima")] * v[store[z]] + store.Levels[0].Length * a;
                lp += store.Zip(sales, (level, r) => Sin(a * level) * r.Units).Sum();
                """,
            ["CodeWithoutSource"] = """
                double middle = y.Median(), spread = y.Select(t => t * t).StandardDeviation();
                foreach (double t in y) lp += Normal.LogPdf(t, middle + a * y.Quantile(0.25), spread)
                    + MathNet.Numerics.SpecialFunctions.Erf(t) * b;
                var normal = new Normal(y[0], 2);
                lp += a * new Normal(0, 1).Quantile(0.975) + b * normal.Quantile(0.1) + BitConverter.Int64BitsToDouble(3);
                foreach (double[] row in rows) if (row.Length > 0) lp += row.Median() * a + Array.IndexOf(k, row.Length) * b;
                var matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(x); var gram = matrix.Transpose() * matrix;
                for (int i = 0; i < 5; i++) lp += gram[i, i] * v[i]; lp += Log(gram.Determinant()) * a;
                """,
            ["HelpersThatCannotBeCompiled"] = """
                foreach (var r in sales) lp += Given.Parsed(r.Note) * a + Given.Describe(r) * b + Given.Secret(r.Store) * a * b;
                foreach (int n in k) lp += Sin(Given.Fibonacci(n + 3) * a);
                lp += Given.Halves().Take(4).Sum(t => Sin(t * a)) + Given.Distinct(k) * b + Given.Distinct(sales.Select(r => r.Store)) * a;
                """,
            ["LocalFunctions"] = """
                double centre = y[0];
                int Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);
                double Distance(double t, double power = 2) => Pow(Abs(t - centre), power) + Factorial(k[1]);
                lp += y.OrderBy(t => Distance(t)).ElementAt(2) * a + k.Sum(n => Sin(Factorial(n) * b)) + k.MaxBy(Factorial) * a;
                """,
            ["TypesThatOnlyTheDataKnow"] = """
                foreach (Figure figure in Given.Figures)
                    lp += figure.Area * a + (figure is Circle { Radius: < 1 } c ? c.Radius * b : figure is Square ? a * a : 0);
                lp += k is [0, .., var last] ? last * a : b;
                """,
            ["Groups"] = """
                int level = 0; double[] w = v.ToArray();
                foreach (var group in sales.GroupBy(r => r.Store).OrderBy(g => g.Key))
                    { lp += group.Sum(r => Normal.LogPdf(r.Units, w[level], 1)); level++; }
                var means = sales.GroupBy(r => r.Store).Select(g => new { g.Key, N = g.Count(), Mean = g.Average(r => r.Units) });
                foreach (var m in means) lp += Normal.LogPdf(m.Mean, m.Key == name ? a : b, 1 / Sqrt(m.N));
                double previous = 0;
                foreach (var r in sales.OrderBy(r => r.Date).ThenBy(r => r.Store)) { lp += Sin(previous * a); previous = r.Units; }
                lp += (from r in sales where r.Units > 0 orderby r.Date descending select r.Units * a).Take(2).Sum();
                """,
            ["ObjectsThatChange"] = """
                var running = new RunningStatistics(); foreach (double t in y) { running.Push(t); lp += Sin(running.Mean * a); }
                var dense = MathNet.Numerics.LinearAlgebra.Double.DenseVector.Create(3, 1); lp += dense.Values[1] * a;
                dense[1] = y[2]; lp += dense.Values[1] * b + running.Maximum;
                var text = new System.Text.StringBuilder(); foreach (var r in sales) lp += text.Append(r.Store).Length * a;
                """,
            ["Sorting"] = """
                double[] sorted = y.ToArray(); Array.Sort(sorted); lp += sorted[1] * a + Array.BinarySearch(sorted, 0.5) * b;
                var levels = k.Distinct().ToList(); levels.Add(-3); levels.Sort(); foreach (int n in levels) lp = 0.5 * lp + n * a;
                double[] ranks = y.OrderDescending().ToArray(); ranks[z] = a; lp += ranks[0] * ranks[1];
                """,
            ["AQueryWhoseVariableChanges"] = """
                double cut = 0; var above = y.Order().Where(t => t > cut); cut = 1; lp += above.Count() * a;
                """,
            ["BehindAnUnknown"] = """
                foreach (var r in sales) if (a > 0 && rates.ContainsKey(r.Store)) lp += rates[r.Store] * b;
                foreach (var r in sales)
                    { lp += r.Date.Month * a; if (lp > 3) break; foreach (char c in r.Store.ToUpperInvariant()) lp += c * b / 1000; }
                for (double t = a; t < 2; t += 0.7) lp += t * name.IndexOf('m') + new[] { 1.0, 5, y[0] }.Median();
                if (b < -1.2) return double.NegativeInfinity;
                lp += b > 100 ? rates["nowhere"] : sales[0].Date.Day * b;
                """,
            ["LoopsThatDoNotCount"] = """
                for (DateTime day = start; day < sales[1].Date; day = day.AddDays(3))
                    { int i = 0; while (name[i] != 'a') lp += Sin(a * day.Day + i++); }
                """,
        };
}
