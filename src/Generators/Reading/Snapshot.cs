using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>
/// What the constructor takes from the user's C#: the values that it copies to the start of the heap, and data expressions.
/// </summary>
internal sealed class Snapshot
{
    // Cell 0 is where a confined load lands.
    private int next = 1;

    public Snapshot(Signature signature, IMethodSymbol method, Shapes shapes)
    {
        string layout = string.Join("\n", signature.Quantities);
        foreach (ModelParameter data in signature.Data)
        {
            ITypeSymbol type = method.Parameters[data.Ordinal].Type;
            Shape shape = shapes.OfData(type)!;

            // A size or a bound cannot be read from a null.
            bool takesNull =
                type.IsReferenceType
                && type.NullableAnnotation == NullableAnnotation.Annotated
                && !Regex.IsMatch(layout, $@"\b{data.Alias}\b");
            Add(takesNull ? shape with { IsNullable = true } : shape, data.Alias, data.Name, isData: true);
        }
    }

    public List<SnapshotItem> Items { get; } = [];

    public List<DataExpression> Expressions { get; } = [];

    /// <summary>The classes whose extension methods the expressions call.</summary>
    public SortedSet<string> ExtensionClasses { get; } = new(StringComparer.Ordinal);

    public SnapshotItem Add(Shape shape, string expression, string name, bool isData = false, Access? access = null)
    {
        if (Items.Find(item => item.Expression == expression) is { } known)
            return known;
        Items.Add(new SnapshotItem(next, shape, expression, name, isData, access));
        next += shape.Cells;
        return Items[^1];
    }

    /// <summary>The expression's number.</summary>
    public int Add(DataExpression expression)
    {
        string text = expression.ToString();
        int number = Expressions.FindIndex(known => known.ToString() == text);
        if (number >= 0)
            return number;
        Expressions.Add(expression);
        return Expressions.Count - 1;
    }

    public override string ToString() => string.Join("\n", [.. Items, .. Expressions, .. (IEnumerable<object>)ExtensionClasses]);
}

/// <summary>A value that the constructor copies into the heap, from a C# expression.</summary>
/// <param name="Cell">Its first cell.</param>
/// <param name="Shape">Its type.</param>
/// <param name="Expression">How the generated code reaches it.</param>
/// <param name="Name">The user's name for it.</param>
/// <param name="IsData">False for a size or a static field.</param>
/// <param name="Access">For a static that generated code may not name: the way into the object that the expression gives.</param>
internal sealed record SnapshotItem(int Cell, Shape Shape, string Expression, string Name, bool IsData, Access? Access);

/// <summary>C# that depends on the data alone, which the constructor runs as it is.</summary>
/// <param name="Statements">They read their arguments from <see cref="Arguments"/>, and kept values from <see cref="Heap"/>.</param>
/// <param name="Results">What they leave, which is copied to new cells of the heap.</param>
internal sealed record DataExpression(List<string> Statements, List<SnapshotItem> Results)
{
    /// <summary>These names cannot clash with the user's, since C# reserves those with two underscores.</summary>
    public const string Heap = "__heap",
        Arguments = "__arguments";

    public override string ToString() => string.Join("\n", [.. Statements, .. (IEnumerable<object>)Results]);
}
