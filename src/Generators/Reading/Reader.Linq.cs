using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The calls of LINQ's methods: the operators that make a query, and those that turn one into a value.</content>
internal sealed partial class Reader
{
    private static readonly HashSet<string> Operators =
    [
        .. "Select Where SelectMany Zip Index Skip Take SkipLast TakeLast Reverse Concat Append Prepend TakeWhile SkipWhile".Split(' '),
    ];

    private static readonly HashSet<string> Reductions =
    [
        .. "Sum Average Min Max Count Aggregate Any All First Last ElementAt ToArray ToList AsEnumerable".Split(' '),
    ];

    private static bool IsLinq(IMethodSymbol method) =>
        method.ContainingType.Name is "Enumerable" or "ImmutableArrayExtensions"
        && method.ContainingNamespace.ToDisplayString() == "System.Linq";

    /// <summary>Whether the elements of a sequence can be read by position, without enumerating it.</summary>
    private static bool HasPositions(Datum sequence) =>
        OperatorOf(sequence) switch
        {
            "Where" or "SelectMany" or "Concat" or "Append" or "Prepend" or "TakeWhile" or "SkipWhile" => false,
            null or "Range" or "Repeat" or Buffer => true,
            _ => HasPositions(((Aggregate)sequence).Members[0]),
        };

    private Datum? CallLinq(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        string name = method.Name;
        if (!IsLinq(method) || !(Operators.Contains(name) || Reductions.Contains(name) || name is "Range" or "Repeat"))
            return null;
        bool takesOtherKinds = method.OriginalDefinition.Parameters.Any(parameter =>
            parameter.Type.Name is "IComparer" or "Range" or "Index"
        );
        if (takesOtherKinds)
            return null;

        List<Datum> operands = Arguments(call.Arguments).ConvertAll(argument => argument.Get());
        Step(call);
        if (name is "Range" or "Repeat")
        {
            FailIf(b.Less(NodeOf(operands[1]), b.Int(0)), "ArgumentException", "The count is negative");
            mayRunAsPlainCode |= call.Parent is not (IForEachLoopOperation or IConversionOperation { Parent: IForEachLoopOperation });
            return Query(name, operands);
        }

        mayRunAsPlainCode |= operands is not [View] || name is not ("Sum" or "Average" or "Min" or "Max" or "Count" or "ToArray");
        foreach (IArgumentOperation argument in call.Arguments)
            operands[argument.Parameter!.Ordinal] = AsOperand(call, argument, operands[argument.Parameter.Ordinal]);
        if (name is "First" or "Last" && operands.Count > 1)
            operands =
            [
                name == "First"
                    ? Query("Where", operands)
                    : ElementsOf(call.Arguments[1], Query("Where", operands), call.Arguments[0].Value.Type),
            ];
        return Operators.Contains(name) ? Query(name, operands) : Reduce(call, operands);
    }

    private Datum AsOperand(IInvocationOperation call, IArgumentOperation argument, Datum value)
    {
        ITypeSymbol declared = argument.Parameter!.OriginalDefinition.Type,
            type = argument.Value.Type!;
        if (declared.TypeKind == TypeKind.Delegate)
            return ClosureOf(value, argument.Value);
        if (Shape.ElementType(declared) is null)
            return value;

        value = RequireArgument(value, type);
        if (OperatorOf(value) is null && AsView(value) is null)
        {
            // A sequence that only C# can enumerate may have no end, so it is first left whole to a data expression.
            return MayStillBeComputed(call) ? throw NoSource(call.TargetMethod) : ComputeElements(value, type);
        }

        string name = call.TargetMethod.Name;
        bool needsPositions =
            name is "SkipLast" or "TakeLast" or "Last" or "ElementAt"
            || (name == "Zip" && argument.Parameter.Ordinal > 0)
            || (name == "Aggregate" && call.Arguments.Length == 2);

        // Reverse reads all of its source before it yields, so what the loop over it changes must not show.
        bool isBuffered =
            name == "Reverse" ? AsView(value) is not { Memory.Kind: not MemoryKind.Scratch } : needsPositions && !HasPositions(value);
        return isBuffered ? Query(Buffer, [value, new BufferFor(argument, type)]) : value;
    }

    private Datum Reduce(IInvocationOperation call, List<Datum> operands)
    {
        string name = call.TargetMethod.Name;
        ITypeSymbol result = scope.Resolve(call.TargetMethod.ReturnType)!;
        if (name == "AsEnumerable")
            return operands[0];
        Sequence sequence = Open(call, operands[0], null);
        if (name == "Aggregate")
            return Accumulate(call, sequence, operands);
        if (operands is [_, Closure function])
        {
            sequence = name switch
            {
                "Count" => Where(call, sequence, element => NodeOf(Apply(function, element))),
                _ => sequence.Select(element => Apply(function, element)),
            };
        }

        switch (name)
        {
            case "ToArray" when operands[0] is View whole:
                return CopyOf(call, whole);
            case "ToArray":
                return ToArray(call, sequence, ShapeOf(Shape.ElementType(result)));
            case "ToList":
                return AddRange(call, NewList(call, ShapeOf(Shape.ElementType(result))), sequence);
            case "Count":
                return sequence.At is null
                    ? Fold(call, sequence, new Scalar(b.Int(0)), (count, _) => new Scalar(b.Add(NodeOf(count), b.Int(1))))
                    : new Scalar(sequence.Count);
            case "Any" or "All":
                Node Decides(Datum element) =>
                    operands.Count == 1 ? b.Bool(true)
                    : name == "Any" ? NodeOf(element)
                    : b.Not(NodeOf(element));
                Node isFound = NodeOf(
                    Fold(
                        call,
                        Take(call, Where(call, sequence, Decides), b.Int(1), LoopState(call, "found", new Scalar(b.Int(0)))),
                        new Scalar(b.Bool(false)),
                        (_, _) => new Scalar(b.Bool(true))
                    )
                );
                return new Scalar(name == "Any" ? isFound : b.Not(isFound));
            case "First" or "Last" or "ElementAt":
                return ElementAt(
                    call,
                    sequence,
                    name == "ElementAt" ? NodeOf(operands[1])
                        : name == "First" ? b.Int(0)
                        : b.Add(sequence.Count, b.Int(-1)),
                    result
                );
            default:
                return Summarise(call, sequence, result);
        }
    }

    private Datum Fold(IOperation where, Sequence sequence, Datum seed, Func<Datum, Datum, Datum> next)
    {
        Place total = LoopState(where, "total", seed);
        Enumerate(where, sequence, element => total.Set(next(total.Get(), element)));
        Datum result = total.Get();
        Forget(total.Key!);
        return result;
    }

    private void FailIfEmpty(Node count) => FailIf(b.Equal(count, b.Int(0)), "InvalidOperationException", "The sequence is empty");

    private Datum Accumulate(IInvocationOperation call, Sequence sequence, List<Datum> operands)
    {
        if (operands is [_, Closure only])
        {
            FailIfEmpty(sequence.Count);
            return Fold(call, Rearranged("Skip", sequence, b.Int(1)), sequence.At!(b.Int(0)), (total, element) =>
                Apply(only, total, element)
            );
        }

        Datum result = Fold(call, sequence, operands[1], (total, element) => Apply((Closure)operands[2], total, element));
        return operands is [_, _, _, Closure finish] ? Apply(finish, result) : result;
    }

    private Datum ElementAt(IInvocationOperation call, Sequence sequence, Node position, ITypeSymbol type)
    {
        if (sequence.At is null)
        {
            View first = ToArray(call, Take(call, sequence, b.Int(1), LoopState(call, "found", new Scalar(b.Int(0)))), ShapeOf(type));
            sequence = Indexed(first.Length, index => arrays.Element(first, index));
        }

        if (call.TargetMethod.Name == "ElementAt")
            b.Check(position, sequence.Count, new CheckTag(CheckKind.Index, "the sequence", Site));
        else
            FailIfEmpty(sequence.Count);
        return sequence.At!(position);
    }

    /// <summary>
    /// The sum, mean, minimum or maximum. Nulls are passed over, and a nullable result is null if that leaves no element.
    /// </summary>
    private Datum Summarise(IInvocationOperation call, Sequence sequence, ITypeSymbol type)
    {
        string name = call.TargetMethod.Name;
        if (Shape.OfScalar(Shape.Underlying(type) ?? type) is not { Sort: not Sort.Bool and var sort })
            throw NoSource(call.TargetMethod);
        bool isNullable = Shape.Underlying(type) is not null;
        if (isNullable)
            sequence = Where(call, sequence, element => b.Not(element.IsNull ?? b.Bool(false))).Select(element => NotNull(element, type));

        // LINQ orders NaN below every number. So its minimum is that of Math.Min, but its maximum passes NaN over.
        Node seed = (name, sort) switch
        {
            ("Min", Sort.Real) => b.Real(double.PositiveInfinity),
            ("Max", Sort.Real) => b.Real(double.NaN),
            ("Min", _) => b.Not(Smallest(sort)),
            ("Max", _) => Smallest(sort),
            _ => b.Zero(sort),
        };
        Node Next(Node total, Node x)
        {
            if (name == "Sum")
                CheckOverflow(BinaryOperatorKind.Add, total, x);
            return name switch
            {
                "Max" when sort == Sort.Real => b.Select(b.Apply(Op.Or, b.Less(total, x), b.Not(b.Equal(total, total))), x, total),
                "Max" or "Min" => b.Apply(name == "Max" ? Op.Max : Op.Min, total, x),
                _ => b.Add(total, x),
            };
        }

        Place? counter = sequence.At is null && name != "Sum" ? LoopState(call, "count", new Scalar(b.Int(0))) : null;
        Node value = NodeOf(Fold(call, sequence, new Scalar(seed), (total, element) =>
            {
                if (counter is not null)
                    Advance(counter);
                return new Scalar(Next(NodeOf(total), b.Convert(NodeOf(element), sort)));
            }));
        if (name == "Sum")
            return Coerce(new Scalar(value), type);

        Node count = counter is null ? sequence.Count : NodeOf(counter.Get());
        if (!isNullable)
            FailIfEmpty(count);
        value = name == "Average" ? b.Divide(value, b.Convert(count, Sort.Real)) : value;
        return Coerce(new Scalar(value) { IsNull = isNullable ? b.Equal(count, b.Int(0)) : null }, type);
    }
}
