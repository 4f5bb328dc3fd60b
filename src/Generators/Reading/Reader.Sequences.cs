using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>
/// Sequences. A LINQ operator only records its operands, as in C#. Whatever enumerates the query makes one loop over its source, and
/// passes each element through the operators.
/// </content>
internal sealed partial class Reader
{
    /// <summary>The operator that copies its source when an enumeration starts.</summary>
    private const string Buffer = nameof(Buffer);

    private static Aggregate Query(string name, IEnumerable<Datum> operands)
    {
        Datum[] members = [.. operands];
        return new Aggregate([.. members.Select((_, i) => i == 0 ? $"<{name}>()" : Aggregate.ItemName(i))], members);
    }

    private static string? OperatorOf(Datum value) =>
        value is Aggregate { Names: [var first, ..] } && first.EndsWith(">()", StringComparison.Ordinal) ? first[1..^3] : null;

    private static Sequence Indexed(Node count, Func<Node, Datum> at) => new(count, (index, yield) => yield(at(index))) { At = at };

    private static Sequence Indices(Node count) => Indexed(count, index => new Scalar(index));

    /// <summary>The elements of an array, a span, a list or a factor. Null for anything else.</summary>
    private View? AsView(Datum value) =>
        value switch
        {
            LocalList list => HeaderOf(list).Items,
            Aggregate record => record[RecordShape.Items] as View,
            _ => value as View,
        };

    /// <summary>Any sequence as one row of elements, which is a copy only if it has to be.</summary>
    private View ElementsOf(IOperation where, Datum value, ITypeSymbol? type)
    {
        value = Dereference(value, type);
        if (AsView(value) is { } view)
            return arrays.Flatten(view);
        return OperatorOf(value) is null
            ? ComputeElements(value, type)
            : ToArray(where, Open(where, value, type), ShapeOf(Shape.ElementType(scope.Resolve(type))));
    }

    private View ToArray(IOperation where, Sequence sequence, Shape element)
    {
        if (sequence.At is null)
            return AsView(AddRange(where, NewList(where, element), sequence))!;
        View array = ArrayFor(where, element, sequence.Count);
        Enumerate(where, Indices(sequence.Count), index =>
            ElementPlace(array, arrays.AddressOf(array, NodeOf(index))).Set(sequence.At(NodeOf(index)))
        );
        return array;
    }

    private void Enumerate(IOperation where, Sequence sequence, Action<Datum> body, ConstructKind kind = ConstructKind.Loop) =>
        Iterate(
            where,
            sequence.Count,
            index =>
            {
                loopVariables.Add(("element", index));
                sequence.Visit(index, body);
                loopVariables.RemoveAt(loopVariables.Count - 1);
            },
            kind
        );

    /// <summary>A variable of the loop that an operation makes. Its key is the same in each attempt to read that loop.</summary>
    private Place LoopState(IOperation where, object name, Datum initial)
    {
        Place place = Variable((where, name), null);
        place.Set(initial);
        return place;
    }

    /// <summary>Starts an enumeration. The path tells apart the operators of one query.</summary>
    private Sequence Open(IOperation where, Datum value, ITypeSymbol? type, string path = "")
    {
        if (OperatorOf(value) is not { } name)
        {
            View view = ElementsOf(where, value, type);
            return Indexed(view.Length, index => arrays.Element(view, index));
        }

        Datum[] operands = ((Aggregate)value).Members;
        if (name is "Range" or "Repeat")
            return Indexed(NodeOf(operands[1]), index => name == "Repeat" ? operands[0] : new Scalar(b.Add(index, NodeOf(operands[0]))));

        if (operands is [_, BufferFor buffer])
            return Open(
                where,
                ToArray(buffer.Operand, Open(buffer.Operand, operands[0], null), ShapeOf(Shape.ElementType(buffer.Type))),
                null
            );

        Sequence source = Open(where, operands[0], null, path + "0");
        Place Counter() => LoopState(where, path, new Scalar(b.Int(0)));
        bool takesIndex = operands is [_, Closure { Callee.Method.Parameters.Length: 2 }, ..];
        Sequence Numbered() => WithPositions(source, takesIndex || name is "Index" or "Skip" ? Counter : null);
        Datum Selected(Datum pair) =>
            Apply((Closure)operands[1], takesIndex ? [Part((Aggregate)pair, 1), Part((Aggregate)pair, 0)] : [Part((Aggregate)pair, 1)]);

        return name switch
        {
            "Select" => Numbered().Select(Selected),
            "Index" => Numbered(),
            "Where" => Where(where, Numbered(), pair => NodeOf(Selected(pair))).Select(pair => Part((Aggregate)pair, 1)),
            "SelectMany" => SelectMany(Numbered(), Selected, operands),
            "Zip" => Zip(
                where,
                [
                    source,
                    .. operands.Skip(1).Where(other => other is not Closure).Select((other, i) => Open(where, other, null, path + (i + 1))),
                ],
                operands[^1] as Closure,
                Counter
            ),
            "Concat" => Concat(where, source, Open(where, operands[1], null, path + "1")),
            "Append" => Concat(where, source, Indexed(b.Int(1), _ => operands[1])),
            "Prepend" => Concat(where, Indexed(b.Int(1), _ => operands[1]), source),
            "TakeWhile" or "SkipWhile" => While(
                    where,
                    Numbered(),
                    pair => NodeOf(Selected(pair)),
                    LoopState(where, path + "while", new Scalar(b.Bool(true))),
                    name == "TakeWhile"
                )
                .Select(pair => Part((Aggregate)pair, 1)),
            "Skip" when source.At is null => Where(where, Numbered(), pair =>
                    b.LessOrEqual(NodeOf(operands[1]), NodeOf(Part((Aggregate)pair, 0)))
                )
                .Select(pair => Part((Aggregate)pair, 1)),
            "Take" when source.At is null => Take(where, source, NodeOf(operands[1]), Counter()),
            _ => Rearranged(name, source, operands.Length > 1 ? NodeOf(operands[1]) : source.Count),
        };
    }

    /// <summary>
    /// Pairs of an element's position and the element. Without a counter the positions of a filtered sequence are not kept.
    /// </summary>
    private Sequence WithPositions(Sequence source, Func<Place>? newCounter)
    {
        if (source.At is { } at)
            return Indexed(source.Count, index => Aggregate.Tuple(new Scalar(index), at(index)));
        Place? counter = newCounter?.Invoke();
        return source.Select(element => Aggregate.Tuple(counter is null ? Datum.Nothing : new Scalar(Advance(counter)), element));
    }

    /// <summary>Adds one to a counter, and gives what it held.</summary>
    private Node Advance(Place counter)
    {
        Node before = NodeOf(counter.Get());
        counter.Set(new Scalar(b.Add(before, b.Int(1))));
        return before;
    }

    private Sequence Where(IOperation where, Sequence source, Func<Datum, Node> isKept) =>
        new(source.Count, (index, yield) => source.Visit(index, element => If(where, isKept(element), () => yield(element))));

    /// <summary>Leaves the source alone once it has given enough, since its later elements may throw.</summary>
    private Sequence Take(IOperation where, Sequence source, Node count, Place taken)
    {
        Node IsWanted() => b.Less(NodeOf(taken.Get()), count);
        Sequence counted = Where(where, source, _ => IsWanted())
            .Select(element =>
            {
                Advance(taken);
                return element;
            });
        return new Sequence(source.Count, (index, yield) => If(where, IsWanted(), () => counted.Visit(index, yield)));
    }

    /// <summary>The elements before the first that fails a test, or those from it on.</summary>
    private Sequence While(IOperation where, Sequence source, Func<Datum, Node> test, Place holds, bool takesFirst)
    {
        Node Holds() => NodeOf(holds.Get());
        Sequence kept = Where(where, source, element =>
        {
            If(where, Holds(), () => holds.Set(new Scalar(test(element))));
            return takesFirst ? Holds() : b.Not(Holds());
        });
        return takesFirst ? new Sequence(source.Count, (index, yield) => If(where, Holds(), () => kept.Visit(index, yield))) : kept;
    }

    private Sequence SelectMany(Sequence pairs, Func<Datum, Datum> select, Datum[] operands)
    {
        Callee selector = ((Closure)operands[1]).Callee;
        return new Sequence(pairs.Count, (index, yield) => pairs.Visit(index, pair =>
            {
                Sequence inner = Open(selector.Body, select(pair), selector.Method.ReturnType);
                Enumerate(
                    selector.Body,
                    inner,
                    element => yield(operands is [_, _, Closure result] ? Apply(result, Part((Aggregate)pair, 1), element) : element),
                    ConstructKind.InnerLoop
                );
            }));
    }

    private Sequence Concat(IOperation where, Sequence first, Sequence second) =>
        new(b.Add(first.Count, second.Count), (index, yield) =>
            If(
                where,
                b.Less(index, first.Count),
                () => first.Visit(index, yield),
                () => second.Visit(b.Subtract(index, first.Count), yield)
            )
        );

    /// <summary>At most the first may be filtered, since the others are read by position.</summary>
    private Sequence Zip(IOperation where, List<Sequence> parts, Closure? select, Func<Place> newCounter)
    {
        Node shortest = parts
            .Where(part => part.At is not null)
            .Select(part => part.Count)
            .Aggregate((x, y) => x == y ? x : b.Apply(Op.Min, x, y));
        Sequence first = parts[0].At is null
            ? Where(where, WithPositions(parts[0], newCounter), pair => b.Less(NodeOf(Part((Aggregate)pair, 0)), shortest))
            : WithPositions(parts[0] with { Count = shortest }, null);
        return first.Select(pair =>
        {
            Datum[] elements = [Part((Aggregate)pair, 1), .. parts.Skip(1).Select(part => part.At!(NodeOf(Part((Aggregate)pair, 0))))];
            return select is null ? Aggregate.Tuple(elements) : Apply(select, elements);
        });
    }

    /// <summary>The operators that only move the positions of a sequence that is read by position.</summary>
    private Sequence Rearranged(string name, Sequence source, Node number)
    {
        Node few = b.Apply(Op.Min, b.Apply(Op.Max, number, b.Int(0)), source.Count),
            rest = b.Subtract(source.Count, few);
        return name switch
        {
            "Take" => source with { Count = few },
            "SkipLast" => source with { Count = rest },
            "Skip" => Indexed(rest, index => source.At!(b.Add(index, few))),
            "TakeLast" => Indexed(few, index => source.At!(b.Add(index, rest))),
            _ => Indexed(source.Count, index => source.At!(b.Subtract(b.Add(source.Count, b.Int(-1)), index))),
        };
    }

    /// <summary>
    /// What the operators that may read ahead of a loop depend on: the variables that their lambdas capture, and the body's own arrays.
    /// How far they read is up to the framework.
    /// </summary>
    private IEnumerable<Datum> ReadAhead(Datum query, bool isAhead = false) =>
        query switch
        {
            Aggregate { Members: var operands } when OperatorOf(query) is { } name and not "Reverse" => operands.SelectMany(operand =>
                ReadAhead(operand, isAhead || name is "SkipLast" or "TakeLast" or Buffer)
            ),
            Closure closure when isAhead => captured
                .Where(pair => closure.Scope.Aliases.ContainsValue(pair.Value.Place) && variables.ContainsKey(pair.Key))
                .Select(pair => variables[pair.Key]),
            _ when isAhead && AsView(query) is { Memory: { Kind: MemoryKind.Scratch } memory } =>
            [
                new Scalar(b.Int(writtenMemories.Count(written => written.Root == memory.Root))),
            ],
            _ => [],
        };

    /// <summary>The operand of a LINQ call that is copied, and its type.</summary>
    private sealed record BufferFor(IOperation Operand, ITypeSymbol Type) : Datum;

    /// <summary>An enumeration under way.</summary>
    /// <param name="Count">The number of iterations of its loop.</param>
    /// <param name="Visit">Reads one iteration, which yields any number of elements.</param>
    private sealed record Sequence(Node Count, Action<Node, Action<Datum>> Visit)
    {
        /// <summary>The element at a position, if each iteration yields exactly one.</summary>
        public Func<Node, Datum>? At { get; init; }

        public Sequence Select(Func<Datum, Datum> select) =>
            At is { } at
                ? Indexed(Count, index => select(at(index)))
                : new(Count, (index, yield) => Visit(index, element => yield(select(element))));
    }
}
