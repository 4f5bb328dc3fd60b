namespace FastSampling.Generators.Ir;

/// <summary>A place in the user's source, for messages.</summary>
internal sealed record Site(string File, int Line, string Text)
{
    public override string ToString() => FormattableString.Invariant($"`{Text}` ({File}, line {Line})");
}

/// <summary>What a <see cref="Op.Check"/> of <c>0 &lt;= value &lt; bound</c> guards.</summary>
internal enum CheckKind
{
    Index,
    Slice,
    Size,

    /// <summary>The address of what a data expression gave, which is negative if it threw.</summary>
    Computed,
}

internal sealed record CheckTag(CheckKind Kind, string Array, Site Site);

/// <summary>The C# expression for the exception that a <see cref="Op.Fail"/> throws.</summary>
internal sealed record FailTag(string Exception);

/// <summary>A term that <see cref="Op.Probe"/> watches, and the names of the loop variables that follow it as arguments.</summary>
internal sealed record ProbeTag(Site Site, string Variables);

/// <summary>A pure scalar function. <paramref name="Format"/> is its C#, with a placeholder for each argument.</summary>
internal sealed record ScalarFunction(string Name, string Format)
{
    /// <summary>Its name for messages.</summary>
    public string FullName { get; init; } = Name;
}

/// <summary>The data expression that an <see cref="Op.Compute"/> runs.</summary>
/// <param name="Number">Its place in the model's list.</param>
/// <param name="Effect">What it may do besides giving its results.</param>
/// <param name="Site">Where it is written.</param>
internal sealed record ComputeTag(int Number, ComputeEffect Effect, Site Site);

internal enum ComputeEffect
{
    /// <summary>Nothing, so the same arguments may be given the same results.</summary>
    None,

    /// <summary>It makes or reads an object that can change.</summary>
    Reads,

    /// <summary>It may change an object that the body has made, so it must run exactly where the method would run it.</summary>
    Writes,
}

/// <summary>A value that the constructor computes and the bodies read. Each pass numbers its own, under a letter.</summary>
internal sealed record FieldTag(int Number, string? Name, char Group = 'f');

/// <summary>What one run of a block leaves on the tape.</summary>
internal sealed class Frame;

internal sealed class TapeSlot(Frame frame)
{
    public Frame Frame { get; } = frame;

    /// <summary>The level of the value saved in it.</summary>
    public Level Level { get; set; }
}

/// <summary>An object that makes a table from the data, and that the model keeps for the next data.</summary>
/// <param name="Type">Its class in <c>CompilerServices</c>, which has a method <c>Clear</c>.</param>
/// <param name="Name">The field that holds it.</param>
/// <param name="Argument">What its constructor takes, if anything.</param>
internal sealed record TableBuilder(string Type, string Name, int? Argument = null);

/// <summary>The method that an <see cref="Op.Build"/> calls with its arguments, which the heap may precede.</summary>
internal sealed record BuildTag(TableBuilder Builder, string Method, bool TakesHeap = false);

/// <summary>The matrix of an <see cref="Op.Product"/>, the memory that it reads and the one that it writes.</summary>
/// <remarks>Where the builder is not the matrix itself, <c>Member</c> leads from the one to the other.</remarks>
internal sealed record ProductTag(TableBuilder Matrix, Memory Input, Memory Output, string Member = "");
