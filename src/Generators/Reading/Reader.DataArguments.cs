using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Turns the reader's values back into C#, as the arguments of data expressions.</content>
internal sealed partial class Reader
{
    /// <summary>The copies of whole data arrays, each made once for all the expressions that only read it.</summary>
    private readonly Dictionary<(Node Address, string Type), Handle> copiesOfData = [];

    private static bool MayChange(ITypeSymbol type) =>
        type is { IsReferenceType: true, SpecialType: not SpecialType.System_String } && !Shape.IsNamed(type, "FastSampling", "Factor");

    private static bool HasChangeableMembers(Aggregate record, ITypeSymbol type) =>
        record.Members.Any(member => member is View or Aggregate)
        || Shape
            .Lineage(type as INamedTypeSymbol)
            .SelectMany(level => level.GetMembers())
            .Any(member => member is IFieldSymbol { IsReadOnly: false } && record[Shape.MemberName(member)] is not null);

    /// <summary>Whether a value is reached from the model's data or statics, and was not made by the body.</summary>
    private static bool IsFromData(Datum value)
    {
        Node? node = (((value as Aggregate)?[RecordShape.Self] ?? value) as Handle)?.Node;
        while (node is { Op: Op.Load or Op.Add or Op.Confine })
            node = node.Args[0];
        return node is null or { IsConstant: true };
    }

    /// <summary>Evaluates what an expression takes from the body, and declares each under the name that its text uses.</summary>
    private List<Datum> Declare(DataCall call, ExpressionText text)
    {
        snapshot.ExtensionClasses.UnionWith(text.ExtensionClasses);
        var values = new List<Datum>();
        foreach (ExpressionPart part in text.Inputs)
        {
            Datum value = part.IsWritten ? PlaceOf(part.Operation).Get() : Evaluate(part.Operation);
            values.Add(value);
            string code = value == Datum.Nothing && part.IsWritten ? "default" : PassPart(call, part, value);
            call.Statements.Add($"{Reach.Name(part.Type)} {part.Name} = {code};");
        }

        call.Statements.AddRange(text.Functions);
        return values;
    }

    private string PassPart(DataCall call, ExpressionPart part, Datum value)
    {
        if (
            AsView(value) is { } view
            && value is not Aggregate
            && part.Use != PartUse.Read
            && (view.Memory.Kind == MemoryKind.Scratch || part.Use == PartUse.Change)
        )
            return PassForChange(call, part, value, RequireWritable(view));
        if (value is Handle or Aggregate && MayChange(part.Type) && OperatorOf(value) is null)
        {
            if (IsFromData(value) && part.Use == PartUse.Change)
                throw Refuse(
                    Problems.SharedState,
                    $"This changes `{Excerpt(part.Operation.Syntax)}`, which every chain shares. Change a copy."
                );
            if (!IsFromData(value) && part.Use != PartUse.Read && value is Aggregate record && HasChangeableMembers(record, part.Type))
                throw new NotComputableException(here.GetLocation(), $"it may change a '{part.Type}' whose members the model has read");
            call.Raise(
                IsFromData(value) ? ComputeEffect.None
                : part.Use == PartUse.Read ? ComputeEffect.Reads
                : ComputeEffect.Writes
            );
        }

        try
        {
            return Pass(call, value, part.Type, mayShare: part.Use == PartUse.Read);
        }
        catch (NotComputableException)
            when (part.Variable is null
                && !context.NotComputable.ContainsKey(part.Operation)
                && ExpressionText.CanStandAlone(part.Operation)
            )
        {
            // It can be written out with the rest instead.
            context.NotComputable[part.Operation] = null;
            throw new ReadAgainException();
        }
    }

    /// <summary>Passes an array or a list of the body's own, and copies back what the expression leaves in it.</summary>
    private string PassForChange(DataCall call, ExpressionPart part, Datum value, View view)
    {
        ITypeSymbol element = Shape.ElementType(part.Type) ?? throw CannotPass(part.Type);
        ITypeSymbol holder =
            value is LocalList ? ListOf(element) : context.Compilation.CreateArrayTypeSymbol(element, view.Columns is null ? 1 : 2);
        if (value is not LocalList && Shape.IsListType(part.Type))
            throw CannotPass(part.Type);
        Handle copy = CopyOut(call.Key, view, element, holder);
        call.Raise(ComputeEffect.Reads);
        call.Afterwards.Add(() =>
        {
            var back = new DataCall(call.Key);
            back.Statements.Add($"var __result = {Pass(back, copy, holder)};");
            back.Results.Add(("__result", holder));
            back.Raise(ComputeEffect.Reads);
            View changed = arrays.Flatten((View)Run(back)[0]);
            if (value is not LocalList list)
            {
                arrays.Fill(arrays.Flatten(view), index => Fit(arrays.Element(changed, index), view.Element), Site);
                return;
            }

            Resize(list, b.Int(0));
            AddRange(part.Operation, list, Indexed(changed.Length, index => arrays.Element(changed, index)));
        });
        return Pass(call, copy, holder);
    }

    private INamedTypeSymbol ListOf(ITypeSymbol element) =>
        context.Compilation.GetTypeByMetadataName("System.Collections.Generic.List`1")!.Construct(element);

    private NotComputableException CannotPass(ITypeSymbol type) =>
        new(here.GetLocation(), $"it takes a '{type}' that the model holds only in part");

    /// <summary>C# for a value, which reads the arguments that it adds to the call.</summary>
    private string Pass(DataCall call, Datum value, ITypeSymbol type, bool mayShare = true)
    {
        type = scope.Resolve(type)!;
        if (!context.Parameters.CanName(type))
            throw new NotComputableException(here.GetLocation(), $"the model's class cannot name the type '{type}'");
        string name = Reach.Name(type);
        if (value is Aggregate { IsBareNull: true })
            return $"default({name})";
        if (value.IsNull is { } isNull)
            return $"({Cell(call, isNull)} != 0 ? default({name}) : {Pass(call, value with { IsNull = null }, type, mayShare)})";

        type = Shape.Underlying(type) ?? type;
        name = Reach.Name(type);
        return value switch
        {
            Scalar { Node: { Sort: Sort.Bool } flag } => $"({Cell(call, flag)} != 0)",
            Scalar number => $"unchecked(({name}){Cell(call, number.Node)})",
            Handle handle => $"{DataExpression.Heap}.Kept<{name}>((int){Cell(call, handle.Node)})",
            Aggregate record when OperatorOf(record) is null => PassRecord(call, record, type),
            View or LocalList or Aggregate => PassElements(call, value, type, mayShare),
            _ => throw CannotPass(type),
        };
    }

    private static string Cell(DataCall call, Node value)
    {
        call.Arguments.Add(value);
        string cell = FormattableString.Invariant($"{DataExpression.Arguments}[{call.Arguments.Count - 1}]");
        return value.Sort == Sort.Real ? cell : $"global::System.BitConverter.DoubleToInt64Bits({cell})";
    }

    private string PassRecord(DataCall call, Aggregate record, ITypeSymbol type)
    {
        type = record.OtherTypes.Length == 0 ? record.BoxedType ?? type : throw CannotPass(type);
        string List(IEnumerable<(Datum Value, ITypeSymbol Type)> parts) =>
            string.Join(", ", parts.Select(part => Pass(call, part.Value, part.Type)));
        if (type is INamedTypeSymbol { IsTupleType: true, TupleElements.Length: > 1 and var count })
            return $"({List(Deconstruct(record, type, count))})";
        if (type is INamedTypeSymbol named && DistributionConstructor(named) is { } constructor)
            return $"new {Reach.Name(type)}({List(constructor.Parameters.Select((parameter, i) => (record.Members[i], parameter.Type)))})";
        if (record[RecordShape.Self] is Handle self)
            return Pass(call, self with { IsNull = null }, type);
        if (record.Nodes.Any(node => node.IsVarying))
            throw new NotComputableException(here.GetLocation(), null);
        throw Shapes.OfData(type) is RecordShape && Shapes.WantSelf(type) ? new ReadAgainException() : CannotPass(type);
    }

    private string PassElements(DataCall call, Datum value, ITypeSymbol type, bool mayShare)
    {
        if (call.Key is not IOperation where || Shape.ElementType(type) is not { } element)
            throw CannotPass(type);
        View view = AsView(value) ?? ElementsOf(where, value, type);
        ITypeSymbol holder = Shape.IsListType(type)
            ? ListOf(element)
            : context.Compilation.CreateArrayTypeSymbol(element, view.Columns is null ? 1 : 2);
        if (view.Memory.Kind == MemoryKind.Input)
            throw new NotComputableException(here.GetLocation(), null);

        bool isWholeDatum = new[] { view.Address, view.Length }.All(node =>
            node is { Op: Op.Load, Depth: 0, Args: [{ IsConstant: true }] }
        );
        (Node, string) key = (view.Address, Reach.Name(holder));
        if (!mayShare || !isWholeDatum)
            return Wrapped(CopyOut(call.Key, view, element, holder));
        if (!copiesOfData.ContainsKey(key))
            copiesOfData[key] = new Handle(b.AtTop(() => CopyOut(call.Key, view, element, holder).Node));
        return Wrapped(copiesOfData[key]);

        string Wrapped(Handle copy) =>
            Shapes.Stored(type) is ArrayShape { IsImmutable: true }
                ? $"global::System.Runtime.InteropServices.ImmutableCollectionsMarshal.AsImmutableArray({Pass(call, copy, holder)})"
                : Pass(call, copy, holder);
    }

    /// <summary>Makes an array or a list in C#, and gives it the elements one by one.</summary>
    private Handle CopyOut(object key, View view, ITypeSymbol element, ITypeSymbol holder)
    {
        var make = new DataCall(key);
        string sizes = string.Join(", ", new[] { view.Length, view.Columns }.OfType<Node>().Select(size => "(int)" + Cell(make, size)));
        string name = Reach.Name(element);
        int ranks = element is IArrayTypeSymbol ? name.Length - Reach.Name(Innermost(element)).Length : 0;
        make.Statements.Add(
            Shape.IsListType(holder)
                ? $"object __result = new {Reach.Name(holder)}({sizes});"
                : $"object __result = new {name[..^ranks]}[{sizes}]{name[^ranks..]};"
        );
        make.Results.Add(("__result", context.Compilation.ObjectType));
        make.Raise(ComputeEffect.Reads);
        var copy = new Handle(((Handle)Run(make)[0]).Node);

        View all = arrays.Flatten(view);
        arrays.ForEach(all.Length, view.Memory, index =>
        {
            var set = new DataCall(key);
            set.Raise(ComputeEffect.Reads);
            set.Statements.Add($"var __array = {Pass(set, copy, holder)};");
            set.Statements.Add($"int __index = (int){Cell(set, index)};");
            string value = Pass(set, arrays.Element(all, index), element, mayShare: false);
            string place = view.Columns is null ? "__index" : "__index / __array.GetLength(1), __index % __array.GetLength(1)";
            set.Statements.Add(Shape.IsListType(holder) ? $"__array.Add({value});" : $"__array[{place}] = {value};");
            Run(set);
        });
        return copy;
    }

    private static ITypeSymbol Innermost(ITypeSymbol type) => type is IArrayTypeSymbol array ? Innermost(array.ElementType) : type;
}
