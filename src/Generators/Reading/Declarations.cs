using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

internal static class Declarations
{
    /// <summary>The local that an operation declares, in any of the ways that C# has.</summary>
    public static ILocalSymbol? LocalOf(IOperation operation) =>
        operation switch
        {
            IVariableDeclaratorOperation declarator => declarator.Symbol,
            ILocalReferenceOperation { IsDeclaration: true } declared => declared.Local,
            IDeclarationPatternOperation pattern => pattern.DeclaredSymbol as ILocalSymbol,
            IRecursivePatternOperation pattern => pattern.DeclaredSymbol as ILocalSymbol,
            IListPatternOperation pattern => pattern.DeclaredSymbol as ILocalSymbol,
            _ => null,
        };
}
