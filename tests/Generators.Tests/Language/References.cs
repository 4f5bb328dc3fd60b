namespace FastSampling.Tests.Generators;

/// <summary>Bodies for <see cref="StandardModel"/> whose variables may be null, or may refer to data.</summary>
internal static class References
{
    public static Dictionary<string, string> WithNulls { get; } =
        new()
        {
            ["TheBestRowOfData"] =
                "double[] best = null; for (int i = 0; i < rows.Length; i++) if (i == 0 || i == z + 2) best = rows[i]; return best[0] * a;",
            ["TheBestSpanOfData"] =
                "ReadOnlySpan<double> best = default; for (int i = 0; i < rows.Length; i++) if (i == z + 2) best = rows[i]; "
                + "return best[0] * a;",
            ["DataAndThenItsOwn"] =
                "double[] p = null; for (int i = 0; i < k.Length; i++) { if (i == 1) p = y; if (i == z + 3) p = [a, b]; "
                + "if (i > 1) b += p[1] * 0.1; } p[0] += b; return p[0];",
            ["AnObjectThatHoldsData"] =
                "Cloned p = null; for (int i = 0; i < rows.Length; i++) if (i == z + 2) p = new(a, rows[i]); return p.Value * p.Items[0];",
            ["AJaggedArrayOfThreeLevels"] =
                "var w = new double[k.Length][][]; for (int i = 0; i < w.Length; i++) { w[i] = new double[2][]; w[i][0] = [a * i]; "
                + "w[i][1] = y; w[i][0][0] += b; } return w[z][0][0] * w[3][1][z];",
            ["ARejectionBeforeItsUse"] = "double[] p = a > 0 ? y : null; if (a <= 0) return double.NegativeInfinity; return p[0] * b;",
            ["TheBestOwnArray"] =
                "double[] best = null; double top = -9; foreach (double t in y) if (t * a > top) { top = t * a; best = [t, b]; "
                + "} return best[0] * best[1];",
            ["TheBestObject"] =
                "Boxed best = null; foreach (double t in y) if (best is not { } || t * a > best.Value) best = new(t * a); "
                + "return best.Value;",
            ["AnObjectInAPattern"] = "Boxed found = a > 0 ? new Boxed(a) : null; return found is { } ? a : b;",
            ["AnElementInAPattern"] = "var w = new double[2][]; w[0] = []; return w[z % 2] is { Length: 0 } ? a : b;",
            ["AnArrayOfObjects"] =
                "var w = new Boxed[4]; w[z] = new(a); w[3] = new(b); w[0] = null; return (w[1] is { } p ? p.Value : 2) * w[3].Value;",
            ["AnArrayOfStructs"] = "var w = new Cells[3]; w[z].Items = [a, b]; return w[z].First * (w[1].Items is { } ? b : 1);",
            ["ANullIsAnEmptySpan"] =
                "double[] w = a > 0 ? null : y; ReadOnlySpan<double> s = w; return (s.Length + w.AsSpan().Length) * b;",
            ["ANullInASwitch"] = "Boxed p = a > 0 ? new Boxed(b) : null; return p switch { { Value: > 0 } => a, { } => b, _ => a * b };",
            ["ANullable"] =
                "Plain? p = default; foreach (double t in y) if (t > a + 1) p = new Plain(t * b); return p.HasValue ? p.Value.Value : a;",
            ["ALiftedOperator"] =
                "Feet? p = a > 0 ? new Feet(a) : null; Yards? q = p - new Feet(b); p++; "
                + "return q.HasValue ? q.Value.Value * p.Value.Value : b;",
            ["ACopyConstructorRuns"] = "return (new Copied(a, 1) with { Other = b }).Value;",
        };

    /// <summary>Those that throw where z is 2, and only there.</summary>
    public static TheoryData<Type, string> Throwing =>
        new()
        {
            { typeof(NullReferenceException), "double[] w = z == 2 ? null : y; return w.Length * a;" },
            { typeof(NullReferenceException), "double[] w = null; if (z < 2) w = [a]; return w[0];" },
            {
                typeof(NullReferenceException),
                "double[] w = y; for (int i = 0; i < k.Length; i++) if (z == 2) w = null; foreach (double t in w) a += t; return a;"
            },
            { typeof(NullReferenceException), "var w = new double[3][]; w[0] = w[1] = [a]; return w[z].Length;" },
            { typeof(NullReferenceException), "double[][] w = [[a], [b], [a]]; Array.Clear(w, 2, 1); return w[z].Length;" },
            { typeof(NullReferenceException), "var w = new Boxed[3]; w[0] = w[1] = new(a); return w[z].Value;" },
            { typeof(NullReferenceException), "Boxed p = z == 2 ? null : new(a); return p.Value;" },
            { typeof(NullReferenceException), "Boxed p = z == 2 ? default : new(a); return (p with { Value = b }).Value;" },
            { typeof(NullReferenceException), "var c = new Cells(); if (z < 2) c.Items = [a]; return c.Count;" },
            { typeof(NullReferenceException), "Func<double> f = null; if (z < 2) f = () => a; return f();" },
            { typeof(NullReferenceException), "return Kept.Ragged(z == 2 ? 1 : 0) * a;" },
            { typeof(ArgumentNullException), "double[] w = z == 2 ? null : y; return w.Sum() * a;" },
            { typeof(ArgumentNullException), "double[] w = z == 2 ? null : y; ArgumentNullException.ThrowIfNull(w); return a;" },
            { typeof(InvalidOperationException), "Plain? p = z == 2 ? null : new Plain(a); return ((Plain)p).Value;" },
        };

    /// <summary>Those that write to data or a static where z is 2, and only there.</summary>
    public static TheoryData<string> WritesToData =>
        [
            "double[] w = z == 2 ? y : new double[3]; w[0] = b; return w[0];",
            "double[] w = z == 2 ? Kept.Weights : new double[3]; w.AsSpan(1).Fill(b); return w[1];",
            "double[] p = new double[11], q = y; for (int i = 0; i < z; i++) { p[0] = q[0] + a; (p, q) = (q, p); } return q[0];",
            "var copy = (double[][])rows.Clone(); if (z == 2) copy[0][0] = a; return copy[0][0];",
            "double[][] w = [new double[1], new double[1], y]; w[z][0] = a; return w[0][0];",
            "double[][] w = [[1], [2], [3]]; for (int i = 0; i < k.Length; i++) { w[z][0] += a; w[2] = y; } return w[0][0];",
            "Cells[] w = [new() { Items = [1] }, new() { Items = z == 2 ? y : [2] }]; w[1][0] = a; return w[1].First;",
        ];
}
