using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Randomness;

namespace FastSampling.Models;

/// <summary>
/// For each quantity, the known values that the model measures it against, on the natural scale and in the order met. So the n-th
/// landmarks of all the quantities tend to be one point, such as the centre of a mixture's n-th component.
/// </summary>
internal sealed class Landmarks
{
    // A sample of 64 observations holds one of any cluster that has a tenth of them, 999 times in 1,000.
    private const int MostForEach = 64;
    private const int MostInAll = 1 << 16;

    private readonly Workspace workspace;
    private readonly Vector128<double>[] point;
    private readonly int[] counts;
    private readonly double[] centres,
        scales;
    private readonly int room;
    private long key;

    public Landmarks(ModelLayout layout)
    {
        room = Math.Clamp(MostInAll / layout.QuantityCount, 2, MostForEach);
        (point, counts) = (new Vector128<double>[layout.QuantityCount], new int[layout.QuantityCount]);
        (centres, scales) = (new double[room * counts.Length], new double[room * counts.Length]);
        workspace = new Workspace(Vector128<double>.Count, layout.QuantityCount) { Landmarks = this };
    }

    /// <summary>The most that any quantity has.</summary>
    public int Most { get; private set; }

    public int CountOf(int quantity) => Math.Min(counts[quantity], room);

    public (double Centre, double Scale) this[int quantity, int number] =>
        (centres[quantity * room + number], scales[quantity * room + number]);

    /// <summary>
    /// Reads them from a model, at quantities where its density is finite. The key picks the sample if there are too many.
    /// </summary>
    public void Read(CompiledModel model, ReadOnlySpan<double> quantities, long sampleKey)
    {
        for (int i = 0; i < point.Length; i++)
            point[i] = Vector128.Create(quantities[i]);
        do
        {
            Array.Clear(counts);
            (Most, key) = (0, sampleKey);
            model.ListLandmarks(point.AsSpan(), workspace);
        } while (workspace.GrewForRetry());
    }

    /// <summary>Reservoir sampling. Whether the n-th is kept depends on n alone, so the quantities stay in step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int quantity, double centre, double scale)
    {
        if ((uint)quantity >= (uint)counts.Length || !double.IsFinite(centre + scale) || counts[quantity] == int.MaxValue)
            return;

        int seen = counts[quantity]++;
        long place = seen < room ? seen : (long)Math.BigMul((ulong)RandomStreams.Key(key + seen, 0), (ulong)seen + 1, out _);
        if (place < room)
            (centres[quantity * room + place], scales[quantity * room + place]) = (centre, Math.Abs(scale));
        Most = Math.Max(Most, CountOf(quantity));
    }
}
