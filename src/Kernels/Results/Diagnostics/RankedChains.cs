using System.Runtime.CompilerServices;
using FastSampling.Numerics;

namespace FastSampling.Diagnostics;

/// <summary>
/// Turns sorted draws into the series that diagnostics are computed on. Each chain is cut into two halves, leaving out the
/// middle draw of an odd length. The buffers and normal scores serve every quantity of one shape.
/// </summary>
internal sealed class RankedChains
{
    public readonly SortedDraws Sorted;
    public readonly SplitChains Halves;

    // The last one used, until the collector wants its memory.
    [ThreadStatic]
    private static WeakReference? spare;

    private readonly int chains,
        length;

    /// <summary>For each draw, its place among the halves, or -1 if it is left out.</summary>
    private readonly int[] places;

    /// <summary>The values to be ranked, in increasing order, and their places among the halves.</summary>
    private readonly double[] ordered;
    private readonly int[] orderedPlaces;

    /// <summary>The normal scores of whole ranks and of the ranks halfway between, which ties have; zero until needed.</summary>
    private readonly double[] wholeScores,
        halfScores;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RankedChains(int chains, int length)
    {
        (this.chains, this.length) = (chains, length);
        int half = length / 2,
            kept = 2 * chains * half;
        Sorted = new SortedDraws(chains * length);
        Halves = new SplitChains(2 * chains, half);
        places = new int[chains * length];
        ordered = new double[kept];
        orderedPlaces = new int[kept];
        wholeScores = new double[kept];
        halfScores = new double[kept];
        for (int chain = 0, i = 0, place = 0; chain < chains; chain++)
        {
            for (int draw = 0; draw < length; draw++)
                places[i++] = draw == half && length % 2 == 1 ? -1 : place++;
        }
    }

    public static RankedChains Rent(int chains, int length) =>
        spare?.Target is RankedChains last && last.chains == chains && last.length == length ? last : new RankedChains(chains, length);

    public void Return() => (spare ??= new WeakReference(null)).Target = this;

    public SplitChains NormalScores() => ScoreByDistance(double.NegativeInfinity);

    public SplitChains FoldedNormalScores(double median) => ScoreByDistance(median);

    /// <summary>1 for each draw that is at most the limit, otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitChains Indicators(double limit)
    {
        double[] sorted = Sorted.Values,
            values = Halves.Values;
        Array.Clear(values);
        for (int i = 0; i < sorted.Length && sorted[i] <= limit; i++)
        {
            if (places[Sorted.Origins[i]] is >= 0 and var place)
                values[place] = 1;
        }

        Halves.Prepare();
        return Halves;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitChains Standardized(double[] draws, double mean, double scale)
    {
        double[] values = Halves.Values;
        for (int i = 0; i < draws.Length; i++)
        {
            if (places[i] >= 0)
                values[places[i]] = (draws[i] - mean) / scale;
        }

        Halves.Prepare();
        return Halves;
    }

    /// <summary>Ranks the draws by their distance from a centre, or by their value if the centre is minus infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SplitChains ScoreByDistance(double center)
    {
        double[] sorted = Sorted.Values,
            ordered = this.ordered,
            values = Halves.Values;
        int[] origins = Sorted.Origins,
            orderedPlaces = this.orderedPlaces;
        int above = 0;
        while (above < sorted.Length && sorted[above] < center)
            above++;
        if (double.IsInfinity(center))
            center = 0;

        // Walking outwards from the centre merges two sorted runs, which saves a second sort.
        int below = above - 1,
            count = 0;
        while (count < ordered.Length)
        {
            bool down = below >= 0 && (above == sorted.Length || center - sorted[below] < sorted[above] - center);
            int next = down ? below-- : above++,
                place = places[origins[next]];
            if (place < 0)
                continue;
            ordered[count] = down ? center - sorted[next] : sorted[next] - center;
            orderedPlaces[count++] = place;
        }

        int first = 0;
        while (first < ordered.Length)
        {
            int last = first;
            while (last + 1 < ordered.Length && ordered[last + 1] == ordered[first])
                last++;

            // Tied draws share the average of their ranks. The offset 3/8 is Blom's.
            ref double score = ref ((last - first) % 2 == 0 ? wholeScores : halfScores)[first + (last - first) / 2];
            if (score == 0)
                score = StandardNormal.Quantile((0.5 * first + 0.5 * last + 0.625) / (ordered.Length + 0.25));
            while (first <= last)
                values[orderedPlaces[first++]] = score;
        }

        Halves.Prepare();
        return Halves;
    }
}
