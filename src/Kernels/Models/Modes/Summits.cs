using System.Runtime.CompilerServices;

namespace FastSampling.Models;

/// <summary>The distinct local maxima that climbs have reached. Two ends are one summit if there is no valley between them.</summary>
internal sealed class Summits(Climber climber)
{
    private const int MostSummits = 1024;
    private const int MostCells = 1 << 19;

    /// <summary>Well above what is left of a climb when it ends, and well below any dip that would hold a chain back.</summary>
    public const double Valley = 0.01;

    private readonly int width = climber.Model.Layout.PositionLength;
    private readonly double[] probes = new double[Fractions.Length * climber.Model.Layout.PositionLength],
        probed = new double[Fractions.Length];
    private double[] positions = [];
    private Entry[] entries = [];
    private int lost;

    public int Count { get; private set; }

    /// <summary>The number of the highest, or -1 if there is none.</summary>
    public int Highest { get; private set; } = -1;

    /// <summary>The height of the highest, or minus infinity.</summary>
    public double Top => Highest < 0 ? double.NegativeInfinity : Height(Highest);

    /// <summary>Good and Turing's estimate of the chance that one more climb would end on a new summit.</summary>
    public double UnseenShare
    {
        get
        {
            int once = lost,
                all = lost;
            foreach (Entry entry in entries.AsSpan(0, Count))
                (once, all) = (once + (entry.Finds == 1 ? 1 : 0), all + entry.Finds);
            return (double)once / Math.Max(all, 1);
        }
    }

    // Where the line between two ends is probed. They are in no simple ratio, or they could all land on the crests of a periodic density.
    private static ReadOnlySpan<double> Fractions => [0.13, 0.382, 0.618, 0.89];

    public int Capacity => Math.Clamp(MostCells / width, 16, MostSummits);

    public ReadOnlySpan<double> Position(int summit) => positions.AsSpan(summit * width, width);

    public double Height(int summit) => entries[summit].Height;

    /// <summary>How many climbs ended there, but for those that began near it.</summary>
    public int Finds(int summit) => entries[summit].Finds;

    public void Confirm(int summit, int finds = 1) => entries[summit].Finds += finds;

    /// <summary>Takes back a summit that proved to be none. The numbers of the others stay.</summary>
    public void Dismiss(int summit)
    {
        (entries[summit], Highest) = (new Entry { Height = double.NegativeInfinity }, -1);
        for (int other = 0; other < Count; other++)
            Highest = entries[other].Height > Top ? other : Highest;
    }

    /// <summary>Whether this is the number of a summit that has not been dismissed.</summary>
    public bool Stands(int summit) => summit >= 0 && double.IsFinite(entries[summit].Height);

    public void Clear() => (Count, Highest, lost) = (0, -1, 0);

    /// <summary>Allocates all that it could need.</summary>
    public void Reserve() => Resize(Capacity);

    /// <summary>Returns the summit that an end belongs to, which may be new, or -1 if there is no room and it is the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(ReadOnlySpan<double> end, double height)
    {
        int summit = Find(end, height);
        if (summit < 0 && (summit = MakeRoom(height)) >= 0)
            entries[summit] = new Entry { Height = double.NegativeInfinity };
        if (summit < 0 || height <= entries[summit].Height)
            return summit;

        end.CopyTo(positions.AsSpan(summit * width));
        entries[summit].Height = height;
        Highest = Highest < 0 || height > entries[Highest].Height ? summit : Highest;
        return summit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Find(ReadOnlySpan<double> end, double height)
    {
        // Distances mean little without a metric. So the nearest is tried, and the nearest of equal height, and then the highest.
        int nearest = -1,
            nearestLevel = -1;
        double least = double.PositiveInfinity,
            leastLevel = double.PositiveInfinity;
        for (int summit = 0; summit < Count; summit++)
        {
            double distance = 0;
            ReadOnlySpan<double> other = Position(summit);
            for (int i = 0; i < end.Length; i++)
                distance += Math.Abs(end[i] - other[i]);
            if (distance < least)
                (nearest, least) = (summit, distance);
            if (distance < leastLevel && Math.Abs(height - entries[summit].Height) < Valley)
                (nearestLevel, leastLevel) = (summit, distance);
        }

        return IsJoined(end, height, nearestLevel) ? nearestLevel
            : nearest != nearestLevel && IsJoined(end, height, nearest) ? nearest
            : Highest != nearest && Highest != nearestLevel && IsJoined(end, height, Highest) ? Highest
            : -1;
    }

    /// <summary>
    /// The probes keep the end's discrete unknowns, so ends that differ in those are joined only if that costs no height.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsJoined(ReadOnlySpan<double> end, double height, int summit)
    {
        if (summit < 0)
            return false;

        ReadOnlySpan<double> other = Position(summit);
        int dimension = climber.Model.Layout.Dimension;
        for (int probe = 0; probe < Fractions.Length; probe++)
        {
            for (int i = 0; i < width; i++)
                probes[probe * width + i] = i < dimension ? end[i] + Fractions[probe] * (other[i] - end[i]) : end[i];
        }

        climber.Evaluate(probes, probed);
        double floor = Math.Min(height, entries[summit].Height);
        foreach (double value in probed)
        {
            if (value < floor - Valley - 1e-12 * Math.Abs(floor))
                return false;
        }

        return true;
    }

    private int MakeRoom(double height)
    {
        if (Count == entries.Length && Count < Capacity)
            Resize(Math.Min(Math.Max(4, 4 * Count), Capacity));
        if (Count < entries.Length)
            return Count++;

        int lowest = 0;
        for (int summit = 1; summit < Count; summit++)
            lowest = entries[summit].Height < entries[lowest].Height ? summit : lowest;
        lost++;
        return height > entries[lowest].Height ? lowest : -1;
    }

    private void Resize(int capacity)
    {
        Array.Resize(ref positions, capacity * width);
        Array.Resize(ref entries, capacity);
    }

    private struct Entry
    {
        public double Height;
        public int Finds;
    }
}
