using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>
/// Null, which is held as an empty array or a record of zeros. A pattern could tell the difference, so a model that both makes a
/// null of some type and matches that type against a pattern is not compiled.
/// </content>
internal sealed partial class Reader
{
    private readonly HashSet<string> nullShapes = [];
    private readonly Dictionary<string, SyntaxNode> nullTests = [];

    private Datum DefaultOf(ITypeSymbol? type)
    {
        Shape shape = ShapeOf(type);
        NoteNulls(shape);
        return arrays.Default(shape);
    }

    /// <summary>A null object has no members to read, until a branch joins it with one that has.</summary>
    private Datum Null(ITypeSymbol? type)
    {
        Shape? shape = Shape.Of(type);
        NoteNulls(shape);
        return shape is ArrayShape ? arrays.Default(shape) : Datum.Nothing;
    }

    /// <summary>Notes the references in a shape's default value.</summary>
    private void NoteNulls(Shape? shape)
    {
        if (shape is ArrayShape { IsSpan: false } or RecordShape { IsClass: true })
            nullShapes.Add(shape.ToString());
        else if (shape is RecordShape record)
            record.Members.ForEach(member => NoteNulls(member.Shape));
    }

    private void NoteNullTest(IPatternOperation pattern, Datum value)
    {
        ITypeSymbol? type = scope.Resolve(pattern.InputType);
        if (type is not { IsReferenceType: true } || pattern is IDeclarationPatternOperation { MatchesNull: true })
            return;

        if (Shape.Of(type) is { } shape && value != Datum.Nothing)
            nullTests[shape.ToString()] = here;
        else
            throw NullTest();
    }

    private void VerifyNullTests()
    {
        if (nullTests.FirstOrDefault(test => nullShapes.Contains(test.Key)).Value is not { } where)
            return;

        here = where;
        throw NullTest();
    }

    private ProblemException NullTest() =>
        Unmodelled("A pattern on a value that may be null", "keep a bool that says whether there is a value");
}
