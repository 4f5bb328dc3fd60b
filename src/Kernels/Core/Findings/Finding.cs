namespace FastSampling;

/// <summary>Something that a method found out about its own result. Two with the same contents are equal.</summary>
public sealed record Finding
{
    /// <summary>Makes a finding, as a deserialiser or a test does. The quantities are copied.</summary>
    /// <exception cref="ArgumentException">The code is blank, the message is null, or there is no such severity.</exception>
    public Finding(string code, FindingSeverity severity, string message, IReadOnlyList<string>? quantities = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(code);
        ArgumentNullException.ThrowIfNull(message);
        if (severity is not (FindingSeverity.Notice or FindingSeverity.Warning))
            throw new ArgumentOutOfRangeException(nameof(severity), severity, "There is no such severity.");
        (Code, Severity, Message) = (code, severity, message);
        Quantities = Array.AsReadOnly<string>([.. quantities ?? []]);
    }

    /// <summary>The kind of finding, such as <c>high-r-hat</c>. It keeps its meaning in later releases, which may add others.</summary>
    public string Code { get; }

    /// <summary>Whether it makes the result unreliable.</summary>
    public FindingSeverity Severity { get; }

    /// <summary>What happened and what to do about it, for a person to read. The wording may change between releases.</summary>
    public string Message { get; }

    /// <summary>The names of the quantities or nodes concerned, the worst first. Empty if it concerns the run as a whole.</summary>
    public IReadOnlyList<string> Quantities { get; }

    /// <inheritdoc/>
    public bool Equals(Finding? other) =>
        other is not null
        && Code == other.Code
        && Severity == other.Severity
        && Message == other.Message
        && Quantities.SequenceEqual(other.Quantities);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Code, Message);

    /// <summary>The severity and the message, as a printed result shows them.</summary>
    public override string ToString() => (Severity == FindingSeverity.Warning ? "Warning: " : "Notice: ") + Message;

    /// <summary>A finding with the severity that its code has.</summary>
    internal static Finding Of(string code, string message, params string[] quantities) =>
        new(code, FindingCodes.SeverityOf(code), message, quantities);
}
