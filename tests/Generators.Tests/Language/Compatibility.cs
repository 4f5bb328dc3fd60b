namespace FastSampling.Tests.Generators;

/// <summary>Bodies for <see cref="StandardModel"/> that release 0.1.0 compiled rightly, and that resemble ones it got wrong.</summary>
internal static class Compatibility
{
    public const string Helpers = """
        using System.Runtime.InteropServices;

        public sealed record Cloned(double Value, double[] Items)
        {
            private Cloned(Cloned from) { Value = from.Value; Items = [.. from.Items]; }
        }
        public sealed record Labelled(double Value, string Name)
        {
            private Labelled(Labelled from) { Value = from.Value; Name = from.Name; }
        }
        public readonly record struct Other(double Value) : IValued;
        public class Simple { public double Depth = 2; public virtual double Rate { get; } = 3; }
        public class Fancy : Simple { public new double Depth = 4; }
        public class Faster : Simple { public double Twice => 2 * base.Rate; }
        public sealed class Totalled
        {
            public double Low, High, Total;
            public Totalled(double low, double high) { Low = low; High = high; Total = Sum(this); }
            static double Sum(Totalled of) => of.Low + of.High;
        }
        [StructLayout(LayoutKind.Explicit)] public struct Packed { [FieldOffset(0)] public double A; [FieldOffset(8)] public double B; }
        public struct Dial
        {
            private readonly double offset;
            public double Level;
            public Dial(double offset) { this.offset = offset; }
            public readonly double Offset => offset;
            public readonly double Total => Level + offset;
        }
        public static class Kept
        {
            public static readonly Simple Plainer = new();
            public static readonly double[] Weights = [1, 2, 3];
            public static readonly Faster Quick = new();
            public static readonly Dial Knob = new(2);
            public static readonly Dial[] Knobs = [new(2), new(3)];
            public static readonly Labelled Label = new(1, "one");
            public static readonly Func<double, double> Link = MakeLink(true), Tripled = Aid.Times(3);
            static readonly double[][] ragged = [[1, 2], null, [3]];
            static readonly double[] absent = null;
            static readonly (double Scale, double[] Extra) settings = (2, null);
            static Func<double, double> MakeLink(bool isLog) { if (isLog) return t => Math.Exp(t); return t => t; }
            public static double Ragged(int i) => ragged[i][0];
            public static double Absent(bool isUsed) => isUsed ? absent[0] + settings.Extra[0] : settings.Scale;
        }
        """;

    public static Dictionary<string, string> Bodies { get; } =
        new()
        {
            ["ANullableStruct"] = "Plain? p = null; if (a > 0) p = new Plain(a * b); return a > 0 ? ((Plain)p).Value : b;",
            ["ANullableTuple"] = "(double, double)? p = (a, b); var (s, t) = ((double, double))p; return s * t;",
            ["ALiftedOperator"] = "Feet? p = new Feet(a), q = new Feet(b); p -= q; return ((Feet)(p - q)).Value;",
            ["ADelegateFromAFactory"] = "return Kept.Link(a) * b;",
            ["APatternBesideANull"] = "Boxed p = null; p = new Boxed(a); return p is { Value: > 0 } ? a : b;",
            ["APatternOnAFilledRow"] =
                "var w = new double[3][]; for (int i = 0; i < 3; i++) w[i] = new double[i]; return w[z] is { Length: 0 } ? a : b;",
            ["ACopyConstructor"] = "var c = new Cloned(a, [b, 2]) with { Value = a * b }; return c.Value + c.Items[0];",
            ["ACopyConstructorThatCopiesAString"] = "return (Kept.Label with { Value = a }).Value;",
            ["TwoTypesThatStoreAProperty"] = "IValued p = a > 0 ? new Plain(b) : new Other(a); return p.Value;",
            ["TheBaseOfAPropertyNeverOverridden"] = "return Kept.Quick.Twice * a;",
            ["AMemberThatAnUnusedClassHides"] = "return Kept.Plainer.Depth * a;",
            ["ThisPassedToAFunction"] = "return new Totalled(a, b).Total * a;",
            ["FieldsThatDoNotOverlap"] = "var p = new Packed { A = a }; p.B = b; return p.A * p.B;",
            ["AChangeThatNoGetterSees"] = "Dial r = Kept.Knob; r.Level = a; return r.Level * r.Offset;",
            ["ANullRowOfAStatic"] = "return Kept.Ragged(z == 1 ? 0 : z) * a;",
            ["ACopyOfDataWithPrivateState"] = "return Kept.Knobs.ToArray()[z % 2].Offset * a;",
            ["ANullStatic"] = "return Kept.Absent(y.Length == 0) * a + Kept.Absent(b > 100);",
            ["DataOrScratch"] = "double[] w = a > 0 ? y : new double[3]; if (a <= 0) w[0] = b; return w[0] * a;",
            ["DataOrScratchByTheData"] = "double[] w = y.Length > 50 ? y : new double[3]; w[z] = b; return w[0] * a;",
            ["BuffersThatStartAsData"] =
                "double[] p = y, q = new double[11]; for (int t = 0; t < k.Length; t++) { q[0] = p[0] * a + b; (p, q) = (q, p); "
                + "if (t == 0) q = new double[11]; } return p[0];",
            ["AFirstRowOfData"] =
                "var w = new double[k.Length][]; w[0] = y; for (int t = 1; t < w.Length; t++) { w[t] = new double[2]; "
                + "w[t][0] = w[t - 1][0] * a + b; } return w[^1][0];",
        };
}
