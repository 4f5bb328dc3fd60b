using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>
/// The lists that a body makes. Room is claimed ahead of a loop for all that it may add, so that adding is one store, and the data alone
/// decide the room even where an unknown decides what is added.
/// </content>
internal sealed partial class Reader
{
    private readonly Stack<AddingLoop> addingLoops = new();

    /// <summary>The sizes of the lists' arrays, and what made each list.</summary>
    private readonly List<(Node Size, IOperation Creation)> listSizes = [];

    private ListHeader HeaderOf(LocalList list) =>
        variables.TryGetValue(list.Key, out Datum? found) && found is Aggregate { Members: [View items, Scalar claimed, Scalar capacity] }
            ? new ListHeader(items, claimed.Node, capacity.Node)
            : throw Unmodelled("Using a list outside the loop that makes it", "make it before the loop, and clear it");

    private void SetHeader(LocalList list, ListHeader header) =>
        variables[list.Key] = Aggregate.Tuple(header.Items, new Scalar(header.Claimed), new Scalar(header.Capacity));

    private LocalList NewList(IOperation creation, Shape element)
    {
        var list = new LocalList(new LocalList.Identity(creation));
        var empty = new View(new Memory(MemoryKind.Scratch), element, b.Zero(Sort.Address), b.Int(0), null, "the list");
        SetHeader(list, new ListHeader(empty, b.Int(0), b.Int(0)));
        return list;
    }

    /// <summary>A new array, as a list if that is the type of the expression that made it.</summary>
    private Datum AsCollection(IOperation creation, View array)
    {
        if (
            Shapes.Stored(scope.Resolve(creation.Type)) is not ArrayShape { IsList: true }
            || creation.Type!.Name is not ("List" or "IList" or "ICollection")
        )
            return array;
        var list = new LocalList(new LocalList.Identity(creation));
        SetHeader(list, new ListHeader(array with { IsNull = null }, array.Length, array.Length));
        return new LocalList(list.Key) { IsNull = array.IsNull };
    }

    private LocalList? CreateList(IObjectCreationOperation creation)
    {
        if (!Shape.IsListType(creation.Type))
            return null;
        mayRunAsPlainCode = true;
        LocalList list = NewList(creation, ShapeOf(Shape.ElementType(scope.Resolve(creation.Type))));
        if (creation.Arguments is [{ Value: var argument }] && Evaluate(argument) is not Scalar and var elements)
            AddRange(creation, list, Open(creation, elements, argument.Type));
        foreach (IOperation item in creation.Initializer?.Initializers ?? [])
            Add(
                list,
                item is IInvocationOperation { Arguments: [var added] } ? Evaluate(added.Value) : throw NoSource(creation.Constructor!)
            );
        return list;
    }

    private Datum? CallOnList(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (
            call.Instance is not { } instance
            || Shapes.Stored(method.ContainingType) is not ArrayShape { IsList: true }
            || method.Name is not ("Add" or "AddRange" or "Clear" or "ToArray" or "RemoveAt" or "Insert")
        )
            return null;
        Datum target = Dereference(Evaluate(instance), instance.Type);
        List<Datum> operands = Arguments(call.Arguments).ConvertAll(argument => argument.Get());
        Step(call);
        if (AsView(target) is not { } items)
            return null;
        if (method.Name == "ToArray")
            return CopyOf(call, items);
        RequireWritable(items);
        if (target is not LocalList list)
            throw Unmodelled("Changing the length of a list that an array holds", "keep each list in a variable of its own");

        if (method.Name == "Add")
            Add(list, operands[0]);
        else if (method.Name == "AddRange")
            AddRange(call, list, Open(call, operands[0], call.Arguments[0].Value.Type));
        else if (method.Name == "Clear")
            Resize(list, b.Int(0));
        else
            Shift(list, NodeOf(operands[0]), operands.ElementAtOrDefault(1));
        return Datum.Nothing;
    }

    private void Resize(LocalList list, Node length)
    {
        ListHeader header = HeaderOf(list);
        SetHeader(list, header with { Items = header.Items with { Length = length } });
    }

    /// <summary>Inserts an element, or removes one if none is given.</summary>
    private void Shift(LocalList list, Node position, Datum? inserted)
    {
        if (inserted is not null)
            Add(list, inserted);
        View items = HeaderOf(list).Items;
        Node address = arrays.CheckedAddress(items, position, null, Site),
            last = b.Add(items.Length, b.Int(-1));
        View lower = items with { Address = address, Length = b.Subtract(last, position) };
        View upper = lower with { Address = arrays.AddressOf(lower, b.Int(1)) };
        arrays.Move(inserted is null ? upper : lower, inserted is null ? lower : upper, Site);
        if (inserted is null)
            Resize(list, last);
        else
            ElementPlace(items, address).Set(inserted);
    }

    private LocalList AddRange(IOperation where, LocalList list, Sequence elements)
    {
        Enumerate(where, elements, element => Add(list, element));
        return list;
    }

    private void Add(LocalList list, Datum element)
    {
        if (addingLoops.Count > 0 && addingLoops.Peek() is { } loop && loop.Lists.Contains(list.Key))
        {
            loop.Added.Add(list.Key);
            context.Additions.TryGetValue((loop.Operation, list.Key.Creation), out int allowed);
            if (loop.Added.Count(key => key == list.Key) > allowed)
            {
                context.Additions[(loop.Operation, list.Key.Creation)] = allowed + 1;
                throw new ReadAgainException();
            }
        }
        else
        {
            Claim(list, b.Int(1), 1);
        }

        View items = HeaderOf(list).Items;
        ElementPlace(items, arrays.AddressOf(items, items.Length)).Set(element);
        Resize(list, b.Add(items.Length, b.Int(1)));
    }

    /// <summary>Claims room for what a loop adds, unless it may end long before its count.</summary>
    private void BeginAdding(IOperation loop, Node? count)
    {
        List<LocalList.Identity> lists = [.. variables.Keys.OfType<LocalList.Identity>()];
        static bool Leaves(IOperation part) =>
            part is IBranchOperation { BranchKind: BranchKind.Break } or IReturnOperation { IsImplicit: false };
        if (lists.Count > 0 && (count is null || (loop is ILoopOperation && loop.Descendants().Any(Leaves))))
            lists.Clear();
        foreach (LocalList.Identity key in lists)
        {
            if (context.Additions.TryGetValue((loop, key.Creation), out int additions))
                Claim(new LocalList(key), count!, additions);
        }

        addingLoops.Push(new AddingLoop(loop, lists, []));
    }

    private void Claim(LocalList list, Node count, int times)
    {
        // Counted in doubles, so that a total too large for an int saturates and is refused.
        Node Total(Node first, Node second, int factor) =>
            first.IsConstant && second.IsConstant ? b.Int((int)Math.Min(int.MaxValue, first.Whole + factor * second.Whole))
            : first.Is(0) && factor == 1 ? second
            : b.Convert(b.Add(b.Convert(first, Sort.Real), b.Multiply(b.Convert(second, Sort.Real), factor)), Sort.Int);

        ListHeader header = HeaderOf(list);
        Node claimed = Total(header.Claimed, count, times);
        void Grow()
        {
            Node size = header.Capacity.Is(0) ? claimed : b.Apply(Op.Max, claimed, Total(b.Int(0), header.Capacity, 2));
            size = RoomFor(list.Key.Creation, size);
            View larger = arrays.New(header.Items.Element, size, null, Site, header.Items.Memory) with
            {
                Length = header.Items.Length,
                Name = header.Items.Name,
            };
            arrays.Fill(larger, index => arrays.Element(header.Items, index), Site);
            SetHeader(list, new ListHeader(larger, claimed, size));
        }

        SetHeader(list, header with { Claimed = claimed });
        If(list.Key.Creation, header.Capacity.Is(0) ? b.Bool(true) : b.Less(header.Capacity, claimed), Grow);
    }

    private Node RoomFor(IOperation creation, Node length)
    {
        Node size = context.VaryingLists.Contains(creation) ? b.Effect(Op.LargestLane, Sort.Int, [length]) : length;
        listSizes.Add((size, creation));
        return size;
    }

    /// <summary>A new array for the elements of a sequence, whose length an unknown may decide.</summary>
    private View ArrayFor(IOperation creation, Shape element, Node length) =>
        arrays.New(element, RoomFor(creation, length), null, Site) with
        {
            Length = length,
        };

    private View CopyOf(IOperation creation, View elements)
    {
        View copy = ArrayFor(creation, elements.Element, elements.Length);
        arrays.Fill(copy, index => arrays.Element(elements, index), Site);
        return copy;
    }

    /// <summary>An array has one size in all lanes, so a list whose room turns out to vary is given that of the largest.</summary>
    private void VerifyLists()
    {
        int known = context.VaryingLists.Count;
        context.VaryingLists.UnionWith(listSizes.Where(list => list.Size.IsVarying).Select(list => list.Creation));
        if (context.VaryingLists.Count > known)
            throw new ReadAgainException();
    }

    /// <param name="Items">The elements.</param>
    /// <param name="Claimed">How many have been added or may be by the loops that are running, which is at least their number.</param>
    /// <param name="Capacity">How many its array can hold.</param>
    private sealed record ListHeader(View Items, Node Claimed, Node Capacity);

    /// <summary>A loop being read, the lists that it has claimed room in, and what its iteration has added to so far.</summary>
    private sealed record AddingLoop(IOperation Operation, List<LocalList.Identity> Lists, List<LocalList.Identity> Added);
}
