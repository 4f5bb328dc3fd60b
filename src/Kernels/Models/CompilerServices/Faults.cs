using System.ComponentModel;

namespace FastSampling.CompilerServices;

/// <summary>The exceptions that a model throws. For generated code, not for direct use.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Faults
{
    /// <summary>An index outside an array.</summary>
    public static Exception Index(int index, int length, string array, string site, bool isInData) =>
        OutOfRange($"Index {index} is outside {array}, which has {length} elements, at {site}.", isInData);

    /// <summary>A slice that does not fit in its array.</summary>
    public static Exception Slice(int position, int bound, string array, string site, bool isInData) =>
        OutOfRange($"A slice or copy reaches {position}, but {array} has {bound - 1} elements, at {site}.", isInData);

    /// <summary>A new array whose size is negative or too large.</summary>
    public static Exception Size(int size, int bound, string array, string site, bool isInData) =>
        OutOfRange($"The size of {array} must be from 0 to {bound - 1:N0}, but it is {size:N0}, at {site}.", isInData);

    /// <summary>A loop that does not end.</summary>
    public static Exception Endless(int iterations, string site) =>
        new InvalidOperationException(
            FormattableString.Invariant($"The loop {site} has not ended after {iterations:N0} iterations. ")
                + "Make sure that it ends for every value of the unknowns, however extreme."
        );

    /// <summary>Data that are null.</summary>
    public static Exception Null(string parameter, string path) => new ArgumentNullException(parameter, $"{path} is null.");

    /// <summary>A datum that is NaN.</summary>
    public static Exception NotANumber(string parameter, string path) =>
        new ArgumentException($"{path} is NaN. Leave missing values out, or make them null in a double?.", parameter);

    /// <summary>A model that was never given data.</summary>
    public static Exception DefaultModel(string name) =>
        new InvalidOperationException($"This {name} is a default value with no data. Make it with its constructor.");

    private static Exception OutOfRange(FormattableString message, bool isInData) =>
        isInData
            ? new ArgumentException(
                FormattableString.Invariant(message) + " Check the lengths of the data, and that indices in them start at 0."
            )
            : new InvalidOperationException(FormattableString.Invariant(message));
}
