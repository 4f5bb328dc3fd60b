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
    /// <summary>Stands for all the objects that data expressions have made, which cannot be told apart.</summary>
    private static readonly object AnyObject = new();

    /// <summary>What to give up if the constructor turns out to be unable to run a node.</summary>
    private readonly Dictionary<Node, object> computedFor = [];

    /// <summary>The memories of the arrays that data expressions gave.</summary>
    private readonly List<(Memory Memory, IOperation Expression)> computedMemories = [];

    /// <summary>The variables and memories that an object from a data expression may go on reading, though it has only copies.</summary>
    private readonly List<(object Source, IOperation Expression)> retained = [];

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

    /// <summary>Matches a value against a pattern or a constant that only C# can judge.</summary>
    private Node ComputeMatch(Datum value, ITypeSymbol? type, IOperation pattern)
    {
        ProblemException refusal = Unsupported(
            $"The pattern `{Excerpt(pattern.Syntax)}` on a '{type}'",
            "Apply it only to [Data], or use constant, relational, tuple or property patterns on numbers"
        );
        if (isInLibrary || context.NotComputable.ContainsKey(pattern))
            throw refusal;
        context.Layout.AllowHandles();
        return NodeOf(ReadOr(refusal, () =>
            {
                var text = new ExpressionText(context, scope, pattern);
                var call = new DataCall(pattern);
                // A pattern on a type parameter tests the boxed value, whatever the type argument is.
                call.Statements.Add(
                    $"{(type is ITypeParameterSymbol ? "object" : Reach.Name(scope.Resolve(type)!))} __value = {Pass(call, value, type!)};"
                );
                Declare(call, text);
                List<string> copies = [.. text.Outputs.Select((_, i) => FormattableString.Invariant($"__bound{i}"))];
                call.Statements.AddRange(text.Outputs.Select((output, i) => $"{Reach.Name(output.Type)} {copies[i]} = default;"));
                string assignments = string.Concat(text.Outputs.Select((output, i) => $" {copies[i]} = {output.Name};"));
                call.Statements.Add("bool __matches = false;");
                call.Statements.Add($"if (__value is {text.Code}) {{ __matches = true;{assignments} }}");
                call.Results.Add(("__matches", context.Compilation.GetSpecialType(SpecialType.System_Boolean)));
                call.Results.AddRange(text.Outputs.Select((output, i) => (copies[i], output.Type)));
                List<Datum> results = Run(call);
                for (int i = 0; i < copies.Count; i++)
                    variables[text.Outputs[i].Variable!] = results[i + 1];
                return results[0];
            }));
    }

    /// <summary>Applies C# that the reader writes itself, such as a cast, to one value.</summary>
    private Datum ComputeFrom(Datum value, ITypeSymbol? type, string format, ITypeSymbol result, bool isList = false)
    {
        ProblemException refusal = Unmodelled(
            $"This use of a '{type}' that an unknown decides",
            "choose between numbers, or between arrays of them"
        );
        if (type is null || context.NotComputable.ContainsKey(here))
            throw refusal;
        context.Layout.AllowHandles();
        return ReadOr(refusal, () =>
        {
            var call = new DataCall(here);
            string argument = Pass(call, value, type);
            call.Raise(MayChange(type) && !IsFromData(value) ? ComputeEffect.Reads : ComputeEffect.None);
            call.Statements.Add($"var __result = {string.Format(null, format, argument)};");
            call.Results.Add(("__result", scope.Resolve(result)!));
            return Run(call, isList)[0];
        });
    }

    /// <summary>The elements of a sequence that only C# can enumerate.</summary>
    private View ComputeElements(Datum sequence, ITypeSymbol? type)
    {
        type = scope.Resolve(type);
        INamedTypeSymbol enumerable = context.Compilation.GetSpecialType(SpecialType.System_Collections_Generic_IEnumerable_T);
        INamedTypeSymbol list = enumerable.Construct(Shape.ElementType(type) ?? throw UnsupportedType(type));
        ITypeSymbol own = (sequence as Aggregate)?.BoxedType ?? type!;
        return (View)NotNull(ComputeFrom(sequence, own, "{0}", list, isList: true), list);
    }

    private Datum ConvertHandle(Handle value, ITypeSymbol from, ITypeSymbol to, bool isChecked)
    {
        bool isSame = Same(from, Shape.Underlying(to) ?? to) || Same(from, to);
        if (isSame || context.Compilation.ClassifyCommonConversion(from, to) is { IsImplicit: true, IsReference: true })
            return value;
        return ComputeFrom(value, from, $"{(isChecked ? "checked" : "unchecked")}(({Reach.Name(to)}){{0}})", to);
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

    /// <summary>
    /// An array that a data expression gave lies among the data, so the body has to change a copy. A list that an object also holds must
    /// instead stay in C#.
    /// </summary>
    private void CopyIfComputed(View view)
    {
        int known = context.Copied.Count;
        context.Copied.UnionWith(
            computedMemories
                .Where(result => result.Memory.Root == view.Memory.Root && IsFresh(result.Expression))
                .Select(result => result.Expression)
        );
        bool isListOfAnObject = computedMemories.Exists(result => result.Memory.Root == view.Memory.Root);
        if (context.Copied.Count > known || (isListOfAnObject && Shapes.KeepListsWhole()))
            throw new ReadAgainException();
    }

    /// <summary>Whether nothing else can hold what an expression gives, so that a copy is as good.</summary>
    private static bool IsFresh(IOperation expression) =>
        expression is IObjectCreationOperation or IArrayCreationOperation or ICollectionExpressionOperation
        || expression
            is IInvocationOperation
            {
                TargetMethod.Name: "ToArray" or "ToList" or "Clone" or "Split" or "ConvertAll" or "FindAll" or "GetRange"
            };

    /// <summary>A list that an object may keep, as a dictionary of groups does, is made and filled in C# too.</summary>
    private void HandOver(LocalList list)
    {
        IOperation creation = list.Key.Creation;
        if (!MayStillBeComputed(creation) || context.Computed.ContainsKey(creation))
            return;
        context.Computed[creation] = NotDifferentiable("System.Collections.Generic.List");
        Shapes.KeepListsWhole();
        throw new ReadAgainException();
    }

    private void Retain(IOperation expression, ExpressionText text, List<Datum> inputs)
    {
        if (
            expression is IInvocationOperation { TargetMethod: var method }
            && IsLinq(method)
            && method.Name.StartsWith("To", StringComparison.Ordinal)
        )
            return;
        retained.AddRange(
            text.Inputs.Where(part => part.IsCaptured)
                .Select(part => Variable(part.Variable!).Key)
                .OfType<object>()
                .Select(key => (key, expression))
        );
        retained.AddRange(inputs.Select(AsView).OfType<View>().Select(view => ((object)view.Memory, expression)));
    }

    /// <summary>An array that an object gives out is copied at once, and is stale if that object is then changed.</summary>
    private void RetainObjects(IOperation expression, ExpressionText text, List<Datum> inputs)
    {
        foreach ((ExpressionPart part, Datum value) in text.Inputs.Zip(inputs, (part, value) => (part, value)))
        {
            if (value is Handle && MayChange(part.Type) && !IsFromData(value))
                retained.Add((AnyObject, expression));
            if (
                Shape.SpanElement(expression.Type) is not null
                && value is Handle or Aggregate
                && part.Type is { IsValueType: true, IsReadOnly: false }
            )
                throw new NotComputableException(here.GetLocation(), $"it gives a span over a '{part.Type}' that may change");
        }
    }

    private void RefuseIfRetained(object changed)
    {
        foreach ((object source, IOperation expression) in retained)
        {
            if (source is Memory memory ? memory.Root == (changed as Memory)?.Root : source.Equals(changed))
            {
                context.NotComputable[expression] = "what it reads changes while its result is still in use";
                throw new ReadAgainException();
            }
        }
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

    /// <summary>A data expression that is being put together.</summary>
    /// <param name="Key">What is marked as not computable if it fails.</param>
    private sealed record DataCall(object Key)
    {
        public List<string> Statements { get; } = [];

        public List<Node> Arguments { get; } = [];

        /// <summary>The locals that the statements leave.</summary>
        public List<(string Name, ITypeSymbol Type)> Results { get; } = [];

        /// <summary>What copies changed arrays back.</summary>
        public List<Action> Afterwards { get; } = [];

        public ComputeEffect Effect { get; private set; }

        public void Raise(ComputeEffect effect) => Effect = effect > Effect ? effect : Effect;
    }
}
