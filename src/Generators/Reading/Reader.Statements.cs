using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Statements.</content>
internal sealed partial class Reader
{
    private void ReadStatements(IReadOnlyList<IOperation> statements, int start = 0)
    {
        for (int i = start; i < statements.Count; i++)
        {
            if (!IsRunning.Is(1))
            {
                IfRunning(statements[i], () => ReadStatements(statements, i));
                return;
            }

            // After 'if (c) return x;' the rest is the else side, which joins the two values directly.
            if (
                statements[i] is IConditionalOperation { WhenFalse: null } exit
                && i + 1 < statements.Count
                && AlwaysJumps(exit.WhenTrue)
                && context.Faulty.Count == 0
                && !IsRejection(Last(exit.WhenTrue))
            )
            {
                If(exit, Number(exit.Condition), () => ReadStatement(exit.WhenTrue), () => ReadStatements(statements, i + 1));
                return;
            }

            ReadStatement(statements[i]);
        }
    }

    private static IOperation Last(IOperation statement) =>
        statement is IBlockOperation { Operations: [.., var last] } ? Last(last) : statement;

    private static bool AlwaysJumps(IOperation statement) => Last(statement) is IReturnOperation or IBranchOperation;

    private void ReadStatement(IOperation statement)
    {
        Step(statement);
        try
        {
            if (context.Faulty.Count > 0 && context.Faulty.TryGetValue(statement, out List<ProblemException>? faults))
                PassOver(statement, faults);
            else
                CompileStatement(statement);
        }
        catch (ProblemException fault) when (Blame(statement, fault))
        {
            throw;
        }
    }

    private void CompileStatement(IOperation statement)
    {
        switch (statement)
        {
            case IBlockOperation block:
                ReadStatements(block.Operations);
                Forget(block.Locals);
                break;
            case IVariableDeclarationGroupOperation group:
                foreach (IVariableDeclaratorOperation declarator in group.Declarations.SelectMany(declaration => declaration.Declarators))
                    Declare(declarator.Symbol, declarator.GetVariableInitializer()?.Value);
                break;
            case IExpressionStatementOperation expression:
                Evaluate(expression.Operation);
                break;
            case IConditionalOperation choice:
                If(
                    choice,
                    Number(choice.Condition),
                    () => ReadStatement(choice.WhenTrue),
                    choice.WhenFalse is null ? null : () => ReadStatement(choice.WhenFalse)
                );
                break;
            case ILoopOperation loop:
                ReadLoop(loop);
                Forget(loop.Locals);
                break;
            case ISwitchOperation choice:
                ReadSwitch(choice);
                break;
            case IBranchOperation { BranchKind: BranchKind.Break }:
                JumpOutOf(kind => kind is ConstructKind.Loop or ConstructKind.Switch);
                break;
            case IBranchOperation { BranchKind: BranchKind.Continue }:
                JumpOutOf(kind => kind == ConstructKind.Iteration);
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                Return(exit);
                break;
            case IThrowOperation:
                Evaluate(statement);
                break;
            case ILocalFunctionOperation or IEmptyOperation:
                break;
            case IBranchOperation or ILabeledOperation:
                throw Unsupported("A goto or its label", "Use a loop, with break or continue");
            case ITryOperation:
                throw Unsupported(
                    "A try statement",
                    "Test for the bad case with 'if', and return double.NegativeInfinity to reject the point"
                );
            default:
                throw Unsupported(
                    $"A '{statement.Syntax.GetFirstToken().Text}' statement",
                    "Use declarations, assignments, calls, if, switch, for, foreach, while, do and return"
                );
        }
    }

    private void Declare(ILocalSymbol local, IOperation? initializer)
    {
        if (local.IsRef && initializer is not null)
            scope.Aliases[local] = PlaceOf(initializer);
        else if (!local.IsConst)
            Variable(local, local.Name)
                .Set(
                    initializer is not null ? Evaluate(initializer)
                    : Shapes.Of(scope.Resolve(local.Type)) is { } shape ? arrays.Default(shape)
                    : Datum.Nothing
                );
    }

    /// <summary>
    /// Whether the model itself returns minus infinity. Rather than mask all that follows, the lane runs on and its result
    /// is replaced at the end, which leaves the rest of the model open to every pass.
    /// </summary>
    private bool IsRejection(IOperation statement) =>
        calls.Count == 1
        && !context.MasksRejections
        && statement is IReturnOperation { ReturnedValue.ConstantValue.Value: double.NegativeInfinity };

    private void Return(IReturnOperation exit)
    {
        if (IsRejection(exit) && varyingBranches > 0)
        {
            variables[Rejected] = new Scalar(b.Bool(true));
            return;
        }

        if (exit.ReturnedValue is not null)
        {
            Datum value = Evaluate(exit.ReturnedValue);
            variables[calls[^1]] = calls.Count == 1 ? Probed(value, exit.ReturnedValue) : value;
        }

        JumpOutOf(kind => kind == ConstructKind.Function);
    }

    /// <summary>The same exception if the generated code can make it, with its message if that is a constant.</summary>
    private Datum Throw(IThrowOperation thrown)
    {
        string exception =
            $"new global::System.InvalidOperationException({SymbolDisplay.FormatLiteral($"The model reached {Site}.", true)})";
        if (
            WithoutConversions(thrown.Exception) is IObjectCreationOperation { Constructor: { } constructor } creation
            && (isInLibrary || IsVisibleToBodies(constructor))
            && creation.Arguments.All(argument =>
                argument.Parameter!.Type.SpecialType is SpecialType.System_String or SpecialType.System_Object
            )
        )
        {
            IEnumerable<string> texts = creation
                .Arguments.OrderBy(argument => argument.Parameter!.Ordinal)
                .Select(argument =>
                    SymbolDisplay.FormatLiteral(argument.Value.ConstantValue.Value as string ?? $"The model reached {Site}.", true)
                );
            exception =
                $"new {constructor.ContainingType.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat)}({string.Join(", ", texts)})";
        }

        b.Effect(Op.Fail, Sort.None, [], new FailTag(exception));
        return Datum.Nothing;
    }

    private bool IsVisibleToBodies(IMethodSymbol constructor) =>
        !constructor.ContainingType.IsFileLocal
        && context.Parameters.CanUse(constructor)
        && (!isInProject || context.Compilation.IsSymbolAccessibleWithin(constructor, context.Compilation.Assembly));

    private void FailIf(Node condition, string exceptionType, string message, string leadingArguments = "")
    {
        Node[] Fail()
        {
            string text = SymbolDisplay.FormatLiteral($"{message} at {Site}.", true);
            b.Effect(Op.Fail, Sort.None, [], new FailTag($"new global::System.{exceptionType}({leadingArguments}{text})"));
            return [];
        }

        b.If(condition, Fail, () => []);
    }

    /// <summary>Marks a term that may be to blame when the density is not finite.</summary>
    private Datum Probed(Datum value, IOperation term)
    {
        if (isInProject && value is Scalar { Node: { Sort: Sort.Real, IsConstant: false } node })
        {
            here = term.Syntax;
            b.Effect(
                Op.Probe,
                Sort.None,
                [node, .. loopVariables.Select(variable => variable.Value)],
                new ProbeTag(Site, string.Join(",", loopVariables.Select(variable => variable.Name)))
            );
        }

        return value;
    }
}
