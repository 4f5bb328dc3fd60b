namespace FastSampling.Tests.Generators;

/// <content>Loops over rows: matrix products, and sums whose rows repeat.</content>
internal sealed partial class ProgramWriter
{
    private string Product()
    {
        (string i, string j, string sum) = (Name("i"), Name("j"), Name("s"));
        string rowLoop = $"for (int {i} = 0; {i} < y.Length; {i}++)";
        string count = OneOf(() => "v.Length", () => "2 * v.Length", () => $"rows[{i} % 5].Length", () => $"3 * k[{i}]");
        string columnLoop = $"for (int {j} = 0; {j} < {count}; {j}++)";
        string coefficient = OneOf(
            () => $"x[{i}, {j} % 5]",
            () => $"y[({i} + {j}) % 11] * {Datum()}",
            () => $"x[({i} + {Counter()}) % 11, {j} % 5]",
            () => $"(k[({i} * {j}) % 11] / 4)"
        );
        string input = OneOf(
            () => count == "v.Length" ? $"v[{j}]" : $"u[{j} % 5]",
            () => $"v[({j} + {Counter()}) % 5] * {Unknown()}",
            () => $"Math.Sin(v[{j} % 5] * {Real(0)})",
            () => $"{(arrays.Count > 0 ? Pick(arrays) : "u")}[{j} % 5]"
        );
        string term = $"{Pick(["+=", "-="])} {coefficient} * {input}" + Pick(["", "", $" + x[{i}, 1] * v[{j} % 5]", $" + a * y[{i}]"]);
        string use = OneOf(
            () => $"lp += Math.Sin({sum} + {Real(0)});",
            () => $"lp -= Special.Softplus({sum});",
            () => $"lp = 0.5 * lp + {sum};"
        );
        if (random.Next(2) == 0)
        {
            string guard = Pick(["", "", $"if (k[{i}] != 1)", $"for (int {sum}c = 0; {sum}c < v.Length; {sum}c++)"]);
            string shifted = guard.StartsWith("for", StringComparison.Ordinal)
                ? term.Replace($"v[{j} % 5]", $"v[({j} + {sum}c) % 5]")
                : term;
            return $"{rowLoop} {guard} {{ double {sum} = {Real(0)}; {columnLoop} {sum} {shifted}; {use} }}";
        }

        string nest =
            count.Contains(i, StringComparison.Ordinal) || random.Next(2) == 0 ? $"{rowLoop} {columnLoop}" : $"{columnLoop} {rowLoop}";
        string element = Pick([i, i, $"k[{i}]"]);
        return $"{{ double[] {sum}s = new double[y.Length]; {nest} {sum}s[{element}] {term}; "
            + $"foreach (double {sum} in {sum}s) {{ {use} }} }}";
    }

    private string RepeatedRows()
    {
        string i = Name("i");
        reals[0] = "a";
        string Cell() => OneOf(() => $"v[k[{i}] % 3]", () => $"(k[{i}] > 1 ? a : b)", () => Real(0), () => $"(k[{i}] % 2 * b)");
        string Part() =>
            OneOf(
                () => $"y[{i}] * Math.Sin({Cell()})",
                () => $"Special.Softplus({Cell()} * {Cell()})",
                () => $"Normal.LogPdf(y[{i}], {Cell()}, 2 + Math.Sin({Cell()}))",
                () => $"Math.Exp(Math.Log(3 + y[{i}]) + Math.Tanh({Cell()}))",
                () => $"k[{i}] * (Math.Log(3 + y[{i}]) + {Cell()})",
                () => $"(x[{i}, 0] - {Cell()}) / (2 + Math.Sin({Cell()}))",
                () => $"({Cell()} > 0.2 ? x[{i}, 1] * {Cell()} : y[{i}])"
            );
        string body = OneOf(
            () => $"lp += {Part()};",
            () => $"lp += {Part()} - {Part()};",
            () => $"if (y[{i}] > 0.25) lp += {Part()}; else lp -= {Part()};"
        );
        reals[0] = "lp";
        return $"for (int {i} = 0; {i} < y.Length; {i}++) {{ {body} }}";
    }
}
