namespace FastSampling.Tests.Generators;

/// <content>LINQ, lists, nullable numbers, tensors, the wider vocabulary, and expressions that only C# can run.</content>
internal sealed partial class ProgramWriter
{
    /// <summary>Data of other kinds, and helpers that cannot be compiled.</summary>
    public const string Facts = """
        global using System.Numerics.Tensors;
        public record Visit(string Place, DateTime Day, double? Fee, byte Party);
        public static class Facts
        {
            public static readonly double?[] Gaps = [0.4, null, -1.1, null, 0.8];
            public static readonly List<Visit> Visits =
                [new("Oslo", new(2024, 1, 7), 0.5, 2), new("Lima", new(2024, 2, 29), null, 1), new("Quito", new(2024, 6, 1), -0.3, 4)];
            public static readonly Dictionary<string, double> Rates = new() { ["Oslo"] = 0.25, ["Quito"] = -0.5 };
            public static double Inverse(int n) { try { return 3 / n * 0.3; } catch (DivideByZeroException) { return -0.4; } }
        }
        """;

    /// <summary>The counters of the loops that the data count, on which a data expression may depend.</summary>
    private readonly List<string> dataCounters = [];

    /// <summary>A lambda cannot capture a span.</summary>
    private static string WithoutSpans(string code) =>
        code.Replace("v[", "u[", StringComparison.Ordinal).Replace("v.Length", "5", StringComparison.Ordinal);

    private string DataCounter() => dataCounters.Count > 0 && random.Next(6) > 0 ? Pick(dataCounters) : $"{random.Next(5)}";

    private string DataExpression()
    {
        string visit = $"Facts.Visits[{DataCounter()} % 3]",
            t = Name("t");
        return OneOf(
            () => $"Facts.Inverse(k[{DataCounter()} % 11])",
            () => $"({visit}.Day.AddDays({DataCounter()}).DayOfYear % 7 * 0.2)",
            () => $"({visit}.Place == \"Lima\" ? {Constant()} : {visit}.Party * 0.3)",
            () => $"(Facts.Rates.ContainsKey({visit}.Place) ? Facts.Rates[{visit}.Place] : 0.15)",
            () => $"y.OrderBy({t} => {t} * {t} + {DataCounter()} * {t}).ElementAt({DataCounter()} % 11)",
            () => $"(Facts.Visits[{Whole()} % 3].Fee ?? 0.7)"
        );
    }

    /// <summary>A lambda that changes nothing, since LINQ does not promise to call one for the elements that it skips.</summary>
    private string Lambda(Func<string, string> body)
    {
        string element = Name("e");
        return WithoutSpans($"{element} => {body(element)}");
    }

    private string Selector() =>
        Lambda(e =>
            "(double)"
            + OneOf(() => $"Math.Sin({e} * {Real(0)})", () => $"({e} * {Datum()} - {Unknown()})", () => $"Math.Tanh({e} + {Real(0)})")
        );

    private string Predicate() => Lambda(e => $"{e} {Pick(["<", ">"])} {OneOf(() => $"{Unknown()} * 0.37", Constant)}");

    /// <summary>A sequence of real numbers, which may be empty.</summary>
    private string Query(int depth)
    {
        (string p, string q) = (Name("e"), Name("e"));
        if (depth <= 0)
            return OneOf(
                    () => "y",
                    () => "u.ToArray()",
                    () => "k",
                    () => $"rows[{Counter()} % 5]",
                    () => $"Enumerable.Range(1, {Whole()} % 6)"
                ) + $".Select({Selector()})";
        string source = Query(depth - 1);
        return OneOf(
            () => $"{source}.Select({Selector()})",
            () => $"{source}.Where({Predicate()})",
            () => $"{source}.{Pick(["TakeWhile", "SkipWhile"])}({Predicate()})",
            () => $"{source}.{Pick(["Append", "Prepend"])}((double){Real(0)})",
            () => $"{source}.{Pick(["Skip", "Take", "SkipLast", "TakeLast"])}({Whole()} % 6)",
            () => source + Pick([".Reverse()", ".ToArray()", ".ToList().AsEnumerable()"]),
            () => $"{source}.Zip({Query(depth - 1)}, ({p}, {q}) => {p} * Math.Sin({q}))",
            () => $"{source}.Concat({Query(0)})",
            () => $"{source}.Index().Select({p} => {p}.Item * 0.5 + 0.1 * {p}.Index)",
            () =>
                WithoutSpans(
                    $"(from {p} in {source} from {q} in rows[{Counter()} % 5] "
                        + $"let {q}s = {p} * {q} where {q} > -0.5 select {q}s + {Real(0)})"
                )
        );
    }

    private string QueryReal(int depth)
    {
        (string p, string q) = (Name("e"), Name("e"));
        return OneOf(
            () => $"(0.2 * {Query(random.Next(3))}.Sum())",
            () => $"{Query(random.Next(2))}.Concat(u.Take(1).ToArray().Select({Selector()})).{Pick(["Average", "Min", "Max"])}()",
            () => $"(0.1 * {Query(random.Next(2))}.Count({Predicate()}))",
            () => $"({Query(random.Next(2))}.{Pick(["Any", "All"])}({Predicate()}) ? {Real(0)} : {Real(0)})",
            () => $"{Query(random.Next(3))}.Aggregate((double){Real(0)}, ({p}, {q}) => Math.Sin({p}) + {q})",
            () => $"((double?)Facts.Gaps[{Whole()} % 5] * {Real(depth)} ?? {Real(depth)})",
            () => $"TensorPrimitives.{Pick(["Dot", "Distance"])}(u, new double[] {{ {Real(0)}, {Datum()}, 3, {Datum()}, {Real(0)} }})",
            () => $"Special.{Pick(["Sum", "Mean"])}(u)",
            () => $"Special.LogLogistic({Real(depth)})",
            () => $"Special.Log1mExp(-{Positive(depth)})",
            () => $"Special.Logit(0.5 + 0.4 * Math.Sin({Real(depth)}))",
            () =>
                $"Weibull.{Pick(["LogCdf", "LogComplementaryCdf"])}"
                + $"(1.3 + 0.5 * Math.Sin({Real(0)}), 1.5 + Math.Sin({Real(0)}), {Positive(0)})",
            () => $"(0.2 * Normal.LogPdf(u, {Real(depth)}, {Positive(0)}))"
        );
    }

    /// <summary>A query for a loop that adds to the total. Only an operator that reads ahead cannot see that change.</summary>
    private string QueryForLoop()
    {
        string query = Query(2);
        return query.Contains("Last(", StringComparison.Ordinal) || query.Contains(".Zip(", StringComparison.Ordinal)
            ? query + ".ToArray()"
            : query;
    }

    private string QueryStatement()
    {
        (string list, string item) = (Name("l"), Name("e"));
        string Add() => $"{list}.Add(Math.Sin({Real(0)}));";
        string Fill() =>
            OneOf(
                Add,
                () => $"if ({Condition(0)}) {Add()}",
                () => $"foreach (double {item} in y) {{ if ({item} > {Unknown()} * 0.37) {list}.Add({item} * {Unknown()}); {Add()} }}",
                () => $"for (int {item} = 0; {item} < {Whole()} % 7; {item}++) {Add()}",
                () => $"{list}.AddRange({Query(1)});",
                () => $"if ({Condition(0)}) {list}.Clear();"
            );
        return OneOf(
            () =>
                $"{{ var {list} = new List<double>(); {Fill()} {Fill()} {Fill()} "
                + $"foreach (double {item} in {list}) lp += {item} * {list}[0]; }}",
            () =>
                $"foreach (double {item} in {QueryForLoop()}) "
                + $"{{ if ({item} > 0.913) {Pick(["break", "continue"])}; lp += {item} * {Unknown()}; }}"
        );
    }
}
