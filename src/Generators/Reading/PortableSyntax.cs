using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;

namespace FastSampling.Generators.Reading;

/// <summary>
/// Rewrites the user's syntax so that it means the same in the model's struct: names in full, and constants as their values.
/// </summary>
internal sealed class PortableSyntax(ParameterReader parameters, Scope scope, IOperation root)
{
    private readonly List<TextChange> changes = [];

    public HashSet<string> ExtensionClasses { get; } = [];

    /// <summary>Whether it is the call that a clause of a query stands for, with lambdas that can be written out.</summary>
    public static bool IsQueryClause(IOperation operation) =>
        operation is IInvocationOperation { IsImplicit: true, TargetMethod.IsStatic: true, Syntax: not ExpressionSyntax } call
        && call.Arguments.All(argument =>
            Operand(argument) switch
            {
                IAnonymousFunctionOperation lambda => Result(lambda) is { IsImplicit: false, Syntax: ExpressionSyntax }
                    && lambda.Symbol.Parameters.All(parameter => SyntaxFacts.IsValidIdentifier(parameter.Name)),
                var other => IsQueryClause(other) || other is { IsImplicit: false, Syntax: ExpressionSyntax },
            }
        );

    public NotComputableException Refuse(string reason) => new(root.Syntax.GetLocation(), reason);

    public void Replace(SyntaxNode node, string text) => changes.Add(new TextChange(node.Span, text));

    public void ReplaceThis(IOperation self, string name) =>
        changes.Add(
            self.IsImplicit ? new TextChange(new TextSpan(self.Syntax.SpanStart, 0), name + ".") : new TextChange(self.Syntax.Span, name)
        );

    /// <summary>Writes a constant as its value, since it may be private or local, and says whether the operation was one.</summary>
    public bool ReplaceConstant(IOperation operation)
    {
        if (operation is not { ConstantValue: { HasValue: true, Value: { } value }, IsImplicit: false, Syntax: ExpressionSyntax })
            return false;
        if (operation is not ILiteralOperation)
            Replace(operation.Syntax, $"(({NameOf(operation.Type!)})({Literal(value)}))");
        return true;
    }

    public void RequireAccess(IOperation operation)
    {
        ITypeSymbol? tested = operation == root ? null : (operation as IPatternOperation)?.InputType;
        if (
            tested is ITypeParameterSymbol
            || operation is IBinaryOperation { LeftOperand: IConversionOperation { Operand.Type: ITypeParameterSymbol } }
        )
            throw Refuse("it tests a value whose type is a type parameter");
        ISymbol? used = Sources.Target(operation) ?? (operation as IConversionOperation)?.OperatorMethod;
        if (used is null || used.ContainingType.IsAnonymousType || used.ContainingType.IsTupleType)
            return;
        if (used is IMethodSymbol { MethodKind: MethodKind.LocalFunction })
            return;

        if (!parameters.CanUse(used) || used.ContainingType.IsFileLocal || used is IFieldSymbol { IsImplicitlyDeclared: true })
            throw Refuse($"the model's class has no access to '{used.ToDisplayString()}'");
        if (used is IMethodSymbol { IsExtensionMethod: true } || used.ContainingType.IsExtension)
            ExtensionClasses.Add(Reach.Name(used.ContainingType.IsExtension ? used.ContainingType.ContainingType : used.ContainingType));
        if (used.IsStatic && ExpressionPart.IsAssigned(operation))
            throw Refuse($"it changes the static '{used.ToDisplayString()}'");
    }

    public string Write(IOperation operation)
    {
        if (!IsQueryClause(operation))
            return Write(operation.Syntax);

        var call = (IInvocationOperation)operation;
        IEnumerable<string> arguments = call
            .Arguments.Select(Operand)
            .Select(operand => operand is IAnonymousFunctionOperation lambda ? WriteLambda(lambda) : Write(operand));
        return $"{NameOf(call.TargetMethod.ContainingType)}.{call.TargetMethod.Name}({string.Join(", ", arguments)})";
    }

    private static IOperation Operand(IArgumentOperation argument)
    {
        IOperation operand = argument.Value;
        while (operand is IConversionOperation { IsImplicit: true } or IDelegateCreationOperation)
            operand = operand.ChildOperations.First();
        return operand;
    }

    private static IOperation? Result(IAnonymousFunctionOperation lambda) =>
        (lambda.Body.Operations.FirstOrDefault() as IReturnOperation)?.ReturnedValue;

    private static string Literal(object value) =>
        value switch
        {
            double real => Emitting.CodeWriter.Literal(real),
            float real => Emitting.CodeWriter.Literal(real),
            decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
            _ => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)!,
        };

    /// <summary>Whether a name is looked up in the scope around it, and not in whatever stands before it.</summary>
    private static bool IsLeftmost(SimpleNameSyntax name) =>
        name.Parent switch
        {
            MemberAccessExpressionSyntax access => access.Expression == name,
            QualifiedNameSyntax qualified => qualified.Left == name,
            _ => name.Parent is not (MemberBindingExpressionSyntax or AliasQualifiedNameSyntax or NameColonSyntax or NameEqualsSyntax),
        };

    private string NameOf(ITypeSymbol type) =>
        scope.Resolve(type) is { } resolved && parameters.CanName(resolved)
            ? Reach.Name(resolved)
            : throw Refuse($"the model's class cannot name the type '{type}'");

    private string WriteLambda(IAnonymousFunctionOperation lambda)
    {
        IEnumerable<string> names = lambda.Symbol.Parameters.Select(parameter => SignatureReader.Escape(parameter.Name));
        return $"({string.Join(", ", names)}) => {Write(Result(lambda)!)}";
    }

    private string Write(SyntaxNode node)
    {
        if (
            node.ContainsDirectives && node.DescendantTrivia(node.Span).Any(trivia => trivia.IsDirective && node.Span.Contains(trivia.Span))
        )
            throw Refuse("it holds a preprocessor directive");
        List<TextChange> all = changes.FindAll(change => node.Span.Contains(change.Span));
        bool IsKept(SyntaxNode inner) => !all.Exists(change => change.Span.Contains(inner.Span));
        foreach (SyntaxNode inner in node.DescendantNodesAndSelf(IsKept).Where(IsKept).ToList())
        {
            // The colon of 'global::' would start a format.
            if (inner is InterpolationSyntax { Expression: var expression })
                all.AddRange([
                    new TextChange(new TextSpan(expression.SpanStart, 0), "("),
                    new TextChange(new TextSpan(expression.Span.End, 0), ")"),
                ]);
            if (inner is SimpleNameSyntax { IsVar: false } name && IsLeftmost(name) && FullName(name) is { } full)
                all.Add(new TextChange(name.Identifier.Span, full));
        }

        SourceText source = node.SyntaxTree.GetText();
        var text = new StringBuilder();
        int position = node.SpanStart;
        foreach (TextChange change in all.Distinct().OrderBy(change => (change.Span.Start, change.Span.Length, change.NewText != "(")))
        {
            text.Append(source.ToString(TextSpan.FromBounds(position, change.Span.Start))).Append(change.NewText);
            position = change.Span.End;
        }

        return text.Append(source.ToString(TextSpan.FromBounds(position, node.Span.End))).ToString();
    }

    /// <summary>What to write for a name's identifier, or null to leave it. Its type arguments follow as they are.</summary>
    private string? FullName(SimpleNameSyntax name)
    {
        ISymbol? symbol = root.SemanticModel!.GetSymbolInfo(name).Symbol;
        string Within(ISymbol member) =>
            (member.ContainingType is { } owner ? NameOf(owner) + "." : Space(member.ContainingNamespace)) + name.Identifier.Text;
        static string Space(INamespaceSymbol space) =>
            space.IsGlobalNamespace ? "global::" : space.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat) + ".";

        return symbol switch
        {
            INamespaceSymbol space => space.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat),
            ITypeSymbol type when name is IdentifierNameSyntax || !parameters.CanUse(type.OriginalDefinition) => NameOf(type),
            ITypeSymbol => Within(symbol),
            IFieldSymbol or IPropertySymbol or IMethodSymbol { MethodKind: MethodKind.Ordinary } when symbol.IsStatic => Within(symbol),
            _ => null,
        };
    }
}
