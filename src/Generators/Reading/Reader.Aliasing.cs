using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>
/// Data expressions take and give copies of arrays, where C# would share them. This part notices when the difference could show, and
/// then has the method read again in another way.
/// </content>
internal sealed partial class Reader
{
    /// <summary>Stands for all the objects that data expressions have made, which cannot be told apart.</summary>
    private static readonly object AnyObject = new();

    /// <summary>The memories of the arrays that data expressions gave.</summary>
    private readonly List<(Memory Memory, IOperation Expression)> computedMemories = [];

    /// <summary>The variables and memories that an object from a data expression may go on reading, though it has only copies.</summary>
    private readonly List<(object Source, IOperation Expression)> retained = [];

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
        || (expression as IInvocationOperation)?.TargetMethod.Name
            is "ToArray"
                or "ToList"
                or "Clone"
                or "Split"
                or "ConvertAll"
                or "FindAll";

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
}
