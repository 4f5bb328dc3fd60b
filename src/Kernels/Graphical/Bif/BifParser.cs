using System.Globalization;
using static System.FormattableString;
using static FastSampling.Graphical.BifScanner;
using static FastSampling.Graphical.NameIndex;

namespace FastSampling.Graphical;

/// <summary>The grammar of the Bayesian Interchange Format. It has no recursion, so no input can exhaust the stack.</summary>
internal static class BifParser
{
    public static BifDocument Parse(BifScanner scanner)
    {
        if (scanner.Text.StartsWith('<'))
            throw new BifFormatException(
                scanner.Path,
                scanner.Line,
                "This looks like XMLBIF, a different format. Export the network as plain BIF."
            );
        var document = new BifDocument(scanner.Path, "unknown", [], []);
        while (scanner.Kind != End)
        {
            int line = scanner.Line;
            if (scanner.Take("network"))
                document = document with { Name = ParseNetwork(scanner) };
            else if (scanner.Take("variable"))
                document.Variables.Add(ParseVariable(scanner, line));
            else if (scanner.Take("probability"))
                document.Distributions.Add(ParseDistribution(scanner, line));
            else if (!scanner.Take(';') && !scanner.TakeProperty())
                throw scanner.Unexpected("'network', 'variable' or 'probability'");
            if (Math.Max(document.Variables.Count, document.Distributions.Count) > NetworkGraph.MostNodes)
                throw new BifFormatException(
                    scanner.Path,
                    line,
                    Invariant($"The network passes the limit of {NetworkGraph.MostNodes:N0} nodes.")
                );
        }

        return document;
    }

    private static string ParseNetwork(BifScanner scanner)
    {
        string name = string.Concat(string.Join(' ', ParseList(scanner).Words).Where(c => !char.IsControl(c)).Take(Longest));
        scanner.ExpectAfterNames('{');
        while (!scanner.Take('}'))
        {
            if (!scanner.TakeProperty() && !scanner.Take(';'))
                throw scanner.Unexpected("'property' or '}'");
        }

        return name.Length == 0 ? "unknown" : name;
    }

    private static BifVariable ParseVariable(BifScanner scanner, int line)
    {
        string name =
            scanner.Kind == Word
                ? string.Join(' ', ParseWords(scanner))
                : throw scanner.Unexpected("the variable's name", " " + QuotingAdvice);
        string[]? states = null;
        scanner.ExpectAfterNames('{');
        while (!scanner.Take('}'))
        {
            if (states is null && scanner.Take("type"))
                states = ParseStates(scanner, name);
            else if (!scanner.TakeProperty() && !scanner.Take(';'))
                throw scanner.Unexpected(states is null ? "'type' or 'property'" : "'property' or '}'");
        }

        return new BifVariable(
            line,
            name,
            states ?? throw new BifFormatException(scanner.Path, line, $"Node {Quote(name)} has no 'type discrete' line.")
        );
    }

    private static string[] ParseStates(BifScanner scanner, string node)
    {
        int line = scanner.Line,
            count = 0;
        string type = string.Concat(ParseWords(scanner));
        if (
            !type.StartsWith("discrete[", StringComparison.OrdinalIgnoreCase)
            || !type.TrimEnd('=').EndsWith(']')
            || !int.TryParse(type.TrimEnd('=')["discrete[".Length..^1], NumberStyles.None, CultureInfo.InvariantCulture, out count)
        )
        {
            throw new BifFormatException(
                scanner.Path,
                line,
                $"The type of node {Quote(node)} must be 'discrete [ number of states ]', but is {Quote(type)}."
            );
        }

        scanner.Expect('{');
        BifList list = ParseList(scanner);
        scanner.ExpectAfterNames('}');
        string[] states = list.AsNames(count);
        return states.Length == count
            ? states
            : throw new BifFormatException(
                scanner.Path,
                line,
                Invariant($"Node {Quote(node)} declares {count} states, but lists {states.Length}. {QuotingAdvice}")
            );
    }

    private static BifDistribution ParseDistribution(BifScanner scanner, int line)
    {
        scanner.Expect('(');
        BifList head = scanner.Kind == Word ? ParseList(scanner) : throw scanner.Unexpected("a node's name");
        var distribution = new BifDistribution(line, head, scanner.Take('|') ? ParseList(scanner) : null, []);
        scanner.ExpectAfterNames(')');
        scanner.Expect('{');
        while (!scanner.Take('}'))
        {
            if (!scanner.TakeProperty() && !scanner.Take(';'))
                distribution.Entries.Add(ParseEntry(scanner));
        }

        return distribution;
    }

    private static BifEntry ParseEntry(BifScanner scanner)
    {
        int line = scanner.Line;
        BifList? labels = null;
        bool isDefault = scanner.Take("default");
        if (!isDefault && !scanner.Take("table"))
        {
            labels = scanner.Take('(') ? ParseList(scanner) : throw scanner.Unexpected("'table', 'default', a row in brackets or '}'");
            scanner.ExpectAfterNames(')');
        }

        var values = new List<double>();
        while (scanner.Kind != '}' && !scanner.Take(';'))
        {
            if (
                scanner.Kind != Word
                || !double.TryParse(scanner.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                || !double.IsFinite(value)
            )
                throw scanner.Unexpected("a probability or ';'");
            if (values.Count == NetworkGraph.LargestTable)
                throw new BifFormatException(
                    scanner.Path,
                    line,
                    Invariant($"This table passes the limit of {NetworkGraph.LargestTable:N0} entries.")
                );
            values.Add(value);
            scanner.Advance();
            scanner.Take(',');
        }

        return new BifEntry(line, labels, isDefault, [.. values]);
    }

    private static BifList ParseList(BifScanner scanner)
    {
        var groups = new List<string[]>();
        while (scanner.Kind == Word)
        {
            groups.Add(ParseWords(scanner));
            scanner.Take(',');
        }

        return new BifList(groups);
    }

    private static string[] ParseWords(BifScanner scanner)
    {
        var words = new List<string>(1);
        for (; scanner.Kind == Word; scanner.Advance())
            words.Add(scanner.Text);
        return [.. words];
    }
}
