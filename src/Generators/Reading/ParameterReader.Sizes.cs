using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using static System.FormattableString;

namespace FastSampling.Generators.Reading;

/// <content>Sizes, and the numbers of values of discrete unknowns.</content>
internal sealed partial class ParameterReader
{
    /// <summary>The run-time limit on a model's quantities.</summary>
    private const int MaxCount = 10_000_000;

    private static string SizeExample(bool ofMatrix) =>
        ofMatrix ? "[Size(3, 4)] or [Size(nameof(rows), nameof(columns))]" : "[Size(3)] or [Size(nameof(data))]";

    private static int Setting(AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(pair => pair.Key == name).Value.Value as int? ?? 0;

    /// <summary>Whether it is a whole number of which every value fits an int.</summary>
    private static bool IsSmallInteger(ITypeSymbol type) =>
        ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type).SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_Int32;

    private static bool IsArrayOrSpan(ITypeSymbol type) => type is IArrayTypeSymbol || Shape.SpanElement(type) is not null;

    private static bool Implements(ITypeSymbol type, SpecialType generic) =>
        type.AllInterfaces.Prepend(type).Any(one => one.OriginalDefinition.SpecialType == generic);

    /// <summary>An element is found by casting a value to int, so the values must be the indices.</summary>
    private static Count CountOfEnum(ITypeSymbol type, Func<string, ProblemException> refuse)
    {
        List<(string Name, decimal Value)> levels =
        [
            .. type.GetMembers()
                .OfType<IFieldSymbol>()
                .Where(field => field.HasConstantValue)
                .GroupBy(
                    field => Convert.ToDecimal(field.ConstantValue, CultureInfo.InvariantCulture),
                    (value, same) => (same.First().Name, value)
                )
                .OrderBy(level => level.value),
        ];
        for (int index = 0; index < levels.Count; index++)
        {
            if (levels[index].Value != index)
                throw refuse(
                    Invariant($"its values must count up from 0 to serve as indices, but '{levels[index].Name}' is {levels[index].Value}, ")
                        + Invariant($"not {index}. Renumber them, or pass Factor.Of(values) as [Data] and name that")
                );
        }

        string labels = string.Join(", ", levels.Select(level => SymbolDisplay.FormatLiteral(level.Name, true)));
        return new Count(levels.Count, null) { Levels = $"new string[] {{ {labels} }}" };
    }

    private ModelParameter ReadSize(IParameterSymbol parameter, ModelParameter read)
    {
        string name = parameter.Name;
        AttributeData? size = Find(parameter, "Size");
        ProblemException Wrong(string message) => Refuse(parameter, Problems.Size, message);
        if (read.Container == Container.None)
        {
            if (size is not null)
                throw Wrong($"'{name}' is a single value. Remove its [Size], or make it an array or a span.");
            return read.Role is Role.Real or Role.Discrete or Role.Derived
                ? read
                : throw Refuse(
                    parameter,
                    Problems.Constraint,
                    $"[{read.Role}] needs several values. "
                        + $"Make '{name}' a {(read.IsSquare ? "double[,]" : "double[]")} or a ReadOnlySpan<double> with a [Size]."
                );
        }

        bool needsColumns = read.Container == Container.Matrix && !read.IsSquare;
        if (size is null)
            throw Wrong(
                $"Give '{name}' a size with {SizeExample(needsColumns)}{(read.IsOut ? "" : ", or mark it [Data] if it is observed")}."
            );

        bool hasColumns = size.ConstructorArguments.Length == 2;
        if (needsColumns && !hasColumns)
            throw Wrong($"'{name}' is a matrix, so its [Size] needs rows and columns, as in {SizeExample(ofMatrix: true)}.");
        if (!hasColumns && (Setting(size, "ColumnAxis") != 0 || Setting(size, "ColumnOffset") != 0))
            throw Wrong($"The [Size] of '{name}' has no second size for ColumnAxis or ColumnOffset to apply to. Use Axis or Offset.");

        int leastInRow = read.Role switch
        {
            Role.UnitVector => 2,
            Role.Simplex or Role.SumToZero or Role.CholeskyCorrelation or Role.Covariance => 1,
            _ => 0,
        };
        Count first = ReadCount(parameter, size, 0, hasColumns && !read.IsSquare ? 0 : leastInRow);
        Count? columns =
            hasColumns ? ReadCount(parameter, size, 1, leastInRow)
            : read.IsSquare ? first
            : null;
        if (read.IsSquare && (columns!.Constant, columns.Expression) != (first.Constant, first.Expression))
            throw Wrong($"'{name}' is [{read.Role}], so it is square. Give it one size, for both its rows and its columns.");
        if (first.Expression is null && columns is { Expression: null } && (long)first.Constant * columns.Constant > MaxCount)
            throw Wrong(
                Invariant($"'{name}' would have {(long)first.Constant * columns.Constant:N0} elements. The limit is {MaxCount:N0}.")
            );
        return read with { Size = first, Columns = columns };
    }

    private Count ReadCount(IParameterSymbol parameter, AttributeData attribute, int index, int least)
    {
        string prefix = index == 0 ? "" : "Column";
        int offset = Setting(attribute, prefix + "Offset");
        Count count = CountBeforeOffset(parameter, attribute, index, Setting(attribute, prefix + "Axis"));
        if (count.Expression is not null)
        {
            string words = $"the count of '{NameIn(attribute, index)}'" + (offset == 0 ? "" : Invariant($" with the offset {offset}"));
            return count with
            {
                Expression = offset == 0 ? count.Expression : Invariant($"unchecked({count.Expression} + {offset})"),
                Words = words,
            };
        }

        long constant = (long)count.Constant + offset;
        return constant >= least && constant <= MaxCount
            ? count with
            {
                Constant = (int)constant,
                Words = Invariant($"{constant}"),
            }
            : throw Refuse(
                parameter,
                Problems.Size,
                Invariant($"The number given for '{parameter.Name}' must be from {least} to {MaxCount:N0}, but it is {constant:N0}.")
            );
    }

    private Count CountBeforeOffset(IParameterSymbol parameter, AttributeData attribute, int index, int axis)
    {
        object? argument = ArgumentOf(attribute, index);
        if (argument is int constant)
            return new Count(constant, null);
        if (argument is not (string or ITypeSymbol))
            throw Refuse(parameter, Problems.Size, $"A size of '{parameter.Name}' must be an int, a name or the type of an enum.");

        string text = (argument as ITypeSymbol)?.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat) ?? NameIn(attribute, index);
        ProblemException Wrong(string reason) => Refuse(parameter, Problems.Size, $"'{text}' cannot size '{parameter.Name}': {reason}.");
        ProblemException NoCount(string reason) =>
            Wrong($"{reason}. Name an enum, or a [Data] parameter that is an int, a collection or a Factor, or such a member of one");

        // A type's name has stood for the only datum of that type since release 0.1.0, in which arrays could not be sized.
        ITypeSymbol? type = argument as ITypeSymbol ?? EnumNamed(text, attribute);
        if (argument is string && type is not null && OnlyDatumOfType(text) is { } only)
        {
            if (parameter.Type is IArrayTypeSymbol)
                throw Wrong($"it could mean the enum or '{only.Name}'. Write typeof({text}) or nameof({only.Name})");
            type = null;
        }

        Count? count;
        if (type is not null)
        {
            count = type.TypeKind == TypeKind.Enum ? CountOfEnum(type, Wrong) : throw NoCount("that type is not an enum");
            count = axis == 0 ? count : null;
        }
        else
        {
            DataPath datum = DatumNamed(text.Split('.'), NoCount);
            if (CountOf(datum, 0) is null)
                throw NoCount($"its type is '{datum.TypeName}'");
            count = CountOf(datum, axis);
        }

        string setting = index == 0 ? "Axis" : "ColumnAxis";
        return count ?? throw Wrong(axis == 1 ? $"{setting} = 1 needs a matrix or a list of rows" : $"{setting} must be 0 or 1");
    }

    private Count? CountOf(DataPath datum, int axis)
    {
        // These members only spell out what their owner means as a size.
        if (datum.Owner is { } owner)
        {
            bool isLength = datum.Member == "Length" && IsArrayOrSpan(owner.Type);
            if (isLength || (datum.Member is "LevelCount" or "Levels" && IsOurs(owner.Type, "Factor")))
                datum = owner;
        }

        (string value, ITypeSymbol type) = (datum.Expression, datum.Type);
        if (IsOurs(type, "Factor"))
            return axis == 0 ? new Count(0, value + ".LevelCount") { Levels = value + ".Levels" } : null;

        string? expression = (type, axis) switch
        {
            (IArrayTypeSymbol { Rank: 2 }, 0 or 1) => Invariant($"{value}.GetLength({axis})"),
            (_, 0) => IsSmallInteger(type) ? $"(int){value}" : LengthOf(value, type),
            (_, 1) => LengthOfFirstRow(value, type),
            _ => null,
        };
        return expression is null ? null : new Count(0, expression);
    }

    /// <summary>The count of a collection, by a property if it has one, since enumerating it would allocate.</summary>
    private string? LengthOf(string value, ITypeSymbol type)
    {
        if (IsArrayOrSpan(type))
            return type is IArrayTypeSymbol { Rank: > 1 } ? null : value + ".Length";
        if (type.SpecialType == SpecialType.System_String || Shape.ElementType(type) is null)
            return null;

        string? property = Array.Find(["Count", "Length"], name => MemberType(type, name)?.SpecialType == SpecialType.System_Int32);
        return property is null ? $"global::System.Linq.Enumerable.Count({value})" : $"{value}.{property}";
    }

    private string? LengthOfFirstRow(string value, ITypeSymbol type)
    {
        ITypeSymbol? row = Shape.ElementType(type);
        bool hasIndexer =
            IsArrayOrSpan(type)
            || Implements(type, SpecialType.System_Collections_Generic_IList_T)
            || Implements(type, SpecialType.System_Collections_Generic_IReadOnlyList_T);
        string first = hasIndexer ? value + "[0]" : $"global::System.Linq.Enumerable.First({value})";
        return row is not null && LengthOf(first, row) is { } length ? $"({LengthOf(value, type)} == 0 ? 0 : {length})" : null;
    }
}
