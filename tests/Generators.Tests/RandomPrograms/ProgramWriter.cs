using System.Globalization;

namespace FastSampling.Tests.Generators;

/// <summary>
/// Writes a random body for <see cref="StandardModel"/>. Every index is in range, every loop ends, and values stay moderate.
/// </summary>
internal sealed partial class ProgramWriter(int seed)
{
    private readonly Random random = new(seed);
    private readonly List<string> reals = ["lp"];
    private readonly List<string> counters = [];
    private readonly List<string> arrays = [];
    private readonly List<string> functions = [];
    private int names,
        loops,
        budget = 16;

    /// <summary>
    /// A body, in which arrays have 5 elements and whole numbers are never negative. Local functions read u, since they cannot capture a
    /// span.
    /// </summary>
    public string Write() =>
        "double lp = 0; var bank = new Cell[2]; double[] u = "
        + $"v.ToArray();\n{Statements(3, random.Next(3, 8), last: () => $"d = {Real(1)};\nreturn lp + {Real(2)};")}";

    private T Pick<T>(IReadOnlyList<T> options) => options[random.Next(options.Count)];

    private string OneOf(params Func<string>[] options) => Pick(options)();

    private string Name(string prefix) => prefix + (++names).ToString(CultureInfo.InvariantCulture);

    private string Constant() => (Math.Round(2 * random.NextDouble() + 0.1, 2) + 0.003).ToString("0.000", CultureInfo.InvariantCulture);

    private string Counter() => counters.Count > 0 && random.Next(6) > 0 ? Pick(counters) : $"{random.Next(5)}";

    private string Whole() =>
        random.Next(12) switch
        {
            0 => "z",
            1 => $"({Counter()} + z)",
            2 => $"(int)Math.Floor(2.5 + 2 * Math.Sin({Real(0)}))",
            3 or 4 => $"k[{Counter()} % 11]",
            5 => $"({Counter()} + {Counter()} / 2)",
            _ => Counter(),
        };

    private string Datum() =>
        OneOf(
            () => $"y[{Counter()} % 11]",
            () => $"x[{Counter()} % 11, {Counter()} % 5]",
            () => $"(k[{Counter()} % 11] - 1.5)",
            () => random.Next(4) == 0 ? DataExpression() : Constant()
        );

    private string Unknown() => OneOf(() => "a", () => "b", () => $"v[{Whole()} % 5]");

    private string Element() => $"{Pick(arrays)}[{(random.Next(5) == 0 ? $"^{random.Next(1, 6)}" : $"{Whole()} % 5")}]";

    private string Positive(int depth) =>
        OneOf(
            () => $"(0.5 + Math.Abs({Real(depth)}))",
            () => $"Math.Exp(Math.Tanh({Real(depth)}))",
            () => "Math.Exp(a)",
            () => $"(2 + v[{Counter()} % 5])",
            () => $"(3 + y[{Counter()} % 11])",
            () => $"Math.Sqrt(2 + Math.Sin({Real(depth)}))"
        );

    private string Linear() =>
        string.Join(
            Pick([" + ", " - "]),
            Enumerable
                .Range(0, random.Next(1, 4))
                .Select(_ => OneOf(Unknown, () => $"{Datum()} * {Unknown()}", () => $"b * v[k[{Counter()} % 11]]", () => Real(0)))
        );

    private string Real(int depth) =>
        depth <= 0
            ? OneOf(
                Datum,
                Unknown,
                Unknown,
                () => Pick(reals),
                () => arrays.Count > 0 ? Element() : Pick(reals),
                () => $"y[{Whole()} % 11]"
            )
            : random.Next(27) switch
            {
                0 or 1 or 2 => $"({Real(depth - 1)} {Pick(["+", "-"])} {Real(depth - 1)})",
                3 or 4 => $"({Real(depth - 1)} * {Real(0)})",
                5 => $"({Real(depth - 1)} / {Positive(depth - 1)})",
                6 => $"(-{Real(depth - 1)})",
                7 => $"Math.{Pick(["Log", "Sqrt"])}({Positive(depth - 1)})",
                8 => $"Math.{Pick(["Sin", "Tanh", "Atan", "Abs"])}({Real(depth - 1)})",
                9 => $"Math.{Pick(["Min", "Max"])}({Real(depth - 1)}, {Real(depth - 1)})",
                10 => $"Special.{Pick(["Softplus", "Logistic"])}({Real(depth - 1)})",
                11 => $"Special.LogSumExp({Real(depth - 1)}, {Real(depth - 1)})",
                12 => $"({Condition(depth - 1)} ? {Real(depth - 1)} : {Real(depth - 1)})",
                13 => $"Math.Pow({Positive(0)}, {Pick(["2.0", "-1.0", "0.5", "1.3", "b"])})",
                14 or 15 => $"Normal.LogPdf({Datum()}, {Linear()}, {Positive(0)})",
                16 when Real(0) is var value => $"({value} > 0 ? Math.{Pick(["Log", "Sqrt"])}({value}) : {Real(0)})",
                17 when functions.Count > 0 => $"{Pick(functions)}({Real(depth - 1)})",
                18 => $"({Whole()} switch {{ 0 => {Real(0)}, 1 or 3 => {Real(depth - 1)}, _ => (double){Real(0)} }})",
                > 24 => QueryReal(depth - 1),
                > 19 => SubtleReal(depth - 1),
                _ => Real(0),
            };

    private string Condition(int depth) =>
        random.Next(8) switch
        {
            0 => $"{Whole()} % 2 == 0",
            1 => $"y[{Counter()} % 11] > 0.25",
            2 when depth > 0 => $"({Condition(depth - 1)} {Pick(["&&", "||"])} !({Condition(depth - 1)}))",
            _ => $"{Real(depth)} {Pick(["<", ">"])} {Pick(["", "-"])}{Constant()}",
        };

    /// <summary>A value that may be fed back into itself without growing out of bounds.</summary>
    private string Bounded() =>
        OneOf(() => $"Math.Tanh({Real(2)})", () => $"Math.Sin({Real(1)})", () => $"(0.4 * {Real(0)} + {Datum()} * {Unknown()})", Datum);

    private string Statements(int depth, int count, Func<string>? last = null)
    {
        List<string>[] scopes = [reals, arrays, functions, cells, delegates];
        int[] counts = Array.ConvertAll(scopes, scope => scope.Count);
        string text = string.Concat(Enumerable.Range(0, count).Select(_ => Statement(depth) + "\n")) + last?.Invoke();
        foreach ((List<string> scope, int outer) in scopes.Zip(counts))
            scope.RemoveRange(outer, scope.Count - outer);
        return text;
    }

    private string Block(int depth) => $"{{\n{Statements(depth - 1, random.Next(1, 4))}}}";

    private string Statement(int depth) =>
        random.Next(-6, depth > 0 && budget-- > 0 ? 22 : 13) switch
        {
            -6 when loops < 2 => QueryStatement(),
            -5 when loops < 2 => Product(),
            -4 when loops < 2 => RepeatedRows(),
            < 0 => SubtleStatement(),
            0 or 1 => Declare(reals, "r", name => $"double {name} = {Bounded()};"),
            2 or 3 when reals.Count > 1 => $"{Pick(reals[1..])} = {Bounded()};",
            4 => Declare(arrays, "w", name =>
                random.Next(2) == 0
                    ? $"double[] {name} = new double[v.Length];"
                    : $"double[] {name} = [{Real(0)}, {Datum()}, {Datum()}, 1, {Real(0)}];"
            ),
            5 or 6 when arrays.Count > 0 => $"{Element()} {Pick(["=", "=", "+=", "*="])} {Bounded()};",
            7 when arrays.Count > 1 && (Pick(arrays), Pick(arrays)) is var (p, q) && p != q => $"({p}, {q}) = ({q}, {p});",
            7 when reals.Count > 2 && (Pick(reals[1..]), Pick(reals[1..])) is var (p, q) && p != q => $"({p}, {q}) = ({q}, {p});",
            8 when loops > 0 => $"if ({Condition(1)}) {Pick(["break", "continue"])};",
            9 when random.Next(3) == 0 =>
                $"if ({Condition(0)} && {Condition(1)}) return {(random.Next(2) == 0 ? "double.NegativeInfinity" : Real(1))};",
            13 or 14 => $"if ({Condition(1)}) {Block(depth)}" + (random.Next(2) == 0 ? "" : $" else {Block(depth)}"),
            15 when loops == 0 => Declare(functions, "F", name =>
                WithoutSpans($"double {name}(double t) {{ if ({Condition(0)}) return t * {Real(0)}; return Math.Sin(t) + {Real(1)}; }}")
            ),
            16 => $"switch ({Whole()}) {{ case 0: {Block(depth)} break; case 2: case 3: {Block(1)} break; default: {Block(1)} break; }}",
            > 16 => Loop(depth),
            _ => Term(),
        };

    // The total stays out of its own terms, since it would grow without bound, but it may steer branches and other variables.
    private string Term()
    {
        reals[0] = "a";
        string term = Real(2);
        reals[0] = "lp";
        return OneOf(() => $"lp += {term};", () => $"lp -= {term};", () => $"lp = {term} + lp;", () => $"lp += 0.5 * {term};");
    }

    private string Declare(List<string> scope, string prefix, Func<string, string> declaration)
    {
        string name = Name(prefix),
            text = declaration(name);
        scope.Add(name);
        return text;
    }

    private string Loop(int depth)
    {
        string i = Name("i"),
            count = OneOf(() => "y.Length", () => "v.Length", () => "2", () => $"rows[{Counter()} % 5].Length", () => $"{Whole()} % 7");
        if (count.Contains("Floor", StringComparison.Ordinal))
            count = "v.Length";
        string condition = Condition(0);
        int form = random.Next(8);
        bool isCountedByData = form == 3 || (form is not (1 or 2) && count is "y.Length" or "v.Length" or "2");
        counters.Add(i);
        if (isCountedByData)
            dataCounters.Add(i);
        loops++;
        string body = Block(depth);
        loops--;
        counters.Remove(i);
        dataCounters.Remove(i);
        return form switch
        {
            0 => $"for (int {i} = {count} - 1; {i} >= 0; {i}--) {body}",
            1 => $"{{ int {i} = 0; while ({i}++ < {count} && {condition}) {body} }}",
            2 => $"{{ int {i} = 0; do {body} while (++{i} < {count}); }}",
            4 => $"for (int {i} = 0; {i} < {count}; {i}++, lp += {i} * {Unknown()}) {body}",
            3 => $"foreach (int {i} in k) {body}",
            _ => $"for (int {i} = 0; {i} < {count}; {i}++) {body}",
        };
    }
}
