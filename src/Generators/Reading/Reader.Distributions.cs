using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>
/// Univariate distributions as values. One is the tuple of its constructor's arguments. Its methods are the static ones that take
/// those after the value, and its properties are read from the library's source.
/// </content>
internal sealed partial class Reader
{
    /// <summary>
    /// Whether the body has used a member that release 0.1.0 could not read. That release ran such a body as plain C# whatever else was
    /// in it, so nothing that follows may be an error.
    /// </summary>
    private bool mayRunAsPlainCode;

    private static IMethodSymbol? DistributionConstructor(INamedTypeSymbol type) =>
        Sources.IsLibrary(type)
        && type.ContainingNamespace.Name == "Distributions"
        && type.InstanceConstructors.Where(IsPublicWithParameters).ToList() is [var only]
        && (!TakesSpan(only) || type.Interfaces.Any(contract => contract.Name == "IDiscreteDistribution"))
            ? only
            : null;

    private static bool IsPublicWithParameters(IMethodSymbol method) =>
        method is { DeclaredAccessibility: Accessibility.Public, Parameters.IsEmpty: false };

    private static bool TakesSpan(IMethodSymbol method) => method.Parameters.Any(parameter => Shape.OfScalar(parameter.Type) is null);

    private static bool IsLogTerm(INamedTypeSymbol type) => type.Name == "ILogTerm";

    private static List<Argument> AsArguments(Aggregate tuple) => [.. tuple.Members.Select(member => new Argument(member, null))];

    private Aggregate? CreateDistribution(IObjectCreationOperation creation)
    {
        if (isInLibrary && creation.Constructor!.ContainingType.Interfaces.Any(IsLogTerm))
            return Aggregate.Tuple([.. Arguments(creation.Arguments).Select(argument => argument.Get())]);
        if (DistributionConstructor(creation.Constructor!.ContainingType) is not { } only || !Same(only, creation.Constructor))
            return null;

        // The constructor copies a span, and the body may go on to change its own.
        Datum Keep(Datum value) => value is View { Memory.Kind: MemoryKind.Scratch } view ? arrays.Clone(view, Site) : value;
        mayRunAsPlainCode |= TakesSpan(only);
        return Aggregate.Tuple([.. Arguments(creation.Arguments).Select(argument => Keep(argument.Get()))]);
    }

    /// <summary>The value of a distribution's method, or of a failed check in its constructor. Null for any other call.</summary>
    private Datum? CallOnDistribution(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (method is { Name: "OutOfRange", ContainingType.Name: "Require" } && Sources.IsLibrary(method))
            return new Scalar(b.Real(double.NaN));
        if (isInLibrary && CallInSpanDensity(call) is { } value)
            return value;
        if (StaticForm(method) is not { } form)
            return null;

        mayRunAsPlainCode |= method.Name == "Cdf";
        Receiver receiver = ReceiverOf(call.Instance!, method);
        List<Argument> arguments = Arguments(call.Arguments);
        Aggregate parameters = receiver.Argument.Get() as Aggregate ?? throw NoSource(method.ContainingType.Name);
        Step(call);
        return Probed(Invoke(form, null, [.. arguments, .. AsArguments(parameters)]), call);
    }

    /// <summary>
    /// What the loop of a density over a span asks of its type arguments: a conversion, and a term. A term is a tuple too, and its value
    /// is the static density of the distribution that declares it. Null for any other call.
    /// </summary>
    private Datum? CallInSpanDensity(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (method is { Name: "CreateChecked", Parameters: [var number] })
            return Convert(Evaluate(call.Arguments[0].Value), number.Type, method.ReturnType, isChecked: true);
        if (!IsLogTerm(method.ContainingType))
            return null;

        IMethodSymbol density = scope
            .Resolve(call.Instance!.Type)!
            .ContainingType.GetMembers()
            .OfType<IMethodSymbol>()
            .First(candidate => candidate is { IsStatic: false, Name: "LogPdf" or "LogPmf" });
        var parameters = (Aggregate)Evaluate(call.Instance);
        return Invoke(StaticForm(density)!, null, [.. Arguments(call.Arguments), .. AsArguments(parameters)]);
    }

    private static IMethodSymbol? StaticForm(IMethodSymbol method)
    {
        if (method is not { IsStatic: false, Parameters: [var value] } || DistributionConstructor(method.ContainingType) is not { } only)
            return null;

        ITypeSymbol[] types = [value.Type, .. only.Parameters.Select(parameter => parameter.Type)];
        return method
            .ContainingType.GetMembers(method.Name)
            .OfType<IMethodSymbol>()
            .FirstOrDefault(candidate =>
                candidate.IsStatic
                && candidate.Parameters.Select(parameter => parameter.Type).SequenceEqual(types, SymbolEqualityComparer.Default)
            );
    }

    /// <summary>A parameter or a moment, which is NaN if the constructor would throw. Null for a member of anything else.</summary>
    private Datum? DistributionProperty(Aggregate parameters, ISymbol member)
    {
        // Inside the library's getters, 'this' is the struct itself.
        if (
            member is not IPropertySymbol
            || parameters[Aggregate.ItemName(0)] is null
            || DistributionConstructor(member.ContainingType) is null
        )
            return null;

        mayRunAsPlainCode = true;
        INamedTypeSymbol type = context.Sources.LibraryType(member.ContainingType.ToDisplayString()) ?? throw NoSource(member.Name);
        if (type.GetMembers("MomentsOf") is [IMethodSymbol moments])
            return Moment(member.Name, (Aggregate)Invoke(moments, null, AsArguments(parameters)));

        Receiver made = BeginObject(type, type, arrays.Blank((RecordShape)ShapeOf(type)));
        RunConstructor(DistributionConstructor(type)!, made, AsArguments(parameters));
        Datum distribution = EndObject(made, null);
        Datum property = MemberOf(distribution, type, type.GetMembers(member.Name)[0]);
        Node isValid = distribution.Nodes.Aggregate(b.Bool(true), (all, field) => b.Apply(Op.And, all, b.Equal(field, field)));
        return property.With(value => value.Sort == Sort.Real ? b.Add(value, b.Select(isValid, b.Real(0), b.Real(double.NaN))) : value);
    }

    /// <summary>A distribution whose constructor builds tables gives its mean and variance through a static method instead.</summary>
    private Datum Moment(string name, Aggregate moments) =>
        name switch
        {
            "Mean" => moments.Members[0],
            "Variance" => moments.Members[1],
            "StandardDeviation" => new Scalar(b.Apply(Op.Sqrt, NodeOf(moments.Members[1]))),
            _ => throw NoSource(name),
        };
}
