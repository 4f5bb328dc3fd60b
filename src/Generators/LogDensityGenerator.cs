using FastSampling.Generators.Emitting;
using FastSampling.Generators.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FastSampling.Generators;

/// <summary>Turns each method marked <c>[LogDensity]</c> into a model.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class LogDensityGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        // Reading runs on each edit, since a helper may be in any file. The passes run only if what was read has changed.
        IncrementalValuesProvider<ReadResult> read = context.SyntaxProvider.ForAttributeWithMetadataName(
            "FastSampling.LogDensityAttribute",
            static (node, _) =>
                node
                    is MethodDeclarationSyntax
                        or LocalFunctionStatementSyntax
                        or LambdaExpressionSyntax
                        or AccessorDeclarationSyntax
                        or OperatorDeclarationSyntax,
            static (target, cancellation) => ModelReader.Read(target.TargetSymbol, target.SemanticModel.Compilation, cancellation)
        );

        context.RegisterSourceOutput(
            read.Select(static (result, _) => result.Model).Where(static model => model is not null).WithTrackingName("Models"),
            static (output, model) => Emit(output, model!)
        );
        context.RegisterSourceOutput(
            read.SelectMany(static (result, _) => result.Problems).Combine(context.CompilationProvider),
            static (output, pair) => output.ReportDiagnostic(pair.Left.ToDiagnostic(pair.Right))
        );

        context.RegisterSourceOutput(
            context
                .SyntaxProvider.ForAttributeWithMetadataName(
                    "FastSampling.DifferentiableAttribute",
                    static (_, _) => true,
                    static (target, _) => target.TargetNode
                )
                .Collect()
                .Combine(context.CompilationProvider)
                .Select(static (pair, cancellation) => HelperExport.Write(pair.Left, pair.Right, cancellation)),
            static (output, source) =>
            {
                if (source is not null)
                    output.AddSource("DifferentiableHelpers.g.cs", source);
            }
        );
    }

    private static void Emit(SourceProductionContext output, Model model)
    {
        string source;
        try
        {
            source = ModelEmitter.Emit(model);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            Problem at = model.IfEmittingFails;
            output.ReportDiagnostic(
                Diagnostic.Create(at.Descriptor, Location.Create(at.Path, at.Span, at.Lines), at.Message + " " + exception)
            );
            source = ModelEmitter.Emit(model with { Body = null });
        }

        output.AddSource(model.Signature.FileName, source);
    }
}
