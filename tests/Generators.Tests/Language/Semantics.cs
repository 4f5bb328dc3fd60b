namespace FastSampling.Tests.Generators;

/// <summary>Bodies for <see cref="StandardModel"/> in which C# does not mean what it might seem to.</summary>
internal static class Semantics
{
    /// <summary>Those that compile to vector code.</summary>
    public static Dictionary<string, string> Compiled { get; } =
        new()
        {
            ["FieldInASetter"] = "var f = new Floored { Value = a }; f.Value -= b; return f.Value + new Floored { Value = b }.Value;",
            ["FieldInAGetter"] = "var t = new Doubling { Value = a }; t.Value += b; t.Value++; return t.Value * new Halved(b).Value;",
            ["FieldWrittenByAGetter"] = "var l = new Lazy { Seed = a }; double first = l.Value; l.Seed = b; return first * l.Value;",
            ["FieldInAPartialProperty"] = "var s = new Split { Value = a }; s.Value *= b; return s.Value;",
            ["FieldInAnInitAccessor"] =
                "var s = new Squaring { Value = a, Other = b }; return (s with { Other = 1 }).Value + (s with { Value = b " + "}).Value;",
            ["FieldInAPatternAndAnArray"] = "var w = new Doubling[3]; w[z].Value = a; return w[z] is { Value: > 1 } ? w[z].Value : b;",
            ["FieldInData"] = "return Aid.Stored.Value * a + (Aid.Limit with { Value = b }).Value;",
            ["SetterInAnInitializer"] = "return new Celsius { Value = a }.Kelvin * b;",
            ["Indexers"] = "var c = new Cells { Items = [a, b, 1] }; c[z] += b; c[0] = c[1]; return c[0] * c[2];",
            ["InAliasesALocal"] =
                "double p = a; return Aid.Square(in p, ref p) + Aid.Square(p, ref p) + Aid.Square(p + 0, ref p) + Aid.Square((p),"
                + " ref p);",
            ["InAliasesAnElement"] =
                "double[] w = [a, b]; return Aid.Watch(in w[0], w) * Aid.Square(w[z % 2], ref w[1]) + Aid.Square(w[^1], ref " + "w[1]);",
            ["InAliasesAField"] =
                "var c = new Counter { Total = a }; var t = (b, 1); return Aid.Square(c.Total, ref c.Total) + Aid.Square(t.Item1,"
                + " ref t.Item1);",
            ["InSeesALaterArgument"] = "double p = a; double Both(in double l, double r) => l * r; return Both(p, p += b);",
            ["InAliasesACapture"] = "double p = a; double Read(in double t) { p *= b; return t; } return Read(p);",
            ["InOnAnOperator"] = "var f = new Feet(a); f = f + (f = new Feet(b)); f += (f = new Feet(f.Value * a)); return f.Value;",
            ["RefReadonlyLocal"] =
                "double p = a; ref readonly double r = ref p; p *= b; var o = new Celsius { Kelvin = a }; ref readonly double t ="
                + " ref o.Kelvin; o = new Celsius(); return r + t;",
            ["RefInAForeach"] = "Span<double> w = [a, b, 2]; foreach (ref double t in w) t *= a; a.Twice(); return w[z] + a;",
            ["StructMethodsChangeTheirVariable"] =
                "var c = new Counter(); foreach (double t in y) if (t > b) c.Add(t * a); double s = c.Total; c.Reset(b); return s"
                + " * c.Total;",
            ["StructMethodsChangeElementsAndFields"] =
                "var w = new Counter[3]; w[z].Add(a); w[1].Add(b); var h = new Holder(a); h.Free.Add(b); return w[1].Total * "
                + "h.Free.Total + h.Fixed.Total;",
            ["ReceiverIsAReference"] = "var c = new Counter { Total = a }; return c.Peek(ref c) * c.Plus(c.Total = b);",
            ["DefensiveCopies"] =
                "var h = new Holder(a); h.Fixed.Add(b); h.Copy.Add(b); var c = new Counter { Total = b }; ref readonly Counter r "
                + "= ref c; r.Add(1); double s = Aid.AddTo(c, a) + c.AddToCopy(a); foreach (Counter e in new[] { c }) { e.Add(a); s"
                + " += e.Total; } ReadOnlySpan<Counter> w = [c]; w[0].Add(a); w[^1].Add(a); return s + h.Fixed.Total + h.Free.Total"
                + " + c.Total * w[0].Total;",
            ["InstanceOperators"] = "var c = new Counter { Total = a }; c += b; c++; double[] w = [a, b]; w *= b; return c.Total + w[0];",
            ["StaticOperators"] =
                "var f = new Feet(a); Feet old = f++; ++f; f -= old; checked { f -= new Feet(b); } return f.Value * old.Value + "
                + "checked(f - old).Value;",
            ["ExtensionMembers"] =
                "var c = new Counter(); c.Bump(a); return a.Cubed + b.Nested + double.Unit * (a ^ b) + !z + (y.IsEmpty ? c.Total "
                + ": b);",
            ["KeptClosure"] =
                "Func<double> previous = () => 0; double s = 0; for (int i = 1; i <= 3; i++) { double c = i * a; s += previous();"
                + " previous = () => c; } return s + previous();",
            ["KeptClosureOverAForeachVariable"] =
                "Func<double> previous = () => 0; double s = 0; foreach (double t in new[] { a, b, a * b }) { s += previous() * "
                + "t; previous = () => t; } return s;",
            ["ClosuresFromAFactory"] =
                "var f = Aid.Times(a); var g = Aid.Times(b); return f(2) + g(v[0]) * new Scaler { By = a }.Function()(b);",
            ["ClosuresWithState"] =
                "var f = Aid.Ticker(a); var g = Aid.Ticker(b); double s = 0; foreach (double t in y) s += t > a ? f() : g() * t; "
                + "return s + f();",
            ["ClosureSeesLaterWrites"] = "double p = a; Func<double> f = () => p; Action bump = () => p *= b; p += 1; bump(); return f();",
            ["KeptLocalFunction"] =
                "Func<double> kept = () => 0; double s = 0; for (int i = 1; i < 4; i++) { double c = i * a; double Inner() => c; "
                + "double Outer() => Inner() * b; s += kept(); kept = Outer; } return s;",
            ["ClosureSharesAForCounter"] =
                "Func<double> f = () => 0; double s = 0; for (int i = 1; i < 4; i++) { s += f(); f = () => i * a; } return s;",
            ["MaxPassesOverNaN"] = "double[] w = [Math.Log(a), b, Math.Sqrt(v[0])]; return w.Max() + new[] { b, Math.Log(a) }.Max();",
            ["MaxOfOnlyNaN"] = "return new[] { Math.Log(a), Math.Log(b) }.Max();",
            ["MinKeepsNaN"] = "return new[] { b, Math.Log(a), v[0] }.Min();",
            ["MathMaxAndMinKeepNaN"] = "return Math.Max(Math.Log(a), b) + Math.Min(v[0], Math.Sqrt(b));",
            ["ClampWithABoundThatIsNaN"] =
                "return z == 0 ? Math.Clamp(a, Math.Log(b) - 1, 2) : z == 1 ? double.Clamp(b, -2, Math.Sqrt(a)) : "
                + "Math.Clamp(Math.Log(a), -1, 0.2);",
            ["LogToAnOddBase"] = "return Math.Log(2 + a, z) + (double.IsNaN(Math.Log(2 + b, 1)) ? b : 0);",
            ["ConditionalMethods"] =
                "double p = a; Aid.Never(ref p, p += b); Aid.Always(ref p); Aid.Dropped(ref p); "
                + "System.Diagnostics.Debug.Assert(p++ > 100); System.Diagnostics.Debug.WriteLine(p++); return p;",
            ["PartialMethods"] = "return Aid.Hooked(a);",
            ["EffectsInsideAMessage"] =
                "double p = a; var w = new double[1]; Aid.Note($\"{p *= b} {Aid.Fill(w, b)} {y.Sum(t => t)}\"); return p + w[0];",
            ["ConversionsInACompoundAssignment"] = "var m = new Metres(a); m += b; m *= 2.0; return m.Value;",
            ["ConversionOfDefault"] =
                "Yards t = default(Feet); Metres m = default(double); return t.Value * a + m.Value * b + default(Metres);",
            ["ConversionsInATuple"] =
                "var t = (new Feet(a), 2); (Yards, double) u = t; (Yards p, Metres q) = t; return u.Item1.Value * u.Item2 + "
                + "p.Value * q.Value * b;",
            ["ConversionsInAForeach"] =
                "double s = 0; foreach (Yards t in new[] { new Feet(a), new Feet(b) }) s += t.Value; foreach (int t in y) s += t "
                + "* a; return s;",
            ["ConversionsInASpread"] =
                "Feet[] f = [new(a), new(b)]; Yards[] w = [.. f]; double[] n = [.. k]; return w[z % 2].Value * n[3];",
            ["SpreadThenAnEffect"] = "double[] w = [a, b]; double[] all = [.. w, w[0] = 7]; return all[0] * all[2];",
            ["OwnDeconstruct"] =
                "var s = new Swapped { Item1 = a, Item2 = b }; var (p, q) = s; return p - 2 * q + (s is (> 0, _) ? a : 0);",
            ["DeconstructionOrder"] =
                "double[] w = [1, 2, 3]; int i = 0; (i, w[i]) = (2, a); (w[i], w[1]) = (w[1], w[i] * b); return w[0] + 2 * w[1] +"
                + " 3 * w[2];",
            ["TuplesOfMixedTypesCompared"] = "var t = (z, 16777217); var u = (1.0, 16777216f); return t == u ? a : b;",
            ["InterfaceProperties"] =
                "IValued p = new Plain(a), s = new Sly(a); return p.Value * s.Value + Aid.ValueOf(new Sly(b)) + Aid.ValueOf(new "
                + "Plain(b));",
            ["PatternsStopEarly"] =
                "var c = new Cells { Items = rows[z] }; return (c is { Count: > 0, First: > 1 } ? a : b) + (c is { Count: 0 } or "
                + "{ First: < 1 } ? a * a : 0);",
            ["PatternOnAnObject"] = "return new Boxed(a) is { Value: > 0 } found ? found.Value : b;",
            ["AStaticNamedEmpty"] = "return Aid.Empty.Length * a + ReadOnlySpan<double>.Empty.Length;",
            ["ParamsAndDefaults"] = "return Aid.Weighted() + Aid.Weighted(a, b) + Aid.Weighted(v) + Aid.Line(a);",
            ["OrderOfEvaluation"] =
                "double p = a; double s = Aid.Ordered(second: p *= 2, first: p += b); s += p + (p = b) * p; int i = 0; double[] w"
                + " = [a, b, 1]; w[i++] += w[i++] + i; s += (s *= b); return s + w[0];",
            ["ThirdClauseSeesTheNewCounter"] =
                "double s = 0; for (int i = 0; i < y.Length; i++, s += i * a) s *= 0.9; for (int i = 3; i > 0; s += i, i--, s *= "
                + "i + b) { } return s;",
            ["BoundMovedByTheLastIteration"] =
                "int n = 2; double s = 0; for (int i = 0; i < n; i++) { s += a * i; if (i == 1) n = 4; } return s;",
            ["BoundThatReadsTheCounter"] = "double s = 0; for (int i = 0; i < (i < 2 ? 2 : 5); i++) s += a * i; return s;",
            ["BoundWithAnEffect"] =
                "var c = new Cells { Items = [a] }; for (int i = 0; i < c.Limit; i++) if (i == z) break; return c.Items[0] * b;",
            ["WholeNumberEdges"] =
                "int n = z - 2; double big = 1e10 * Math.Round(a); return (n / 2 + n % 2 + (n >> 1) + (n >>> 30) + (1 << (z + "
                + "31)) / 65536) * a + (int)big / 1e9 + (int)Math.Sqrt(b) + (int)(k[3] * 3_000_000_000L) / 1e9;",
            ["FloatRounding"] =
                "float f = 16777216; f++; f += k[2]; return (f - 16777216) + (float)y[0] * a + (k[1] + 16777215 == f ? b : 0);",
            ["ALongIsRoundedOnceToAFloat"] = "long n = (1L << 60) + (1L << 36) + k[2]; return ((float)n - (float)(1L << 60)) / 1e11 * a;",
            ["GenericHelpers"] =
                "var t = (a, new Plain(b)); Aid.Swap(ref t.Item1, ref b); Func<Sly, double> f = Aid.ValueOf; return t.Item1 * "
                + "f(new Sly(b)) + Aid.First([t.Item2]).Value;",
            ["LambdaParametersWithModifiers"] =
                "Changer twice = (ref t) => t *= 2; var scale = (double t, double by = 3) => t * by; twice(ref a); return "
                + "scale(a) + scale(b, a);",
            ["CheckedArithmeticThatFits"] =
                "checked { int n = z * 1000 + k[1] - 7; n++; n *= -n; long m = k[3] * 3_000_000_000L; return n / 1e6 * a + "
                + "(int)(3 * b) + m / 1e9; }",
            ["StateThatStartsAsData"] =
                "double[] s = rows[3]; foreach (double t in y) { var next = new double[5]; next[z] = s[0] * a + t; s = next; } "
                + "s[1] += b; double[][] all = [y, new double[1]]; all[1][0] = a; return s.Sum() + all[1][0];",
            ["AHiddenMemberOfData"] = "return Aid.Young.ParentsSize * a + Aid.Young.BaseWeight * b;",
            ["ConstantsThatOnlyCSharpCanMake"] = "return new Started().Value * a + new Chained(2).Value * b + default(Primary).Twice;",
            ["PatternsOnData"] = "return y is [_, > 0, ..] ? a : b * Aid.IfZero(0.0);",
            ["AnArrayAssignedIfNull"] = "double[]? w = z > 0 ? [b] : null; w ??= [a]; return w[0];",
            ["AnAnonymousObject"] = "return new { Value = a, b }.Value * b;",
        };

    /// <summary>Those that run as plain C#, with words from the warning.</summary>
    public static Dictionary<string, (string Words, string Body)> LaneByLane { get; } =
        new()
        {
            ["ADelegateWithCapturedState"] = ("delegate", "return Kept.Tripled(a);"),
            ["APatternOnACast"] = ("'as'", "return (Kept.Plainer as Fancy) is { } ? a : b;"),
            ["ThisPassedOnByAConstructor"] = ("'this'", "return new Leaky(a).Seen;"),
            ["OverlappingFields"] = ("FieldOffset", "var u = new Union { A = a }; return u.B;"),
            ["AHiddenMember"] = ("rename", "var all = new[] { Aid.Young, Aid.Young }; return all[z % 2].ParentsSize * a;"),
            ["AComputedPropertyOfData"] = ("computed properties", "Reading r = Aid.Sensor; r.Level = a; return r.Total;"),
            ["TwoTypesBehindAnInterface"] = ("interface", "IValued p = a > 0 ? new Plain(b) : new Sly(b); return p.Value;"),
            ["TheBaseOfAVirtualProperty"] = ("base.Weight", "var all = new[] { Aid.Young, Aid.Young }; return all[z % 2].BaseWeight * a;"),
            ["AnInitializerOnASpan"] = ("Span", "return new Span<double>(new double[2]) { [0] = a }[0];"),
            ["RecordEquality"] = ("operator ==", "return new Plain(Math.Log(a)) == new Plain(Math.Log(a)) ? a : b;"),
            ["AnInlineArray"] = ("inline array", "var t = new Three(); t[0] = a; return t[0];"),
            ["AnInlineArrayAsASpan"] = ("Converting", "var t = new Three(); Span<double> w = t; w[z] = a; return w[0];"),
        };

    /// <summary>Those that are errors: the code, words from the message, and the body.</summary>
    public static TheoryData<string, string, string> Refused =>
        new()
        {
            { "FSM007", "loop or call", "Func<double> f = () => 0; for (int i = 0; i < 2; i++) f = () => i; return f();" },
            { "FSM007", "A choice for 'f'", "Func<double> f = () => 0; foreach (double t in y) f = () => t; return f();" },
            { "FSM007", "returns its value", "return Aid.Larger(ref a, ref b);" },
            { "FSM007", "Choose an index", "ref double r = ref a > 0 ? ref a : ref b; return r;" },
            { "FSM007", "Choose an index", "return Aid.Square(in a > 0 ? ref a : ref b, ref a);" },
            { "FSM007", "Choose an index", "ref double r = ref a; r = ref b; return r;" },
            { "FSM007", "initializers", "return new Started { Value = a }.Value;" },
            { "FSM007", "constructor", "return new Primary(a).Twice;" },
            { "FSM007", "constructor", "return new Chained(z).Value;" },
            { "FSM009", "cannot change", "var c = new Celsius(); c?.Kelvin = a; return c!.Kelvin;" },
            { "FSM007", "'using' statement", "using var guard = new Guard(); return a;" },
            { "FSM007", "'using' statement", "using (new Guard()) return a;" },
            { "FSM007", "'lock' statement", "lock (y) return a;" },
            { "FSM007", "The pattern", "return v is [_, > 0, ..] ? a : b;" },
            { "FSM007", "The pattern", "return Aid.IfZero(a) * a;" },
            { "FSM007", "user-defined &&", "return (new Truth { Value = a } && new Truth { Value = b }).Value;" },
            { "FSM007", "Use double", "uint n = (uint)z; return n;" },
            { "FSM007", "more than numbers", "return (new Plain(a), 1) == (new Plain(b), 1) ? a : b;" },
            { "FSM007", "other than a number", "Func<double> f = () => a; f += () => b; return f();" },
            { "FSM007", "initializer", "return new Holder { Free = { Total = a } }.Free.Total;" },
            { "FSM009", "cannot change 'Kelvin'", "var c = new Celsius(); var same = c; c.Value = a; return same.Kelvin;" },
        };

    /// <summary>Those that throw where z is 2, and only there.</summary>
    public static TheoryData<Type, string> Throwing =>
        new()
        {
            { typeof(OverflowException), "return checked(int.MaxValue - 1 + z) * a;" },
            { typeof(OverflowException), "int n = int.MaxValue - 1; checked { for (int i = 0; i < z; i++) n++; } return n;" },
            { typeof(OverflowException), "int n = 2_000_000_000; checked { n *= z; } return n;" },
            { typeof(OverflowException), "return checked(-(int.MinValue + 2 - z));" },
            { typeof(OverflowException), "return checked((int)(1.2e9 * z));" },
            { typeof(OverflowException), "return checked((int)Math.Sqrt(1.5 - z));" },
            { typeof(OverflowException), "return z == 2 ? checked(k[3] * long.MaxValue) : a;" },
            { typeof(OverflowException), "return z == 2 ? checked((int)(k[3] * 3_000_000_000L)) : a;" },
            { typeof(OverflowException), "return (int.MinValue + 2 - z) / (k[0] - 1);" },
            { typeof(OverflowException), "return Math.Abs(int.MinValue + 2 - z);" },
            { typeof(OverflowException), "return new[] { int.MaxValue - 1, z }.Sum();" },
            { typeof(ArithmeticException), "return Math.Sign(Math.Sqrt(1.5 - z));" },
            { typeof(ArgumentException), "return Math.Clamp(a, z, 1.5);" },
        };
}
