using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>
/// Finds what an expression takes from the body around it. An operand that is always evaluated, once, is left to the reader if it can
/// be. The rest is kept as the user wrote it, and takes only variables.
/// </summary>
internal sealed class ExpressionText
{
    private readonly ReadContext context;
    private readonly Scope scope;
    private readonly IOperation root;
    private readonly PortableSyntax syntax;
    private readonly List<IOperation> functions = [];
    private readonly HashSet<ISymbol> declared = new(SymbolEqualityComparer.Default);

    /// <exception cref="NotComputableException">It cannot be moved to the model's struct.</exception>
    public ExpressionText(ReadContext context, Scope scope, IOperation root)
    {
        (this.context, this.scope, this.root) = (context, scope, root);
        syntax = new PortableSyntax(context.Parameters, scope, root);
        foreach (IOperation operation in context.Sources.Reached(root))
        {
            if (RandomDraws.IsDraw(operation, context.Sources))
                throw syntax.Refuse("it makes a random draw");
            if (
                operation is IMemberReferenceOperation { Member: { IsStatic: true, DeclaringSyntaxReferences.IsEmpty: false } member }
                && CanChange(member)
            )
                throw syntax.Refuse($"'{member.ToDisplayString()}' can change");
        }

        Visit(root, isOperand: true, isInLambda: false);
        (Code, Functions) = (syntax.Write(root), functions.ConvertAll(syntax.Write));
    }

    public string Code { get; }

    /// <summary>The code, with the overflow checks that the statements around it ask for.</summary>
    public string Checked =>
        root.Syntax.Ancestors().FirstOrDefault(node => node is CheckedStatementSyntax or CheckedExpressionSyntax) is { } around
            ? $"{around.GetFirstToken().Text}({Code})"
            : Code;

    /// <summary>The declarations of the local functions that it calls.</summary>
    public List<string> Functions { get; }

    public List<ExpressionPart> Inputs { get; } = [];

    public List<ExpressionPart> Outputs { get; } = [];

    public IEnumerable<string> ExtensionClasses => syntax.ExtensionClasses;

    /// <summary>Whether an operation is written as an expression that means the same anywhere, and does more than name a value.</summary>
    public static bool CanStandAlone(IOperation operation)
    {
        bool isWritten = operation.Syntax is ExpressionSyntax && (!operation.IsImplicit || operation is IConversionOperation);
        bool onlyNames = operation is ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation;
        bool isStatement =
            operation is IThrowOperation or IDeconstructionAssignmentOperation
            || operation
                is ISimpleAssignmentOperation { Target: ILocalReferenceOperation or IParameterReferenceOperation or IDiscardOperation };
        return (isWritten || PortableSyntax.IsQueryClause(operation))
            && !onlyNames
            && !isStatement
            && operation is not (IDelegateCreationOperation or IAnonymousFunctionOperation or IDeclarationExpressionOperation)
            && !operation
                .DescendantsAndSelf()
                .Any(part => part is IInvalidOperation || part.Type?.TypeKind == TypeKind.Error || IsDangling(part, operation));
    }

    private static bool CanChange(ISymbol member) =>
        member is IFieldSymbol { IsReadOnly: false, IsConst: false } or IPropertySymbol { SetMethod: not null };

    /// <summary>Whether a part stands for the left of a <c>?.</c> that lies outside the whole.</summary>
    private static bool IsDangling(IOperation part, IOperation whole)
    {
        if (part is not IConditionalAccessInstanceOperation)
            return false;
        for (IOperation at = part; at != whole; at = at.Parent!)
        {
            if (at.Parent is IConditionalAccessOperation access && access.WhenNotNull == at)
                return false;
        }

        return true;
    }

    /// <summary>Whether C# evaluates a child exactly once whenever it evaluates the parent.</summary>
    private static bool AlwaysEvaluates(IOperation parent, IOperation child) =>
        parent switch
        {
            IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } test => child
                == test.LeftOperand,
            IConditionalAccessOperation or ICoalesceOperation or ICoalesceAssignmentOperation => child == parent.ChildOperations.First(),
            IInvocationOperation or IArgumentOperation or IObjectCreationOperation or IMemberReferenceOperation => true,
            IBinaryOperation or IUnaryOperation or IConversionOperation or IIsTypeOperation or IAssignmentOperation => true,
            IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation or IIncrementOrDecrementOperation => true,
            IInterpolatedStringOperation or IInterpolationOperation or ITranslatedQueryOperation => true,
            IWithOperation copy => child == copy.Operand,
            _ => parent is IArrayCreationOperation or IArrayInitializerOperation or ICollectionExpressionOperation && parent.IsImplicit,
        };

    private static ISymbol? VariableOf(IOperation operation) =>
        operation switch
        {
            ILocalReferenceOperation local => local.Local,
            IParameterReferenceOperation parameter => parameter.Parameter.OriginalDefinition,
            _ => null,
        };

    /// <summary>For a variable of a query that has several: the hidden parameter that holds them all.</summary>
    private static ISymbol? HolderOf(IOperation operation) =>
        operation is IPropertyReferenceOperation { Property.ContainingType.IsAnonymousType: true, Instance: { IsImplicit: true } holder }
            ? VariableOf(holder) ?? HolderOf(holder)
            : null;

    private void Visit(IOperation operation, bool isOperand, bool isInLambda)
    {
        if (operation is IArgumentOperation { ArgumentKind: ArgumentKind.DefaultValue } || syntax.ReplaceConstant(operation))
            return;
        Declare(operation, isInLambda);
        if ((VariableOf(operation) ?? HolderOf(operation)) is { } variable)
        {
            if (!declared.Contains(variable))
                TakeVariable(operation, isInLambda);
        }
        else if (operation is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance })
        {
            if (Sources.Target(operation.Parent!) is IMethodSymbol { MethodKind: MethodKind.LocalFunction })
                return;
            if (operation.Syntax is BaseExpressionSyntax || ExpressionPart.IsAssigned(operation))
                throw syntax.Refuse("it uses 'base', or may change 'this'");
            syntax.ReplaceThis(operation, Take(operation, "__this", null).Name);
        }
        else if (isOperand && operation != root && IsLeftToReader(operation))
        {
            syntax.Replace(operation.Syntax, Take(operation, FormattableString.Invariant($"__{Inputs.Count}"), null).Name);
        }
        else
        {
            syntax.RequireAccess(operation);
            if (Sources.Target(operation) is IMethodSymbol { MethodKind: MethodKind.LocalFunction } function)
                TakeFunction(function);
            foreach (IOperation child in operation.ChildOperations)
                Visit(child, isOperand && AlwaysEvaluates(operation, child), isInLambda || operation is IAnonymousFunctionOperation);
        }
    }

    private bool IsLeftToReader(IOperation operation)
    {
        ITypeSymbol? type = scope.Resolve(operation.Type);
        bool isLazy =
            operation is IInvocationOperation or ITranslatedQueryOperation
            && type is { TypeKind: TypeKind.Interface }
            && Shape.ElementType(type) is not null;
        bool isTypedByTarget =
            operation
            is IInterpolatedStringOperation
                or IDefaultValueOperation
                or ICollectionExpressionOperation
                or IDiscardOperation
                or ILiteralOperation;
        return !operation.IsImplicit
            && !isLazy
            && !isTypedByTarget
            && type is { SpecialType: not SpecialType.System_Void }
            && context.Parameters.CanName(type)
            && !ExpressionPart.IsAssigned(operation)
            && !context.NotComputable.ContainsKey(operation)
            && CanStandAlone(operation);
    }

    private void Declare(IOperation operation, bool isInLambda)
    {
        IMethodSymbol? function = (operation as IAnonymousFunctionOperation)?.Symbol ?? (operation as ILocalFunctionOperation)?.Symbol;
        declared.UnionWith(function?.Parameters ?? []);
        if (Declarations.LocalOf(operation) is not { } local)
            return;
        declared.Add(local);

        // What the body may go on to use is what C# takes to be assigned.
        bool isAssigned =
            root is IPatternOperation
                ? !isInLambda
                : operation.Parent is IDeclarationExpressionOperation { Parent.Parent: var call } && call == root;
        if (isAssigned)
            Outputs.Add(new ExpressionPart(operation, SignatureReader.Escape(local.Name), scope.Resolve(local.Type)!) { Variable = local });
    }

    /// <summary>A local function goes with the expression that uses it, and what it captures is taken as a lambda's would be.</summary>
    private void TakeFunction(IMethodSymbol function)
    {
        if (context.Sources.Find(function)?.Body.Parent is not { } declaration || root.Syntax.Contains(declaration.Syntax))
            return;
        if (declaration.Syntax.Contains(root.Syntax))
            throw syntax.Refuse($"it lies inside the local function '{function.Name}' that it calls");
        if (functions.Exists(known => known.Syntax.Contains(declaration.Syntax)))
            return;
        functions.Add(declaration);
        Visit(declaration, isOperand: false, isInLambda: true);
    }

    private void TakeVariable(IOperation operation, bool isInLambda)
    {
        ISymbol? variable = VariableOf(operation);
        if (variable is not null && !SyntaxFacts.IsValidIdentifier(variable.Name))
            throw syntax.Refuse("it takes all the variables of a query at once");
        ExpressionPart part = Take(
            operation,
            SignatureReader.Escape(variable?.Name ?? ((IPropertyReferenceOperation)operation).Property.Name),
            variable
        );
        part.IsCaptured |= isInLambda && variable is not null;
        if (!ExpressionPart.IsAssigned(operation) || part.IsWritten)
            return;
        if (isInLambda || variable is null)
            throw syntax.Refuse($"a lambda in it changes '{part.Name}'");
        part.IsWritten = true;
        Outputs.Add(part);
    }

    private ExpressionPart Take(IOperation operation, string name, ISymbol? variable)
    {
        if (Inputs.Find(known => known.Name == name) is not { } part)
            Inputs.Add(part = new ExpressionPart(operation, name, scope.Resolve(operation.Type)!) { Variable = variable });
        if (!SymbolEqualityComparer.Default.Equals(part.Variable, variable))
            throw syntax.Refuse($"it takes two variables that are named '{name}'");
        PartUse use = ExpressionPart.UseAt(operation);
        part.Use = use > part.Use ? use : part.Use;
        return part;
    }
}
