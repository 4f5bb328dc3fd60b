using System.ComponentModel;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.CompilerServices;

/// <summary>One thread's scratch memory for evaluating a model, counted in vectors. For generated code, not for direct use.</summary>
/// <remarks>
/// A body that runs out of room says so and returns; its caller grows the workspace and calls it again. That keeps calls,
/// and the register spills around them, out of the bodies' loops.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Workspace
{
    internal const int MaxVectors = 1 << 26;
    private const int FirstCapacity = 128;

    private readonly int lanes;
    private readonly AlignedBuffer<double> lowerLogs,
        upperLogs,
        lowerLogAdjoints,
        upperLogAdjoints;
    private AlignedBuffer<double> values,
        adjoints,
        tape;
    private long wantedValues,
        wantedTape;

    internal Workspace(int lanes, int quantities, CarriedLog[]? logs = null)
    {
        this.lanes = lanes;
        (Capacity, TapeCapacity) = (FirstCapacity + quantities, FirstCapacity);
        (values, adjoints, tape) = (Buffer(Capacity), Buffer(Capacity), Buffer(TapeCapacity));
        foreach (CarriedLog log in logs ?? [])
        {
            if (log.IsOfUpper && upperLogs.Length == 0)
                (upperLogs, upperLogAdjoints) = (Buffer(quantities), Buffer(quantities));
            if (!log.IsOfUpper && lowerLogs.Length == 0)
                (lowerLogs, lowerLogAdjoints) = (Buffer(quantities), Buffer(quantities));
        }
    }

    /// <summary>The room for scratch arrays, and for their adjoints.</summary>
    public int Capacity { get; private set; }

    /// <summary>The room on the tape.</summary>
    public int TapeCapacity { get; private set; }

    /// <summary>Whether the evaluation has to be abandoned and run again.</summary>
    public bool IsTooSmall { get; private set; }

    /// <summary>What the first <see cref="Probe"/> of a value that is not finite saw.</summary>
    internal string? FirstFault { get; private set; }

    /// <summary>For a model that is called lane by lane: one lane's quantities, and the arrays that pass them.</summary>
    internal (double[] Reals, int[] Wholes, Array?[] Arrays)? Lane { get; set; }

    /// <summary>For a model that runs another: what it keeps for this thread.</summary>
    internal object? Inner { get; set; }

    /// <summary>Where <see cref="Landmark"/> reports to.</summary>
    internal Landmarks? Landmarks { get; init; }

    /// <summary>The first vector of the scratch arrays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TVector Values<TVector>() => ref Unsafe.As<double, TVector>(ref values.First);

    /// <summary>The first vector of their adjoints.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TVector Adjoints<TVector>() => ref Unsafe.As<double, TVector>(ref adjoints.First);

    /// <summary>The first vector of the tape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TVector Tape<TVector>() => ref Unsafe.As<double, TVector>(ref tape.First);

    /// <summary>The first of the logs of the quantities' distances from a bound. Only those that the model carries are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TVector Logs<TVector>(bool ofUpper) =>
        ref Unsafe.As<double, TVector>(ref ofUpper ? ref upperLogs.First : ref lowerLogs.First);

    /// <summary>The first vector of their adjoints.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TVector LogAdjoints<TVector>(bool ofUpper) =>
        ref Unsafe.As<double, TVector>(ref ofUpper ? ref upperLogAdjoints.First : ref lowerLogAdjoints.First);

    /// <summary>Whether an array fits above those in use. If not, the evaluation must be abandoned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(int used, int count)
    {
        if (count <= Capacity - used)
            return true;
        (wantedValues, IsTooSmall) = ((long)used + count, true);
        return false;
    }

    /// <summary>Notes that the tape is full. The evaluation must be abandoned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NeedTape(int length) => (wantedTape, IsTooSmall) = (length, true);

    /// <summary>Watches one term of the density, with the loop variables around it.</summary>
    public void Probe(Vector128<double> value, string site, string names, params ReadOnlySpan<Vector128<double>> variables)
    {
        if (FirstFault is not null || double.IsFinite(value[0]))
            return;

        string[] parts = names.Split(',');
        for (int i = 0; i < variables.Length; i++)
            parts[i] = string.Create(CultureInfo.InvariantCulture, $"{parts[i]} = {variables[i][0]}");
        FirstFault = string.Create(
            CultureInfo.InvariantCulture,
            $"{site} is {value[0]}{(variables.IsEmpty ? "" : " where " + string.Join(", ", parts))}"
        );
    }

    /// <summary>Notes that the method measures a quantity against a known centre, on a scale that is zero if it is not known.</summary>
    public void Landmark(int quantity, double centre, double scale) => Landmarks!.Add(quantity, centre, scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool GrewForRetry() => IsTooSmall && Grow();

    private static int Enlarge(long wanted) =>
        wanted <= MaxVectors
            ? (int)Math.Min(MaxVectors, 2 * wanted)
            : throw new InvalidOperationException(
                FormattableString.Invariant($"One evaluation of the model needs more than the limit of {MaxVectors:N0} numbers ")
                    + "for its scratch arrays, or for the record that its gradient is computed from."
            );

    private AlignedBuffer<double> Buffer(int vectors) => new(vectors * lanes);

    private bool Grow()
    {
        (long forValues, long forTape) = (wantedValues, wantedTape);
        (wantedValues, wantedTape, IsTooSmall) = (0, 0, false);
        if (forValues > Capacity)
        {
            int capacity = Enlarge(forValues);
            (values, adjoints, Capacity) = (Buffer(capacity), Buffer(capacity), capacity);
        }

        if (forTape > TapeCapacity)
        {
            int capacity = Enlarge(forTape);
            (tape, TapeCapacity) = (Buffer(capacity), capacity);
        }

        return true;
    }
}
