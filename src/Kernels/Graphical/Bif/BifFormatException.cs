namespace FastSampling.Graphical;

/// <summary>A BIF file is not a valid network. The message gives the line and the cause.</summary>
public sealed class BifFormatException : FormatException
{
    internal BifFormatException(string? path, int line, string message)
        : base(FormattableString.Invariant($"{(path is null ? "Line" : path + ", line")} {line}: {message}")) => Line = line;

    internal BifFormatException(string message, Exception cause)
        : base(message, cause) => Line = 1;

    /// <summary>The line of the fault, from 1. It is 1 when the file as a whole is unreadable.</summary>
    public int Line { get; }
}
