using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>
/// Data expressions. An expression that cannot be compiled is read again as ordinary C# for the constructor to run. If it needs an
/// unknown, the one around it is tried, and so on outward. Only when none serves is the first problem reported.
/// </content>
internal sealed partial class Reader
{
    /// <summary>What to give up if the constructor turns out to be unable to run a node.</summary>
    private readonly Dictionary<Node, object> computedFor = [];

    /// <summary>False inside an expression that is read only for its assignments.</summary>
    private bool computes = true;

    private bool HasStrings => context.Layout.HoldsHandles && !isInLibrary;

    private bool IsComputed(IOperation operation) =>
        context.Computed.Count > 0 && context.Computed.ContainsKey(operation) && !context.NotComputable.ContainsKey(operation);

    private bool MayStillBeComputed(IOperation operation) =>
        computes && !isInLibrary && !context.NotComputable.ContainsKey(operation) && ExpressionText.CanStandAlone(operation);

    /// <summary>An exception filter that says whether to read the method again, with this expression treated the other way.</summary>
    private bool Reconsider(IOperation operation, ProblemException fault)
    {
        bool mayHelp = fault.Is(Problems.NoSource) || fault.Is(Problems.Unsupported) || fault.Is(Problems.Recursion);
        if (IsComputed(operation) && !fault.IsConsequence)
        {
            context.NotComputable[operation] = fault.Is(Problems.SharedState)
                ? "it may change the data or read what changes. To change an array, copy it first"
                : (fault as NotComputableException)?.Reason;
            return true;
        }

        // The filter runs before the calls inside have returned, so the reader's state is still that of the fault.
        if (!mayHelp || fault.IsConsequence || !computes || context.Sources.IsEmbedded(operation.Syntax))
            return false;
        if (context.NotComputable.TryGetValue(operation, out string? reason))
        {
            fault.Explain(reason);
            return false;
        }

        if (ExpressionText.CanStandAlone(operation))
            context.Computed[operation] = fault;
        else
            context.NotComputable[operation] = null;
        return true;
    }

    private Datum Compute(IOperation operation)
    {
        context.Layout.AllowHandles();
        mayRunAsPlainCode |= context.Computed[operation].Is(Problems.NoSource);
        ITypeSymbol? type = scope.Resolve(operation.Type);
        bool isUsed = operation.Parent is not IExpressionStatementOperation && type is { SpecialType: not SpecialType.System_Void };
        var text = new ExpressionText(context, scope, operation);
        var call = new DataCall(operation);
        List<Datum> inputs = Declare(call, text);
        string declared = type is not null && context.Parameters.CanName(type) ? Reach.Name(type) : "var";
        call.Statements.Add(
            type is null or { SpecialType: SpecialType.System_Void } ? $"{text.Code};" : $"{declared} __result = {text.Checked};"
        );
        Step(operation);

        bool makesObject = isUsed && ResultShape(type!) is HandleShape or RecordShape && MayChange(type!);
        call.Raise(makesObject || !isUsed ? ComputeEffect.Reads : ComputeEffect.None);
        if (isUsed)
            call.Results.Add(("__result", type!));
        call.Results.AddRange(text.Outputs.Select(output => (output.Name, output.Type)));
        if (call.Effect == ComputeEffect.Writes)
            inputs.OfType<LocalList>().ToList().ForEach(HandOver);
        List<Datum> results = Run(call);
        foreach ((ExpressionPart output, Datum value) in text.Outputs.Zip(results.Skip(isUsed ? 1 : 0), (output, value) => (output, value)))
            Variable(output.Variable!).Set(value);
        call.Afterwards.ForEach(action => action());
        if (makesObject || call.Effect == ComputeEffect.Writes)
            Retain(operation, text, inputs);
        if (isUsed && results[0] is View or Aggregate && !IsFresh(operation))
            RetainObjects(operation, text, inputs);
        if (!isUsed)
            return Datum.Nothing;
        return results[0] is View view && context.Copied.Contains(operation)
            ? AsCollection(operation, Noted(arrays.Clone(view, Site)) with { IsNull = view.IsNull })
            : results[0];
    }

    /// <summary>A lazy sequence stays a handle, since more operators may follow before it is enumerated.</summary>
    private Shape ResultShape(ITypeSymbol type, bool isList = false) =>
        (Shape.IsEnumerable(type) && !isList ? Shapes.Handle(type) : null)
        ?? Shapes.OfResult(type)?.WithNulls()
        ?? throw new NotComputableException(here.GetLocation(), $"the model's class cannot name its type, '{type}'");

    private List<Datum> Run(DataCall call, bool isList = false)
    {
        var results = new List<SnapshotItem>();
        foreach ((string name, ITypeSymbol type) in call.Results)
            results.Add(
                new SnapshotItem(results.Sum(result => result.Shape.Cells), ResultShape(type, isList), name, "result", IsData: false, null)
            );
        var tag = new ComputeTag(snapshot.Add(new DataExpression(call.Statements, results)), call.Effect, Site);
        if (call.Arguments.Exists(argument => argument.IsVarying && argument.Op != Op.Result && argument.Op != Op.Carried))
            throw new NotComputableException(here.GetLocation(), null);

        if (call.Effect == ComputeEffect.Writes)
            RefuseIfRetained(AnyObject);
        Node address = b.Effect(Op.Compute, Sort.Address, [.. call.Arguments], tag);
        computedFor[address] = call.Key;
        var memory = new Memory(MemoryKind.Data);
        if (call.Key is IOperation expression)
            computedMemories.Add((memory, expression));
        return results.ConvertAll(result => arrays.Load(memory, b.Add(address, b.Int(result.Cell)), result.Shape, null));
    }

    /// <summary>Gives up the expressions that need an unknown after all, and says whether an unknown guards any of the others.</summary>
    private bool VerifyDataExpressions(Routine routine)
    {
        if (computedFor.Count == 0)
            return false;
        var foresight = new Foresight(routine);
        List<Node> expressions = routine.Top.Descendants().FindAll(node => node.Op == Op.Compute);
        foreach (Node node in expressions)
        {
            bool isKnown = foresight.Knows(node);
            if (isKnown && (((ComputeTag)node.Tag!).Effect != ComputeEffect.Writes || foresight.IsCertain(node)))
                continue;
            context.NotComputable[computedFor[node]] = isKnown ? "an unknown decides whether it runs, and it may change an object" : null;
            throw new ReadAgainException();
        }

        return !expressions.TrueForAll(foresight.IsCertain);
    }
}
