using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FastSampling.CompilerServices;

/// <content>Passing quantities to and from a method that takes them as arrays.</content>
public abstract partial class LaneByLaneModel
{
    /// <summary>As the other overload, with a place for each parameter in which the calling thread keeps an array.</summary>
    protected virtual double Evaluate(Span<double> reals, Span<int> wholes, Array?[] arrays) => Evaluate(reals, wholes);

    /// <summary>The thread's array for a parameter, with its part of the quantities, or with zeros if none are given.</summary>
    protected T[] AsArray<T>(ReadOnlySpan<T> quantities, int parameter, Array?[] arrays)
        where T : unmanaged => (T[])Filled(arrays[parameter] ??= new T[Layout.Parameters[parameter].Length], quantities, parameter);

    /// <summary>As <see cref="AsArray"/>, for a matrix.</summary>
    protected T[,] AsMatrix<T>(ReadOnlySpan<T> quantities, int parameter, Array?[] arrays)
        where T : unmanaged
    {
        Parameter matrix = Layout.Parameters[parameter];
        return (T[,])Filled(arrays[parameter] ??= new T[matrix.RowCount, matrix.RowLength], quantities, parameter);
    }

    /// <summary>Writes a derived array of doubles, ints or bools among the quantities.</summary>
    /// <exception cref="InvalidOperationException">It is null or has the wrong size, at a point that is not rejected.</exception>
    protected void Record(Span<double> reals, int parameter, Array? values, double logDensity)
    {
        Parameter derived = Layout.Parameters[parameter];
        if (values is null || values.Length != derived.Length || (values.Rank == 2 && values.GetLength(1) != derived.RowLength))
        {
            if (logDensity > double.NegativeInfinity)
                throw WrongSize(derived, values);
            return;
        }

        Span<double> target = Slice(reals, parameter);
        bool areReal = values is double[] or double[,],
            areWhole = values is int[] or int[,];
        for (int i = 0; i < target.Length; i++)
        {
            target[i] =
                areReal ? Elements<double>(values)[i]
                : areWhole ? Elements<int>(values)[i]
                : Elements<bool>(values)[i] ? 1
                : 0;
        }
    }

    private static Span<T> Elements<T>(Array array)
        where T : unmanaged =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);

    private static InvalidOperationException WrongSize(Parameter derived, Array? values)
    {
        string found =
            values is null ? "null"
            : values.Rank == 2 ? Invariant($"{values.GetLength(0)} by {values.GetLength(1)}")
            : Invariant($"{values.Length}");
        string wanted = derived.IsMatrix ? Invariant($"{derived.RowCount} by {derived.RowLength}") : Invariant($"{derived.Length}");
        return new($"The array assigned to '{derived.Name}' must have the size that its [Size] gives: {wanted}, not {found}.");
    }

    private Array Filled<T>(Array array, ReadOnlySpan<T> quantities, int parameter)
        where T : unmanaged
    {
        if (quantities.IsEmpty)
            Elements<T>(array).Clear();
        else
            quantities.Slice(Layout.Parameters[parameter].Offset, array.Length).CopyTo(Elements<T>(array));
        return array;
    }
}
