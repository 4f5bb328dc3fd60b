using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <content>The ends of a bounded unknown.</content>
internal sealed partial class ParameterReader
{
    private ModelParameter ReadBounds(IParameterSymbol parameter, ModelParameter read)
    {
        Bound lower = ReadBound(parameter, 0, double.NegativeInfinity),
            upper = ReadBound(parameter, 1, double.PositiveInfinity);
        (double least, double most) = (lower.Constant, upper.Constant);
        bool isOneName = lower with { Constant = 0 } == upper with { Constant = 0 } && (lower.Expression is not null || lower.IsLinked);
        return least < most && !isOneName && (double.IsInfinity(least) || double.IsInfinity(most) || !double.IsInfinity(most - least))
            ? read with
            {
                Lower = lower,
                Upper = upper,
            }
            : throw Refuse(
                parameter,
                Problems.Constraint,
                $"The lower bound of '{parameter.Name}' must be less than its upper bound, and their distance a finite number. "
                    + "Write an open end as double.PositiveInfinity or double.NegativeInfinity."
            );
    }

    private Bound ReadBound(IParameterSymbol parameter, int index, double open)
    {
        AttributeData attribute = Find(parameter, "Bounded")!;
        object? argument = ArgumentOf(attribute, index);
        if (argument is not string)
            return new Bound(argument as double? ?? double.NaN);

        string text = NameIn(attribute, index);
        ProblemException Wrong(string reason) =>
            Refuse(
                parameter,
                Problems.Constraint,
                $"'{text}' cannot bound '{parameter.Name}': {reason}. "
                    + "Write a constant, or name a number in the [Data], or an earlier unknown that is a single double."
            );

        if (ParameterNamed(text) is { } unknown && Find(unknown, "Data") is null)
        {
            string? fault =
                unknown.Ordinal == parameter.Ordinal ? "it is the unknown itself"
                : IsDerived(unknown) ? "it is a derived quantity"
                : unknown.Type.SpecialType != SpecialType.System_Double ? "it is not a single double, nor marked [Data]"
                : unknown.Ordinal > parameter.Ordinal ? "it is declared later"
                : null;
            int place = method.Parameters.Take(unknown.Ordinal).Count(earlier => Find(earlier, "Data") is null);
            return fault is null ? new Bound(open) { Place = place } : throw Wrong(fault);
        }

        DataPath datum = DatumNamed(text.Split('.'), Wrong);
        return datum.Type.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_Double
            ? new Bound(open) { Expression = $"(double){datum.Expression}" }
            : throw Wrong($"its type is '{datum.TypeName}'");
    }
}
