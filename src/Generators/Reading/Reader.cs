using System.Runtime.CompilerServices;
using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>
/// Lowers a method's operations to a routine, by running it on symbolic values and inlining what it calls.
/// It accepts only what it knows; anything else is a diagnostic.
/// </summary>
/// <remarks>This part starts the reading, and keeps it within its limits.</remarks>
internal sealed partial class Reader
{
    private const int MaxNodes = 100_000;
    private const int MaxSteps = 3_000_000;
    private const int MaxStepsInAllAttempts = 10 * MaxSteps;
    private const int MaxNesting = 200;
    private const int MaxQuotedLength = 90;

    private static readonly object Rejected = new();

    private readonly Builder b = new() { IsReading = true };
    private readonly Memory data = new(MemoryKind.Data);
    private readonly Memory input = new(MemoryKind.Input);

    private readonly ReadContext context;
    private readonly Snapshot snapshot;
    private readonly Arrays arrays;

    /// <summary>The current value of each local, parameter and control flag.</summary>
    private Dictionary<object, Datum> variables = [];

    /// <summary>The user's syntax that is being read. Outside the project it stays at the user's call.</summary>
    private SyntaxNode here = null!;
    private bool isInLibrary;

    /// <summary>Whether the code being read is in the user's project, and not in the library or another assembly.</summary>
    private bool isInProject = true;
    private int steps;

    public Reader(ReadContext context, Snapshot snapshot)
    {
        (this.context, this.snapshot) = (context, snapshot);
        arrays = new Arrays(b, context.Layout);
        scope = new Scope(context.Compilation);
        mayRunAsPlainCode = context.UsesMemberWithoutSource;
    }

    private Shapes Shapes => context.Shapes;

    private Site Site
    {
        get
        {
            FileLinePositionSpan span = here.GetLocation().GetLineSpan();
            string file = span.Path[(span.Path.LastIndexOfAny(['/', '\\']) + 1)..];
            return new Site(file, span.StartLinePosition.Line + 1, Excerpt(here));
        }
    }

    /// <summary>
    /// The routine yields the log density, and whether the point is rejected whatever that density is. Problems that show only in the
    /// finished routine are added to the faults.
    /// </summary>
    public Routine Read(Signature signature, Callee model, List<ProblemException> faults)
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
        faults.AddRange(Verify(routine));
        return routine;
    }

    private Datum DataOf(ModelParameter parameter) =>
        FromSnapshot(snapshot.Items.Find(item => item.Expression == parameter.Alias).Shape, parameter.Alias, parameter.Name);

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

    private static string Excerpt(SyntaxNode syntax)
    {
        string text = syntax.SyntaxTree.GetText().ToString(new(syntax.SpanStart, Math.Min(syntax.Span.Length, 4 * MaxQuotedLength)));
        text = string.Join(" ", text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length > MaxQuotedLength ? text[..MaxQuotedLength] + "..." : text;
    }

    private void MoveTo(IOperation operation) => here = isInProject ? operation.Syntax : here;

    private void Step(IOperation operation)
    {
        MoveTo(operation);
        RuntimeHelpers.EnsureSufficientExecutionStack();
        context.Cancellation.ThrowIfCancellationRequested();
        if (b.Clock > MaxNodes || ++steps > MaxSteps || ++context.Steps > MaxStepsInAllAttempts)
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
}
