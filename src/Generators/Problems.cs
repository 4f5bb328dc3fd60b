using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FastSampling.Generators;

/// <summary>The diagnostics. Each has an entry in docs/build-errors.md.</summary>
internal static class Problems
{
    public static readonly DiagnosticDescriptor Method = Error("FSM001", "A log density must be a static method that returns double");
    public static readonly DiagnosticDescriptor Container = Error("FSM002", "The containing types must be partial and not generic");
    public static readonly DiagnosticDescriptor NameClash = Error("FSM003", "The model's name is taken");
    public static readonly DiagnosticDescriptor ParameterType = Error("FSM004", "A parameter has a type that its role does not allow");
    public static readonly DiagnosticDescriptor Constraint = Error("FSM005", "A constraint cannot be met");
    public static readonly DiagnosticDescriptor Size = Error("FSM006", "A size is missing or names no datum");
    public static readonly DiagnosticDescriptor Unsupported = Error("FSM007", "This C# cannot be used in a model");
    public static readonly DiagnosticDescriptor Recursion = Error("FSM008", "A model cannot be recursive");
    public static readonly DiagnosticDescriptor SharedState = Error("FSM009", "A model cannot change data or depend on state that changes");
    public static readonly DiagnosticDescriptor VaryingSize = Error("FSM010", "An array's size cannot depend on an unknown");
    public static readonly DiagnosticDescriptor TooLarge = Error("FSM011", "The model is too large or too deeply nested");
    public static readonly DiagnosticDescriptor NoSource = new(
        "FSM012",
        "The model runs as plain C#, with no gradient",
        "{0}",
        "FastSampling",
        DiagnosticSeverity.Warning,
        true
    );
    public static readonly DiagnosticDescriptor Internal = Error("FSM013", "The generator failed");

    private static DiagnosticDescriptor Error(string id, string title) =>
        new(id, title, "{0}", "FastSampling", DiagnosticSeverity.Error, true);
}

/// <summary>A diagnostic that holds no syntax tree, so that the build can cache it.</summary>
internal sealed record Problem(DiagnosticDescriptor Descriptor, string Message, string Path, TextSpan Span, LinePositionSpan Lines)
{
    public static Problem At(Location location, DiagnosticDescriptor descriptor, string message) =>
        new(descriptor, message, location.SourceTree?.FilePath ?? "", location.SourceSpan, location.GetLineSpan().Span);

    /// <summary>Ties it to its tree again, without which <c>#pragma warning</c> would not apply.</summary>
    public Diagnostic ToDiagnostic(Compilation compilation)
    {
        SyntaxTree? tree = compilation.SyntaxTrees.FirstOrDefault(tree =>
            tree.FilePath == Path && tree.Length >= Span.End && tree.GetLineSpan(Span).Span == Lines
        );
        return Diagnostic.Create(Descriptor, tree is null ? Location.Create(Path, Span, Lines) : Location.Create(tree, Span), Message);
    }
}

/// <summary>Ends the reading of a model.</summary>
internal sealed class ProblemException(Location location, DiagnosticDescriptor descriptor, string message) : Exception(message)
{
    public Problem Problem { get; } = Problem.At(location, descriptor, message);
}
