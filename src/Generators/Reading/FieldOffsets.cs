using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>Finds the fields that share bytes in a type with an explicit layout.</summary>
internal static class FieldOffsets
{
    public static bool MayOverlap(ISymbol member)
    {
        List<IFieldSymbol> fields = [.. member.ContainingType.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic)];
        if (fields.Find(field => Shape.MemberName(field) == Shape.StorageName(member)) is not { } own)
            return true;

        (long start, long end) = Extent(own);
        fields.Remove(own);
        return fields.Select(Extent).Any(other => other.Start < end && start < other.End);
    }

    /// <summary>The bytes that a field may occupy.</summary>
    private static (long Start, long End) Extent(IFieldSymbol field)
    {
        if (Attributes.Named(field, "FieldOffset").FirstOrDefault()?.ConstructorArguments is not [{ Value: int offset }])
            return (0, long.MaxValue);

        long size = Shape.OfScalar(field.Type) switch
        {
            { Sort: Sort.Bool } => sizeof(bool),
            { Sort: Sort.Int } or { IsSingle: true } => sizeof(int),
            null when field.Type.IsValueType => int.MaxValue,
            _ => sizeof(long),
        };
        return (offset, offset + size);
    }
}
