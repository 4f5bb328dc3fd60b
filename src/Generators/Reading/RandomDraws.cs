using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>Finds random draws, which would give a model another density each time that it is evaluated.</summary>
internal sealed class RandomDraws(Sources sources, Callee model)
{
    private readonly HashSet<IOperation> inDensity = [];

    /// <summary>Whether a call that cannot be inlined takes a generator, or has a name that says that it has its own.</summary>
    public static bool IsDraw(IOperation operation, Sources sources)
    {
        if (operation is not IInvocationOperation { TargetMethod: var method } call || method.MethodKind == MethodKind.DelegateInvoke)
            return false;
        bool hasGenerator =
            IsGenerator(call.Instance?.Type)
            || call.Arguments.Any(argument => IsGenerator((argument.Value as IConversionOperation)?.Operand.Type ?? argument.Value.Type));
        bool isOfDistribution = method.ContainingNamespace.ToDisplayString().Contains("Distributions");
        bool draws =
            hasGenerator
            || (isOfDistribution && method.Name is "Sample" or "Samples")
            || method.ContainingType.Name == "RandomNumberGenerator";
        return draws && method.Name != "ThrowIfNull" && (Sources.IsLibrary(method) || sources.Find(method) is null);
    }

    /// <summary>Notes which draws the density needs, given the values that stood in for them.</summary>
    public void NoteThoseIn(Routine body, IEnumerable<(Node Value, IOperation Culprit)> draws)
    {
        var live = new Liveness(body, _ => false);
        inDensity.UnionWith(draws.Where(draw => live.IsLive(draw.Value)).Select(draw => draw.Culprit));
    }

    /// <summary>A draw is an error unless it leaves the density the same each time, when the model can run as plain C#.</summary>
    public Problem Judge(ProblemException draw) =>
        draw.Culprit is { } culprit && inDensity.Contains(culprit) && !AreSeeded()
            ? draw.Problem with
            {
                Message =
                    $"{draw.Message}, so the log density would differ each time that it is evaluated, and the chains would sample "
                    + "something else. Make the random quantity an unknown with that prior, or draw it beforehand and pass it as [Data].",
            }
            : draw.Problem with
            {
                Descriptor = Problems.NoSource,
                Message =
                    $"{draw.Message}, so the model runs one lane at a time and has no gradient. To get both back, draw beforehand and "
                    + "pass the result as [Data], or draw afterwards from the posterior.",
            };

    private static bool IsGenerator(ITypeSymbol? type) =>
        Shape.Lineage(type as INamedTypeSymbol).Any(level => Shape.IsSystem(level, "Random"));

    /// <summary>Whether each evaluation makes its own generators, from seeds.</summary>
    private bool AreSeeded()
    {
        List<IOperation> generators = [.. sources.Reached(model.Body).Where(operation => IsGenerator(operation.Type))];
        return generators.Count > 0
            && generators.TrueForAll(generator =>
                generator switch
                {
                    IObjectCreationOperation creation => creation.Arguments.Any(argument => argument.ArgumentKind == ArgumentKind.Explicit),
                    IParameterReferenceOperation use => !SymbolEqualityComparer.Default.Equals(
                        use.Parameter.ContainingSymbol,
                        model.Method
                    ),
                    _ => generator is not IMemberReferenceOperation,
                }
            );
    }
}
