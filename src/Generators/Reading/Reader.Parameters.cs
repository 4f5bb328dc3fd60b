using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <content>The model's own parameters: where its unknowns are read from, and its derived quantities written to.</content>
internal sealed partial class Reader
{
    /// <summary>The arguments of the marked method. What records a derived quantity afterwards is added to the outputs.</summary>
    private List<Argument> BindParameters(Signature signature, List<Action> outputs)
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

            Node? length = parameter.Size is null ? null : LengthOf(parameter);
            arguments.Add(
                parameter.Role == Role.Derived
                    ? Derived(parameter, address, length, outputs)
                    : new Argument(Unknown(parameter, signature.MarkBounds(b, parameter, address), length), null)
            );
            address = b.Add(address, length ?? b.Int(1));
        }

        return arguments;
    }

    private Node LengthOf(ModelParameter parameter)
    {
        Node size = parameter.Size!.Expression is { } expression
            ? ((Scalar)FromSnapshot(Shape.Int, expression, "size")).Node
            : b.Int(parameter.Size.Constant);
        return parameter.Role == Role.CholeskyCorrelation ? b.Multiply(size, size) : size;
    }

    private Datum Unknown(ModelParameter parameter, Node address, Node? length)
    {
        ScalarShape shape = parameter.Role == Role.Discrete ? Shape.Int : Shape.Real;
        return length is null
            ? arrays.Load(input, address, shape, null)
            : new View(input, shape, address, length, null, $"'{parameter.Name}'");
    }

    private Argument Derived(ModelParameter parameter, Node address, Node? length, List<Action> outputs)
    {
        if (length is null)
        {
            variables[parameter] = new Scalar(b.Real(0));
            outputs.Add(() => b.Effect(Op.Output, Sort.None, [address, ((Scalar)variables[parameter]).Node]));
            return new Argument(null, Variable(parameter, parameter.Name));
        }

        View view = arrays.New(Shape.Real, length, null, Site) with { Name = $"'{parameter.Name}'" };
        view.Address.Name = parameter.Name;
        outputs.Add(() =>
            arrays.ForEach(length, view.Memory, index =>
                b.Effect(Op.Output, Sort.None, [b.Add(address, index), ((Scalar)arrays.Element(view, index)).Node])
            )
        );
        return new Argument(view, null);
    }
}
