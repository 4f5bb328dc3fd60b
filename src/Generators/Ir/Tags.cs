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
}

internal sealed record CheckTag(CheckKind Kind, string Array, Site Site);

/// <summary>The C# expression for the exception that a <see cref="Op.Fail"/> throws.</summary>
internal sealed record FailTag(string Exception);

/// <summary>A term that <see cref="Op.Probe"/> watches, and the names of the loop variables that follow it as arguments.</summary>
internal sealed record ProbeTag(Site Site, string Variables);

/// <summary>A pure scalar function. <paramref name="Format"/> is its C#, with a placeholder for each argument.</summary>
internal sealed record ScalarFunction(string Name, string Format);

/// <summary>A value that the constructor computes and the bodies read.</summary>
internal sealed record FieldTag(int Number, string? Name);

/// <summary>What one run of a block leaves on the tape.</summary>
internal sealed class Frame;

internal sealed class TapeSlot(Frame frame)
{
    public Frame Frame { get; } = frame;

    /// <summary>The level of the value saved in it.</summary>
    public Level Level { get; set; }
}

/// <summary>One quadratic form, whose unknowns come in the given number of groups.</summary>
internal sealed record FormTag(int Number, int Groups);
