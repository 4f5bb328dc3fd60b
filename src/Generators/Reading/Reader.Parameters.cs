using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis.CSharp;

namespace FastSampling.Generators.Reading;

/// <content>The model's own parameters: where its unknowns are read from, and its derived quantities written to.</content>
internal sealed partial class Reader
{
    /// <summary>The arguments of the marked method. The outputs record the derived quantities, given the log density.</summary>
    private List<Argument> BindParameters(Signature signature, List<Action<Node>> outputs)
    {
        var arguments = new List<Argument>();
        Node address = b.Zero(Sort.Address);
        foreach (ModelParameter parameter in signature.Parameters)
        {
            if (parameter.Role == Role.Data)
            {
                arguments.Add(new Argument(DataOf(parameter), null));
                continue;
            }

            Extent? extent = ExtentOf(parameter);
            arguments.Add(
                parameter.Role == Role.Derived
                    ? Derived(parameter, address, extent, outputs)
                    : new Argument(Unknown(parameter, signature.MarkBounds(b, parameter, address), extent), null)
            );
            address = b.Add(address, extent?.Elements ?? b.Int(1));
        }

        return arguments;
    }

    private Extent? ExtentOf(ModelParameter parameter)
    {
        Node Value(Count count) =>
            count.Expression is { } expression ? ((Scalar)FromSnapshot(Shape.Int, expression, "size")).Node : b.Int(count.Constant);

        if (parameter.Size is null)
            return null;
        Node size = Value(parameter.Size);
        Node? columns = parameter.Columns is null ? null : Value(parameter.Columns);
        Node elements = columns is null ? size : b.Multiply(size, columns);
        return parameter.Container == Container.Matrix ? new Extent(size, columns, elements) : new Extent(elements, null, elements);
    }

    private Datum Unknown(ModelParameter parameter, Node address, Extent? extent) =>
        extent is null
            ? arrays.Load(input, address, parameter.Element, null)
            : new View(input, parameter.Element, address, extent.Length, extent.Columns, $"'{parameter.Name}'");

    private Argument Derived(ModelParameter parameter, Node address, Extent? extent, List<Action<Node>> outputs)
    {
        if (extent is null)
        {
            variables[parameter] = new Scalar(b.Zero(parameter.Element.Sort));
            outputs.Add(_ => b.Effect(Op.Output, Sort.None, [address, AsQuantity(variables[parameter])]));
            return new Argument(null, Variable(parameter, parameter.Name));
        }

        if (parameter.IsOut)
        {
            Node? columns = extent.Columns is null ? null : b.Int(0);
            var unassigned = new View(new Memory(MemoryKind.Scratch), parameter.Element, b.Zero(Sort.Address), b.Int(0), columns, null);
            variables[parameter] = unassigned with { IsDefault = true };
            outputs.Add(density => OutputAssigned(parameter, address, extent, density));
            return new Argument(null, Variable(parameter, parameter.Name));
        }

        View view = arrays.New(parameter.Element, extent.Length, null, Site) with { Name = $"'{parameter.Name}'" };
        view.Address.Name = parameter.Name;
        outputs.Add(_ => OutputElements(address, extent, view.Memory, index => AsQuantity(arrays.Element(view, index))));
        return new Argument(view, null);
    }

    /// <summary>Records the array that the method left in an out parameter. A point that is rejected may leave any, or null.</summary>
    private void OutputAssigned(ModelParameter parameter, Node address, Extent extent, Node density)
    {
        var view = (View)variables[parameter];
        Node fits = b.Apply(Op.And, b.Equal(view.Length, extent.Length), b.Not(view.IsNull ?? b.Bool(false)));
        if (extent.Columns is not null)
            fits = b.Apply(Op.And, fits, b.Equal(view.Columns!, extent.Columns));

        // If the data alone decide, the constructor throws, and the bodies need no test.
        bool isSettled = fits.Level == Level.Fixed;
        Node isWrong = b.Not(isSettled ? fits : b.Apply(Op.Or, fits, IsRejected(density)));
        string size = parameter.Size!.Words + (parameter.Columns is null ? "" : " by " + parameter.Columns.Words),
            message = $"The array assigned to '{parameter.Name}' must have the size that its [Size] gives: {size}.";
        Node[] Fail()
        {
            var tag = new FailTag($"new global::System.InvalidOperationException({SymbolDisplay.FormatLiteral(message, true)})");
            b.Effect(Op.Fail, Sort.None, [], tag);
            return [];
        }

        b.If(isWrong, Fail, () => []);
        Node Element(Node index) => AsQuantity(arrays.Element(view, index));
        OutputElements(address, extent, new Memory(MemoryKind.Scratch), index =>
            isSettled ? Element(index) : b.If(fits, () => [Element(index)], () => [b.Real(0)])[0]
        );
    }

    /// <summary>NaN rejects a point too.</summary>
    private Node IsRejected(Node density) =>
        b.Apply(Op.Or, ((Scalar)variables[Rejected]).Node, b.Not(b.Less(b.Real(double.NegativeInfinity), density)));

    private void OutputElements(Node address, Extent extent, Memory memory, Func<Node, Node> element) =>
        arrays.ForEach(extent.Elements, memory, index => b.Effect(Op.Output, Sort.None, [b.Add(address, index), element(index)]));

    /// <summary>Every quantity is a double, and a truth value is 1 or 0.</summary>
    private Node AsQuantity(Datum value)
    {
        Node node = ((Scalar)value).Node;
        return node.Sort == Sort.Bool ? b.Select(node, b.Real(1), b.Real(0)) : b.Convert(node, Sort.Real);
    }

    /// <summary>A parameter's size as its type shows it. Only a matrix has columns: a span or an array holds one row by row.</summary>
    private sealed record Extent(Node Length, Node? Columns, Node Elements);
}
