using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The making of arrays.</content>
internal sealed partial class Reader
{
    private View NewArray(IArrayCreationOperation creation)
    {
        Shape element = (ShapeOf(creation.Type) as ArrayShape)!.Element;
        Node[] sizes = [.. creation.DimensionSizes.Select(size => ToIndex(Number(size)))];
        Step(creation);
        if (creation.Initializer is null)
            context.Layout.AllowDefault(element);
        View view = arrays.New(element, sizes[0], sizes.Length > 1 ? sizes[1] : null, Site);
        IEnumerable<IOperation> values = creation.Initializer?.ElementValues.SelectMany(value =>
            value is IArrayInitializerOperation row ? row.ElementValues : [value]
        ) ?? [];
        return Initialize(view, values);
    }

    private View NewArray(Shape element, IReadOnlyList<IOperation> items)
    {
        if (!items.Any(item => item is ISpreadOperation))
            return Initialize(arrays.New(element, b.Int(items.Count), null, Site), items);

        // C# evaluates the items up to the last spread before it copies any, and those after it as it stores them.
        int early = items.ToList().FindLastIndex(item => item is ISpreadOperation) + 1;
        List<View> parts =
        [
            .. items
                .Take(early)
                .Select(item =>
                    item is ISpreadOperation spread
                        ? ElementsOf(spread, Evaluate(spread.Operand), spread.Operand.Type)
                        : NewArray(element, [item])
                ),
        ];
        Node length = parts.Aggregate(b.Int(0), (sum, part) => b.Add(sum, part.Length));
        View whole = arrays.New(element, b.Add(length, b.Int(items.Count - early)), null, Site);
        Node start = b.Int(0);
        foreach ((View part, IOperation item) in parts.Zip(items, (part, item) => (part, item)))
        {
            View target = whole with { Address = arrays.AddressOf(whole, start), Length = part.Length };
            arrays.Fill(target, index => Fit(AsItem(arrays.Element(part, index), item), element), Site);
            start = b.Add(start, part.Length);
        }

        Initialize(whole with { Address = arrays.AddressOf(whole, start) }, items.Skip(early));
        return whole;
    }

    private Datum AsItem(Datum value, IOperation item) =>
        item is ISpreadOperation spread ? Convert(value, spread.ElementType, Shape.ElementType(spread.Parent!.Type)) : value;

    /// <summary>Roslyn has no operation for <c>stackalloc</c>: its children are the length and then the initial values.</summary>
    private View StackAllocate(IOperation operation)
    {
        ITypeSymbol? element = Shape.SpanElement(operation.Type) ?? Shape.SpanElement(operation.Parent?.Type);
        List<IOperation> children = [.. operation.ChildOperations];
        Shape shape = element is null ? throw Unsupported("A pointer", "Assign stackalloc to a Span<double>") : ShapeOf(element);
        Node length = Number(children[0]);
        Step(operation);
        return Initialize(arrays.New(shape, length, null, Site), children.Skip(1));
    }

    private View Initialize(View view, IEnumerable<IOperation> values)
    {
        Noted(view);
        int index = 0;
        foreach (IOperation value in values)
            ElementPlace(view, arrays.AddressOf(view, b.Int(index++))).Set(Evaluate(value));
        return view;
    }
}
