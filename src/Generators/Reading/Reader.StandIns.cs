using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <content>The library's types that a model cannot hold, for each of which it has a plain one whose members have the same names.</content>
internal sealed partial class Reader
{
    private static readonly Dictionary<string, string> StandInNames = new()
    {
        ["MultivariateNormal"] = "FactoredNormal",
        ["Conjugate"] = "KalmanSteps",
        ["ConjugateUpdate"] = "KalmanUpdate",
    };

    /// <summary>The member that stands in for this one, if there is one. A constructor's is a static method named Create.</summary>
    private ISymbol? StandIn(ISymbol member)
    {
        if (!Sources.IsLibrary(member) || !StandInNames.TryGetValue(member.ContainingType.Name, out string? name))
            return null;

        static IEnumerable<bool> Arrays(ISymbol symbol) =>
            (symbol as IMethodSymbol)?.Parameters.Select(parameter => parameter.Type is IArrayTypeSymbol) ?? [];
        ISymbol? found = context
            .Sources.LibraryType("FastSampling.Distributions." + name)
            ?.GetMembers(member is IMethodSymbol { MethodKind: MethodKind.Constructor } ? "Create" : member.Name)
            .FirstOrDefault(candidate => !candidate.IsImplicitlyDeclared && Arrays(candidate).SequenceEqual(Arrays(member)));
        mayRunAsPlainCode |= found is not null;
        return found;
    }

    private Datum? CallStandIn(IOperation call, IMethodSymbol method, IOperation? instance, ImmutableArray<IArgumentOperation> arguments)
    {
        if (StandIn(method) is not IMethodSymbol standIn)
            return null;

        Receiver? receiver = instance is null ? null : ReceiverOf(instance, method);
        List<Argument> passed = Arguments(arguments);
        Step(call);
        return Probed(Invoke(standIn, receiver, passed), call);
    }
}
