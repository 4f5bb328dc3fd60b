using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>Patterns and switches, which become chains of branches.</content>
internal sealed partial class Reader
{
    private void ReadSwitch(ISwitchOperation choice)
    {
        Datum value = Evaluate(choice.Value);
        static bool IsDefault(ISwitchCaseOperation section) => section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default);
        ISwitchCaseOperation? fallback = choice.Cases.FirstOrDefault(IsDefault);

        void ReadFrom(int index)
        {
            if (index == choice.Cases.Length)
            {
                ReadStatements(fallback?.Body ?? []);
                return;
            }

            ISwitchCaseOperation section = choice.Cases[index];
            Node matches = section.Clauses.Aggregate(b.Bool(false), (any, clause) =>
                NodeOf(Choose(clause, any, () => new Scalar(b.Bool(true)), () => new Scalar(Matches(value, clause))))
            );
            If(section, matches, () => ReadStatements(section.Body), () => ReadFrom(index + 1));
            Forget(section.Locals);
        }

        Within(ConstructKind.Switch, choice, () => ReadFrom(0));
        Forget(choice.Locals);
    }

    private Datum Switch(ISwitchExpressionOperation choice)
    {
        Datum value = Evaluate(choice.Value);
        Datum ReadFrom(int index)
        {
            if (index == choice.Arms.Length)
            {
                MoveTo(choice);
                FailIf(b.Bool(true), "InvalidOperationException", "No case matches");
                return Datum.Nothing;
            }

            // An exhaustive switch leaves only NaN, or a value outside an enum, for its last arm to miss.
            ISwitchExpressionArmOperation arm = choice.Arms[index];
            Node matches = Matches(value, arm.Pattern, arm.Guard);
            if (
                choice.IsExhaustive
                && index == choice.Arms.Length - 1
                && value.Nodes.All(node => node.Sort != Sort.Real)
                && !MayHoldNull(value)
            )
                matches = b.Bool(true);
            Datum result = Choose(arm, matches, () => Evaluate(arm.Value), () => ReadFrom(index + 1));
            Forget(arm.Locals);
            return result;
        }

        return ReadFrom(0);
    }

    private Node Matches(Datum value, ICaseClauseOperation clause) =>
        clause switch
        {
            ISingleValueCaseClauseOperation single => IsConstant(
                value,
                ((ISwitchOperation)clause.Parent!.Parent!).Value.Type,
                single.Value
            ),
            IPatternCaseClauseOperation pattern => Matches(value, pattern.Pattern, pattern.Guard),
            _ => b.Bool(false),
        };

    private Node Matches(Datum value, IPatternOperation pattern, IOperation? guard)
    {
        Node matches = Matches(value, pattern);
        return guard is null ? matches : NodeOf(Choose(guard, matches, () => Evaluate(guard), () => new Scalar(b.Bool(false))));
    }

    private Node Matches(Datum value, IPatternOperation pattern)
    {
        Step(pattern);
        if (value == Datum.Nothing && !isInLibrary)
            context.Layout.AllowHandles();
        switch (pattern)
        {
            case IConstantPatternOperation constant when KeepsItsType(pattern) || IsNullLiteral(constant.Value):
                return IsConstant(value, pattern.InputType, constant.Value);
            case IRelationalPatternOperation relation when KeepsItsType(pattern) && value is not Handle:
                return IfNumber(value, number => Compare(relation.OperatorKind, number, b.Convert(Number(relation.Value), number.Sort)));
            case IBinaryPatternOperation binary:
                return Combine(Matches(value, binary.LeftPattern), binary.OperatorKind, binary.RightPattern, () =>
                    Matches(value, binary.RightPattern)
                );
            case INegatedPatternOperation negated:
                return b.Not(Matches(value, negated.Pattern));
            case IDiscardPatternOperation:
                return b.Bool(true);
            case IDeclarationPatternOperation { MatchesNull: true } any when KeepsItsType(pattern):
                Capture(any.DeclaredSymbol, value);
                return b.Bool(true);
            case IDeclarationPatternOperation declaration when KeepsItsType(pattern):
                return MatchesIfNotNull(value, pattern, declaration.DeclaredSymbol, _ => b.Bool(true));
            case IRecursivePatternOperation recursive
                when KeepsItsType(pattern) && (value is not Handle || recursive.DeconstructionSubpatterns.IsEmpty):
                return MatchesIfNotNull(value, pattern, recursive.DeclaredSymbol, present => MatchesParts(present, recursive));
            default:
                return ComputeMatch(value, pattern.InputType, pattern);
        }
    }

    /// <summary>Whether a pattern tests no type, or only the one that its input is known to have.</summary>
    private bool KeepsItsType(IPatternOperation pattern) =>
        Same(scope.Resolve(pattern.InputType)!, scope.Resolve(pattern.NarrowedType)!)
        || (Shape.Underlying(scope.Resolve(pattern.InputType)) is { } present && Same(present, scope.Resolve(pattern.NarrowedType)!));

    private Node MatchesParts(Datum value, IRecursivePatternOperation pattern)
    {
        Node all = b.Bool(true);
        int count = pattern.DeconstructionSubpatterns.Length;
        (Datum Value, ITypeSymbol Type)[] parts = count == 0 ? [] : Deconstruct(value, pattern.NarrowedType, count);
        foreach ((Datum part, IPatternOperation test) in parts.Zip(pattern.DeconstructionSubpatterns, (part, test) => (part.Value, test)))
            all = Combine(all, BinaryOperatorKind.And, test, () => Matches(part, test));
        foreach (IPropertySubpatternOperation test in pattern.PropertySubpatterns)
        {
            ISymbol member = ((IMemberReferenceOperation)test.Member).Member;
            Datum Part() =>
                value is Handle && context.Parameters.CanRead(member)
                    ? ComputeFrom(value, pattern.NarrowedType, "{0}." + SignatureReader.Escape(member.Name), Reach.TypeOf(member))
                    : MemberOf(value, pattern.NarrowedType, member);

            all = Combine(all, BinaryOperatorKind.And, test, () => Matches(Part(), test.Pattern));
        }

        return all;
    }

    /// <summary>Joins two tests. A getter may throw, so a test that calls one runs only where the first leaves the answer open.</summary>
    private Node Combine(Node first, BinaryOperatorKind kind, IOperation test, Func<Node> second)
    {
        bool runsCode = test.DescendantsAndSelf()
            .Any(part => part is IPropertyReferenceOperation { Property.GetMethod: { } getter } && !Accessors.IsAutomatic(getter));
        return runsCode
            ? NodeOf(ShortCircuit(test, first, kind, second))
            : b.Apply(kind == BinaryOperatorKind.And ? Op.And : Op.Or, first, second());
    }

    private Node IsConstant(Datum value, ITypeSymbol? type, IOperation constant)
    {
        if (IsNullLiteral(constant))
            return NullFlag(value, type);
        if (value is not (Scalar or Aggregate { IsBareNull: true }))
            return ComputeMatch(value, type, WithoutConversions(constant)!);
        return IfNumber(value, actual =>
        {
            Node expected = b.Convert(Number(constant), actual.Sort);
            return expected.IsConstant && double.IsNaN(expected.Number)
                ? b.Not(b.Equal(actual, actual))
                : Compare(BinaryOperatorKind.Equals, actual, expected);
        });
    }

    /// <summary>Tests a number, which fails if it is a nullable one without a value.</summary>
    private Node IfNumber(Datum value, Func<Node, Node> test) =>
        value is Aggregate { IsBareNull: true }
            ? b.Bool(false)
            : NodeOf(IfNotNull(value.IsNull, new Scalar(b.Bool(false)), () => new Scalar(test(NodeOf(value with { IsNull = null })))));

    private void Capture(ISymbol? variable, Datum value)
    {
        if (variable is not null)
            variables[variable] = value;
    }
}
