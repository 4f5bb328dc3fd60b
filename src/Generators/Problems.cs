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
    public static readonly DiagnosticDescriptor NoSource = Warning("FSM012", "The model runs as plain C#, with no gradient");
    public static readonly DiagnosticDescriptor Internal = Error("FSM013", "The generator failed");

    public static readonly DiagnosticDescriptor UnusedUnknown = Warning("FSM014", "The log density does not use an unknown");
    public static readonly DiagnosticDescriptor RandomDraw = Error("FSM015", "A log density cannot depend on a random draw");

    private static DiagnosticDescriptor Warning(string id, string title) =>
        new(id, title, "{0}", "FastSampling", DiagnosticSeverity.Warning, true);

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
internal class ProblemException(Location location, DiagnosticDescriptor descriptor, string message) : Exception(message)
{
    private bool isExplained;

    public Problem Problem { get; private set; } = Problem.At(location, descriptor, message);

    /// <summary>The innermost number or statement around the fault. The search for further problems passes over it.</summary>
    public IOperation? Culprit { get; set; }

    /// <summary>Whether it only follows from a problem that has been reported.</summary>
    public bool IsConsequence { get; init; }

    /// <summary>Whether the model can still run as plain C#.</summary>
    public bool AllowsPlainCode { get; set; }

    public bool Is(DiagnosticDescriptor other) => Problem.Descriptor.Id == other.Id;

    /// <summary>Adds why the constructor cannot run the code as a data expression either.</summary>
    public void Explain(string? reason)
    {
        if (reason is not null && !isExplained)
            (Problem, isExplained) = (
                Problem with
                {
                    Message = $"{Problem.Message} It cannot run once on the data either, since {reason}.",
                },
                true
            );
    }
}

/// <summary>An expression cannot be run by the constructor.</summary>
/// <param name="location">Where it is.</param>
/// <param name="reason">A clause that says why, or null if it needs an unknown.</param>
internal sealed class NotComputableException(Location location, string? reason)
    : ProblemException(location, Problems.NoSource, $"This cannot run once on the data, since {reason ?? "it depends on an unknown"}.")
{
    public string? Reason { get; } = reason;
}
