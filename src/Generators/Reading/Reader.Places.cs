using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>What can be assigned to: variables and elements, and the way to members.</content>
internal sealed partial class Reader
{
    private static readonly object This = new();

    /// <summary>How many writes to elements and members have been read.</summary>
    private int writes;

    /// <summary>The memory of each write to an element.</summary>
    private readonly List<Memory> writtenMemories = [];

    private Place PlaceOf(IOperation operation)
    {
        Step(operation);
        return operation switch
        {
            ILocalReferenceOperation local => Variable(local.Local),
            IParameterReferenceOperation parameter => Variable(parameter.Parameter.OriginalDefinition),
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => scope.Aliases[This],
            IInstanceReferenceOperation => throw Unsupported("This initializer", "Assign fields and properties only"),
            IConversionOperation same when IsVariable(same) => PlaceOf(same.Operand),
            IDeclarationExpressionOperation declaration => PlaceOf(declaration.Expression),
            IDiscardOperation => new Place(() => Datum.Nothing, _ => { }),
            IArrayElementReferenceOperation element => Index(
                operation,
                ViewOf(element.ArrayReference),
                [.. element.Indices.Select(Evaluate)],
                copiesRange: true
            ),
            IImplicitIndexerReferenceOperation element => Index(
                operation,
                ViewOf(element.Instance),
                [Evaluate(element.Argument)],
                Shape.SpanElement(element.Instance.Type) is null
            ),
            IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } span } element when IsIndexedAsArray(span.Type) => Index(
                operation,
                ViewOf(span),
                [Evaluate(element.Arguments[0].Value)],
                copiesRange: false
            ),
            IMemberReferenceOperation { Instance: null } member => ReadOnly(StaticMember(member.Member)),
            IMemberReferenceOperation member => Member(member),
            IConditionalOperation { IsRef: true } or ISimpleAssignmentOperation { IsRef: true } => throw Unsupported(
                "Choosing or reassigning a reference",
                "Choose an index instead"
            ),
            IInlineArrayAccessOperation => throw Unsupported($"The inline array in `{Excerpt(here)}`", "Use stackalloc"),
            _ => ReadOnly(Evaluate(operation)),
        };
    }

    private bool IsIndexedAsArray(ITypeSymbol? type) =>
        Shape.SpanElement(type) is not null
        || Shapes.Stored(scope.Resolve(type)) is ArrayShape or RecordShape { Members: [(RecordShape.Items, _), ..] };

    private Place ReadOnly(Datum value) =>
        new(
            () => value,
            _ =>
                throw Refuse(
                    Problems.SharedState,
                    "A model cannot assign to this. Use a local variable, or an out parameter to record a quantity."
                )
        );

    private Place Variable(ISymbol symbol)
    {
        if (scope.Aliases.TryGetValue(symbol, out Place? alias))
            return alias;
        if (symbol is IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } })
            throw Unsupported($"The primary constructor's parameter '{symbol.Name}'", "Keep it in a field or property, or use a record");
        return Variable(symbol, symbol.Name);
    }

    private Place Variable(object key, string? name) =>
        new(
            () =>
                variables.TryGetValue(key, out Datum? value)
                    ? value
                    : throw Unsupported(
                        $"Using '{name}' outside the loop or call that declares it",
                        "Copy it to a local, or pass it as an argument"
                    ),
            value =>
            {
                RefuseIfRetained(key);
                variables[key] = Named(name, value);
            }
        )
        {
            Key = key,
        };

    private Place Index(IOperation? operation, View view, Datum[] indices, bool copiesRange)
    {
        if (operation is not null)
            Step(operation);
        Node Offset(Datum index) =>
            index is Aggregate parts
                ? b.Select(NodeOf(parts["IsFromEnd"]!), b.Subtract(view.Length, NodeOf(parts["Value"]!)), NodeOf(parts["Value"]!))
                : ToIndex(NodeOf(index));

        if (indices[0] is not Aggregate { Names: ["Start", "End"] } range)
            return ElementPlace(
                view,
                arrays.CheckedAddress(view, Offset(indices[0]), indices.Length > 1 ? Offset(indices[1]) : null, Site)
            );

        Node start = Offset(range.Members[0]);
        View slice = arrays.Slice(view, start, b.Subtract(Offset(range.Members[1]), start), Site);
        return ReadOnly(copiesRange ? AsCollection(operation!, arrays.Clone(slice, Site)) : slice);
    }

    private Place ElementPlace(View view, Node address) =>
        new(
            () => arrays.At(view, address),
            value => arrays.Store(RequireWritable(view).Memory, address, Fit(value, view.Element), view.Element, Site)
        );

    private View RequireWritable(View view)
    {
        writes++;
        CopyIfComputed(view);
        RefuseIfRetained(view.Memory);
        string owner = view.Memory.Kind == MemoryKind.Input ? "the sampler owns" : "every chain shares";
        if (view.Memory.Kind != MemoryKind.Scratch)
            throw Refuse(
                Problems.SharedState,
                $"This writes to {view.Name ?? "data"}, which {owner}. Copy it to a new array and change the copy."
            );

        writtenMemories.Add(view.Memory);
        FailOnceIf(
            view.IsShared,
            "InvalidOperationException",
            "Data or a static array, which every chain shares, must be copied before the write"
        );
        return view;
    }
}
