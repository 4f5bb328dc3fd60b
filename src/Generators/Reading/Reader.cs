using System.Runtime.CompilerServices;
using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>
/// Lowers a method's operations to a routine, by running it on symbolic values and inlining what it calls.
/// It accepts only what it knows; anything else is a diagnostic.
/// </summary>
/// <remarks>This part starts the reading and checks the finished routine.</remarks>
internal sealed partial class Reader
{
    private const int MaxNodes = 100_000;
    private const int MaxSteps = 3_000_000;
    private const int MaxNesting = 200;
    private const int MaxQuotedLength = 90;

    private static readonly object Rejected = new();

    private readonly Builder b = new() { IsReading = true };
    private readonly Memory data = new(MemoryKind.Data);
    private readonly Memory input = new(MemoryKind.Input);
    private readonly Dictionary<Node, SyntaxNode> origins = [];
    private readonly ReadContext context;
    private readonly Snapshot snapshot;
    private readonly Arrays arrays;

    /// <summary>The current value of each local, parameter and control flag.</summary>
    private Dictionary<object, Datum> variables = [];

    /// <summary>The user's syntax that is being read. Inside the library it stays at the user's call.</summary>
    private SyntaxNode here = null!;
    private bool isInLibrary;

    public Reader(ReadContext context, Snapshot snapshot)
    {
        (this.context, this.snapshot) = (context, snapshot);
        arrays = new Arrays(b, context.Layout);
        scope = new Scope(context.Compilation);
    }

    private Site Site
    {
        get
        {
            FileLinePositionSpan span = here.GetLocation().GetLineSpan();
            string text = here.SyntaxTree.GetText().ToString(new(here.SpanStart, Math.Min(here.Span.Length, 4 * MaxQuotedLength)));
            text = string.Join(" ", text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
            string file = span.Path[(span.Path.LastIndexOfAny(['/', '\\']) + 1)..];
            return new Site(file, span.StartLinePosition.Line + 1, text.Length > MaxQuotedLength ? text[..MaxQuotedLength] + "..." : text);
        }
    }

    /// <summary>The routine yields the log density, and whether the point is rejected whatever that density is.</summary>
    public Routine Read(Signature signature, Callee model)
    {
        try
        {
            return ReadModel(signature, model);
        }
        catch (ProblemException refusal) when (mayRunAsPlainCode && refusal.Problem.Descriptor.Id != Problems.NoSource.Id)
        {
            throw Refuse(Problems.NoSource, refusal.Problem.Message + " Until then the model runs one lane at a time and has no gradient.");
        }
    }

    private Routine ReadModel(Signature signature, Callee model)
    {
        here = model.Body.Syntax;
        variables[Rejected] = new Scalar(b.Bool(false));
        var outputs = new List<Action<Node>>();
        Node density = ((Scalar)Inline(model, scope, null, BindParameters(signature, outputs))).Node;
        VerifyCasts();
        VerifyComputedProperties();
        if (writtenMemories.Any(arrays.HoldsSharedRows))
            context.Layout.AllowSharing();
        outputs.ForEach(write => write(density));
        Routine routine = b.Finish(density, ((Scalar)variables[Rejected]).Node);
        Verify(routine);
        return routine;
    }

    private Datum DataOf(ModelParameter parameter) => FromSnapshot(parameter.Shape!, parameter.Alias, parameter.Name);

    private Datum FromSnapshot(Shape shape, string expression, string name, Access? access = null)
    {
        SnapshotItem item = snapshot.Add(shape, expression, name, access: access);
        return arrays.Load(
            data,
            b.Constant(Sort.Address, item.Cell),
            shape,
            $"'{name}'",
            atTop: true,
            mayHoldNulls: access is { AllowsNullArrays: true }
        );
    }

    /// <summary>Refuses what could not be told before it was known which values differ between lanes.</summary>
    private void Verify(Routine routine)
    {
        var live = new Liveness(routine, node => Liveness.HasEffect(node) && node.Op != Op.Probe);
        foreach (Node node in routine.Top.Descendants().Where(live.IsLive))
        {
            bool mayBeGuarded = node is Loop loop ? loop.Control > Level.Fixed : node.Op is Op.Check or Op.Fail && node.Level > Level.Fixed;
            if (mayBeGuarded && !routine.Top.Yields[1].Is(0))
            {
                context.MasksRejections = true;
                context.Changed.Clear();
                throw new ReadAgainException();
            }

            here = origins.TryGetValue(node, out SyntaxNode? origin) ? origin : here;
            if (node.Op == Op.Allocate && node.Args[0].IsVarying)
                throw Refuse(
                    Problems.VaryingSize,
                    "This array's size depends on an unknown. Size it by the data, for the most it can need, and use a slice of it."
                );
            if (
                node
                    .Args.Append(node)
                    .Any(value => value.Sort == Sort.Long && (value.IsVarying || (value.Op == Op.Load && value.Memory.Level > Level.Fixed)))
            )
                throw Unsupported("A long that depends on an unknown", "Use an int or a double");
            if (
                node is { Tag: ScalarFunction function, IsActive: true }
                && node.Args.Any(arg => arg.IsActive)
                && !Differentiation.Derivatives.Knows(function)
            )
                throw NoSource(function.Name);
        }
    }

    private void Step(IOperation operation)
    {
        if (!isInLibrary)
            here = operation.Syntax;
        RuntimeHelpers.EnsureSufficientExecutionStack();
        context.Cancellation.ThrowIfCancellationRequested();
        if (b.Clock > MaxNodes || ++context.Steps > MaxSteps)
            throw Refuse(
                Problems.TooLarge,
                "With its helpers inlined, the model has more than 100,000 operations. Write repeated terms as a loop."
            );
        if (b.Current.Depth > MaxNesting)
            throw Refuse(
                Problems.TooLarge,
                "Branches, early exits and loops are nested more than 200 deep here. Look the cases up in an array instead."
            );
    }

    /// <summary>Remembers where a value came from, for <see cref="Verify"/>.</summary>
    private T Noted<T>(T value)
        where T : Datum
    {
        foreach (Node node in value.Nodes)
        {
            if ((node.Op is Op.Allocate or Op.Call || node.Sort == Sort.Long) && !origins.ContainsKey(node))
                origins[node] = here;
        }

        return value;
    }

    private ProblemException Refuse(DiagnosticDescriptor descriptor, string message) => new(here.GetLocation(), descriptor, message);

    private ProblemException Unsupported(string what, string instead) =>
        Refuse(Problems.Unsupported, $"{what} cannot be compiled in a model. {instead}.");

    /// <summary>Valid C# whose meaning the reader does not reproduce. The plain method is called instead.</summary>
    private ProblemException Unmodelled(string what, string instead) =>
        Refuse(
            Problems.NoSource,
            $"{what} cannot be compiled, so the model runs one lane at a time and has no gradient. To get both back, {instead}."
        );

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

    private ProblemException NoSource(string name) =>
        Refuse(
            Problems.NoSource,
            $"The source of '{name}' is not available, so the model runs one lane at a time and has no gradient. "
                + "To get both back, write that function in this project, or pass its result in as [Data]."
        );
}
