using System.ComponentModel;
using System.Runtime.InteropServices;

namespace FastSampling.CompilerServices;

/// <summary>
/// Runs the parts of a model that depend on the data alone and are left as ordinary C#. For generated code, not for direct use.
/// </summary>
/// <param name="compute">Runs the expression with a given number, and returns the address of its results in the heap.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DataExpressions(Func<int, DataHeap, ReadOnlySpan<double>, int> compute)
{
    private const int NotRun = -1;

    private readonly List<Exception> failures = [];
    private (double[] Arguments, int Results)[] latest = [];

    /// <summary>Forgets what earlier data gave.</summary>
    public void Begin()
    {
        failures.Clear();
        for (int number = 0; number < latest.Length; number++)
            latest[number].Results = NotRun;
    }

    /// <summary>
    /// The address of an expression's results. One that is repeatable is not run again on the arguments that it last had, so it
    /// runs once even if it is written inside a loop.
    /// </summary>
    public int Run(int number, DataHeap heap, ReadOnlySpan<double> arguments, bool isRepeatable)
    {
        if (!isRepeatable)
            return compute(number, heap, arguments);
        if (number >= latest.Length)
            latest = [.. latest, .. Enumerable.Repeat<(double[], int)>(([], NotRun), number + 1 - latest.Length)];
        ref (double[] Arguments, int Results) last = ref latest[number];
        if (last.Results != NotRun && HaveSameBits(arguments, last.Arguments))
            return last.Results;

        last.Results = compute(number, heap, arguments);
        if (last.Arguments.Length != arguments.Length)
            last.Arguments = new double[arguments.Length];
        arguments.CopyTo(last.Arguments);
        return last.Results;
    }

    /// <summary>Keeps the exception of code that only some values of the unknowns lead to, and returns a negative number for it.</summary>
    public int Defer(Exception exception)
    {
        failures.Add(exception);
        return -failures.Count;
    }

    /// <summary>The exception to throw when a chain gets there.</summary>
    public Exception Failure(int number, string site)
    {
        Exception cause = failures[-number - 1];
        return new InvalidOperationException($"The model reached {site}, where these data lead to an exception: {cause.Message}", cause);
    }

    private static bool HaveSameBits(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
        MemoryMarshal.AsBytes(left).SequenceEqual(MemoryMarshal.AsBytes(right));
}
