using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FastSampling.Generators.Reading;

/// <content>What the names in attributes refer to.</content>
internal sealed partial class ParameterReader
{
    /// <summary>A number, a string or a type. Anything else, such as an argument that does not compile, is null.</summary>
    private static object? ArgumentOf(AttributeData attribute, int index) =>
        attribute.ConstructorArguments.ElementAtOrDefault(index) is { Kind: TypedConstantKind.Primitive or TypedConstantKind.Type } argument
            ? argument.Value
            : null;

    /// <summary>The name that an argument gives. <c>nameof(data.Y)</c> keeps only "Y", so the whole path comes from the syntax.</summary>
    private static string NameIn(AttributeData attribute, int index)
    {
        string? label = attribute.AttributeConstructor?.Parameters.ElementAtOrDefault(index)?.Name;
        var syntax = attribute.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;
        AttributeArgumentSyntax? argument = syntax
            ?.ArgumentList?.Arguments.Where(
                (one, place) => one.NameColon is { } named ? named.Name.Identifier.ValueText == label : place == index
            )
            .FirstOrDefault();
        return argument?.Expression is InvocationExpressionSyntax { ArgumentList.Arguments: [var path] }
            ? string.Concat(path.DescendantTokens().Select(token => token.ValueText))
            : ArgumentOf(attribute, index) as string ?? "";
    }

    private IParameterSymbol? ParameterNamed(string name) => method.Parameters.FirstOrDefault(parameter => parameter.Name == name);

    /// <summary>The enum type that a name stands for where the attribute is written, unless a parameter hides it.</summary>
    private INamedTypeSymbol? EnumNamed(string name, AttributeData attribute)
    {
        if (ParameterNamed(name.Split('.')[0]) is not null || attribute.ApplicationSyntaxReference is not { } at)
            return null;

        ITypeSymbol? type = compilation
            .GetSemanticModel(at.SyntaxTree)
            .GetSpeculativeTypeInfo(at.Span.Start, SyntaxFactory.ParseTypeName(name), SpeculativeBindingOption.BindAsTypeOrNamespace)
            .Type;
        return type is INamedTypeSymbol { TypeKind: TypeKind.Enum } levels ? levels : null;
    }

    private IParameterSymbol? OnlyDatumOfType(string name) =>
        method.Parameters.Where(parameter => Find(parameter, "Data") is not null && parameter.Type.Name == name).ToList() is [var only]
            ? only
            : null;

    /// <summary>Follows a path from a datum, or from the type of the only datum that has it, through members.</summary>
    /// <param name="path">The names.</param>
    /// <param name="refuse">Makes the problem from the reason why there is no such value.</param>
    private DataPath DatumNamed(string[] path, Func<string, ProblemException> refuse)
    {
        List<IParameterSymbol> data = [.. method.Parameters.Where(parameter => Find(parameter, "Data") is not null)];
        IParameterSymbol root = data.Find(parameter => parameter.Name == path[0])
            ?? OnlyDatumOfType(path[0])
            ?? throw refuse(ParameterNamed(path[0]) is null ? $"no parameter is named '{path[0]}'" : $"'{path[0]}' is not marked [Data]");

        var found = new DataPath(ModelParameter.AliasOf(root.Ordinal), root.Type, null);
        foreach (string name in path.Skip(1))
        {
            ITypeSymbol type = MemberType(found.Type, name)
                ?? throw refuse($"'{found.TypeName}' has no member '{name}' that the model's class can read");
            if (type.NullableAnnotation == NullableAnnotation.Annotated)
                throw refuse($"'{name}' may be null");
            found = new DataPath(found.Expression + "." + SignatureReader.Escape(name), type, found) { Member = name };
        }

        return found;
    }

    /// <summary>The type of an instance field or property that the generated constructor can read, or null.</summary>
    private ITypeSymbol? MemberType(ITypeSymbol type, string name)
    {
        List<ITypeSymbol> owners = [];
        for (ITypeSymbol? owner = type; owner is not null; owner = owner.BaseType)
            owners.Add(owner);
        if (type.TypeKind == TypeKind.Interface)
            owners.AddRange(type.AllInterfaces);

        ISymbol? member = owners.SelectMany(owner => owner.GetMembers(name)).FirstOrDefault(one => !one.IsStatic && CanRead(one));
        return (member as IFieldSymbol)?.Type ?? (member as IPropertySymbol)?.Type;
    }

    /// <summary>A datum or a part of one.</summary>
    /// <param name="Expression">How generated code reaches it.</param>
    /// <param name="Type">Its type.</param>
    /// <param name="Owner">What it is a member of, if anything.</param>
    private sealed record DataPath(string Expression, ITypeSymbol Type, DataPath? Owner)
    {
        public string? Member { get; init; }

        public string TypeName => Type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
    }
}
