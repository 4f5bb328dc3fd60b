namespace FastSampling.Tests.Generators;

/// <content>The constructs whose meaning depends on aliasing, copying, lifetime or the order of evaluation.</content>
internal sealed partial class ProgramWriter
{
    /// <summary>What those constructs use. Like a body, it is compiled once with <c>double</c> and once with dual numbers.</summary>
    public const string Helpers = """
        public struct Cell
        {
            public double Total;
            public double Soft { get => 0.5 * field; set => field = Math.Tanh(value); }
            public double Add(double t) => Total = Math.Sin(Total + t);
            public readonly double Scaled(double t) => Total * t;
            public readonly double AddToCopy(double t) { Add(t); return Total; }
            public readonly void Deconstruct(out double soft, out double total) => (soft, total) = (Soft, Total);
            public void operator +=(double t) { Total = 0.5 * Total + Math.Sin(t); }
            public static implicit operator Cell(Wrapped w) => new() { Total = Math.Tanh(w.Value), Soft = w.Value };
        }
        public readonly record struct Wrapped(double Value);
        public static partial class Aid
        {
            private static readonly double[] Table = new double[5];
            static Aid() { for (int i = 0; i < 5; i++) Table[i] = 0.3 * i - 0.55; }
            public static double Look(int i) => Table[i];
            public static double Alias(in double seen, ref double changed) { changed = Math.Sin(changed + 1); return seen * changed; }
            public static double AddThroughIn(in Cell cell, double t) { cell.Add(t); return cell.Total; }
            public static Func<double, double> Running(double state) => t => state = Math.Sin(state + t);
            public static double Ends(double by = default, params ReadOnlySpan<double> all) => by + all[0] - all[^1];
            public static double Hooked(double t) { Hook(t = 0); return t; }
            [System.Diagnostics.Conditional("NEVER")] public static void Never(double t) { }
            static partial void Hook(double t);
        }
        public static class Extensions
        {
            extension(double t) { public double Bump => t / (1 + t * t); }
            extension(ref Cell cell) { public void Halve() { cell.Total *= 0.5; } }
        }
        """;

    /// <summary>Curves that pass through infinity at a zero dose, and for dual numbers the same curves in a form that does not.</summary>
    public const string Curves = """
        public static class Hill
        {
            public static double Emax(double dose, double ed50) => 1 / (1 + ed50 / dose);
            public static double Logit(double dose, double slope) => Special.Logistic(slope * Math.Log(dose));
            public static double Survival(double dose, double rate) => Math.Exp(-rate * (1 / dose));
        }
        namespace Duals
        {
            public static class Hill
            {
                public static Dual Emax(double dose, Dual ed50) => dose / (dose + ed50);
                public static Dual Logit(double dose, Dual slope) => dose == 0 ? 0 : DualMath.Logistic(slope * Math.Log(dose));
                public static Dual Survival(double dose, Dual rate) => dose == 0 ? 0 : DualMath.Exp(-rate / dose);
            }
        }
        """;

    private readonly List<string> cells = [];
    private readonly List<string> delegates = [];

    /// <summary>A variable that may change without making the total grow.</summary>
    private string Changeable() => reals.Count > 1 && random.Next(3) > 0 ? Pick(reals[1..]) : $"u[{Whole()} % 5]";

    private string CellVariable() => cells.Count > 0 && random.Next(3) > 0 ? Pick(cells) : $"bank[{Whole()} % 2]";

    /// <summary>A value, which may change a variable while it is computed.</summary>
    private string SubtleReal(int depth) =>
        OneOf(
            () => $"Hill.{Pick(["Emax", "Logit", "Survival"])}(0.7 * k[{Whole()} % 11], {Positive(depth)})",
            () => $"Aid.Look({Whole()} % 5)",
            () => Changeable() is var same && random.Next(3) > 0 ? $"Aid.Alias({same}, ref {same})" : $"Aid.Alias({Real(0)}, ref {same})",
            () => $"({Changeable()} = Math.Sin({Real(depth)}))",
            () => $"{CellVariable()}.{Pick(["Total", "Soft"])}",
            () => $"{CellVariable()}.{Pick(["Add", "Scaled", "AddToCopy"])}({Real(depth)})",
            () => $"Aid.AddThroughIn({CellVariable()}, {Real(depth)})",
            () => $"({CellVariable()} with {{ Soft = {Real(depth)} }}).Soft",
            () => $"((double){Real(depth)}).Bump",
            () => $"Aid.Hooked({Real(depth)})",
            () => $"Aid.Ends({Real(0)}, {Real(depth)}, {Real(0)})",
            () => $"Aid.Ends(all: [{Real(depth)}, .. u], by: {Real(0)})",
            () => $"new double[] {{ Math.Log({Unknown()}), {Real(depth)}, Math.Sqrt({Unknown()}) }}.Max()",
            () => $"(checked({Whole()} * 3 - {Counter()}) * 0.1)",
            () => delegates.Count > 0 ? $"{Pick(delegates)}({Real(depth)})" : Real(depth)
        );

    private string SubtleStatement() =>
        OneOf(
            () => Declare(cells, "c", name => $"Cell {name} = {OneOf(CellVariable, () => $"new Wrapped({Real(1)})")};"),
            () => $"{CellVariable()}.Soft {Pick(["=", "+=", "*="])} {Real(1)};",
            () => $"{CellVariable()} += {Real(1)};",
            () => $"{CellVariable()}.Halve();",
            () => $"({Changeable()}, {Changeable()}) = {CellVariable()};",
            () => $"Aid.Never({Changeable()} = {Real(1)});",
            () => Declare(delegates, "f", name => $"var {name} = Aid.Running({Bounded()});"),
            ThroughAReference,
            KeptClosures
        );

    private string ThroughAReference()
    {
        string alias = Name("p");
        return $"{{ ref double {alias} = ref {Changeable()}; {Term()} {alias} = {Bounded()}; }}";
    }

    /// <summary>Each iteration calls the closure that the one before made.</summary>
    private string KeptClosures()
    {
        (string kept, string i, string own) = (Name("g"), Name("i"), Name("q"));
        return $"{{ Func<double> {kept} = () => 0; for (int {i} = 1; {i} < 3; {i}++) "
            + $"{{ double {own} = {i} * {Bounded()}; lp += {kept}(); {kept} = () => {own} *= 0.5; }} lp += {kept}(); }}";
    }
}
