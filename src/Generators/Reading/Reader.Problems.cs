using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Refusals, and reading on past one so that every problem of a model is reported.</content>
internal sealed partial class Reader
{
    /// <summary>The values that stand in for random draws.</summary>
    public List<(Node Value, IOperation Culprit)> Draws { get; } = [];

    /// <summary>Reads code that the plain method can still run if it is refused.</summary>
    private static Datum ReadOr(ProblemException unmodelled, Func<Datum> read)
    {
        try
        {
            return read();
        }
        catch (ProblemException)
        {
            throw unmodelled;
        }
    }

    private ProblemException Refuse(DiagnosticDescriptor descriptor, string message) =>
        new(here.GetLocation(), descriptor, isInProject || isInLibrary ? message : $"In '{calls[^1].Method.ToDisplayString()}': {message}")
        {
            AllowsPlainCode = mayRunAsPlainCode || descriptor.Id == Problems.NoSource.Id || descriptor.Id == Problems.RandomDraw.Id,
        };

    private ProblemException Unsupported(string what, string instead) =>
        Refuse(Problems.Unsupported, $"{what} cannot be compiled in a model. {instead}.");

    private ProblemException HasErrors() => Unsupported("Code that has errors of its own", "Fix those first");

    private ProblemException UnsupportedType(ITypeSymbol? type) =>
        type?.TypeKind == TypeKind.Error
            ? HasErrors()
            : Unsupported(
                $"The '{type}' in `{Excerpt(here)}`",
                "Use double, float, int or bool for what depends on an unknown, or arrays, lists, tuples and records of them"
            );

    /// <summary>Valid C# whose meaning the reader does not reproduce. The plain method is called instead.</summary>
    private ProblemException Unmodelled(string what, string instead) =>
        Refuse(
            Problems.NoSource,
            $"{what} cannot be compiled, so the model runs one lane at a time and has no gradient. To get both back, {instead}."
        );

    private ProblemException NoSource(ISymbol symbol)
    {
        // The parameters of a generic method would fill the message.
        string name = symbol is IMethodSymbol { IsGenericMethod: true }
            ? $"{symbol.ContainingType}.{symbol.Name}"
            : symbol.ToDisplayString(SymbolDisplayFormat.CSharpErrorMessageFormat);
        if (symbol is not ITypeSymbol && (symbol.IsVirtual || symbol.IsAbstract || symbol.IsOverride))
            return Unmodelled($"'{name}', which may be overridden,", "call a method that is static or sealed, or switch on an enum");
        bool isTheirs = !Sources.IsLibrary(symbol) && !name.StartsWith("System.", StringComparison.Ordinal);
        return isTheirs && symbol.DeclaringSyntaxReferences.IsEmpty ? NoSource(name) : NotDifferentiable(name);
    }

    private ProblemException NoSource(string name) =>
        Refuse(
            Problems.NoSource,
            $"The source of '{name}' is not available, so the model runs one lane at a time and has no gradient. To get both back, "
                + "write it in this project, have its author mark it [Differentiable], or use it only on [Data]."
        );

    private ProblemException NotDifferentiable(string name) =>
        Unmodelled($"This use of '{name}'", "write it out in this project, or apply it only to what the data alone decide");

    private ProblemException Consequence() => new(here.GetLocation(), Problems.Unsupported, "") { IsConsequence = true };

    /// <summary>An exception filter that notes where to resume, and lets the exception pass.</summary>
    private bool Blame(IOperation operation, ProblemException fault)
    {
        bool canBePassedOver =
            operation.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.StatementSyntax
                ? operation is not IBlockOperation
                : Shape.OfScalar(operation.Type) is not null;
        bool hasFailed = context.Faulty.TryGetValue(operation, out List<ProblemException>? earlier) && earlier.Count > 1;
        if (canBePassedOver && isInProject && !hasFailed && context.Sources.IsUsers(operation.Syntax))
            fault.Culprit ??= operation;
        return false;
    }

    /// <summary>Stands in for a number or a statement that has a problem, and reads what it can of its parts.</summary>
    private Datum PassOver(IOperation operation, List<ProblemException> faults)
    {
        bool isDraw = faults[0].Is(Problems.RandomDraw);
        Node Number(Sort sort)
        {
            Node value = b.Pure(Op.Call, sort, [], new ScalarFunction("Faulty" + b.Clock, ""));
            if (isDraw)
                Draws.Add((value, operation));
            return value;
        }

        Datum StandIn(ITypeSymbol? type) =>
            Shapes.Of(type) switch
            {
                ScalarShape scalar => new Scalar(Number(scalar.Sort)),
                ArrayShape { Element: ScalarShape element, Rank: 1 } when isDraw => Filled(
                    arrays.New(element, Number(Sort.Int), null, Site)
                ),
                _ => Datum.Faulty,
            };

        View Filled(View view)
        {
            arrays.Fill(view, _ => new Scalar(Number(((ScalarShape)view.Element).Sort)), Site);
            return view;
        }

        foreach (ILocalSymbol local in operation.DescendantsAndSelf().Select(Declarations.LocalOf).OfType<ILocalSymbol>())
            variables[local] = StandIn(local.Type);
        IOperation call = (operation as IExpressionStatementOperation)?.Operation ?? operation;
        IEnumerable<IArgumentOperation> arguments =
            faults.Count == 1 && call is IInvocationOperation invocation ? invocation.Arguments : [];
        foreach (IArgumentOperation argument in arguments.Where(argument => argument.Parameter!.RefKind == RefKind.None))
        {
            bool isRead = Shapes.Of(WithoutConversions(argument.Value)!.Type) is ScalarShape or ArrayShape;
            if (
                isRead
                && Evaluate(WithoutConversions(argument.Value)!) is View { Memory.Kind: MemoryKind.Scratch, Element: ScalarShape } view
                && isDraw
            )
                Filled(view);
        }

        if (faults.Count == 1 && operation is ITryOperation attempt)
            ReadStatement(attempt.Body);
        if (operation is IReturnOperation)
        {
            variables[calls[^1]] = StandIn(calls[^1].Method.ReturnType);
            JumpOutOf(kind => kind == ConstructKind.Function);
        }

        return StandIn(operation.Type);
    }
}
