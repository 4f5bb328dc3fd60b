using System.Runtime.InteropServices;

namespace FastSampling.Models;

/// <content>From the summits to the modes that matter.</content>
internal sealed partial class ModeSearch
{
    // No width makes up for a drop of this much in each dimension: that would be a ratio of 1e13 in each.
    private const double HopelessDrop = 30;

    // A mode with less than e^-12 of the largest mass would not show in any run.
    private const double NegligibleLogShare = -12;

    // Among more modes than this, what lies around one is the others.
    private const int MostWithShoulders = 8;

    // So many summits of one height, where the shape is not regular, are points of a single curved ridge.
    private const int SummitsOfRidge = 8;

    private readonly double[] highest;
    private readonly List<Mode> pool = [];
    private LaplaceFit? laplace;
    private int[] order = [];
    private double[] ranks = [];
    private double highestHeight = double.NegativeInfinity;

    public LaplaceFit Laplace => laplace ??= new LaplaceFit(Climber, random);

    /// <summary>After <see cref="Weigh"/>: the modes that matter, the heaviest first. They last until the next search.</summary>
    public ReadOnlySpan<Mode> Modes => CollectionsMarshal.AsSpan(pool)[..modeCount];

    /// <summary>Whether more modes matter than it reports.</summary>
    public bool HasTooManyModes { get; private set; }

    /// <summary>After <see cref="Weigh"/>: the highest point reached, if that is above the best mode. It may be deep in a funnel.</summary>
    public ReadOnlySpan<double> Neck => highestHeight > (modeCount > 0 ? pool[0].Height : Summits.Top) + Summits.Valley ? highest : [];

    /// <summary>Finds the shapes and masses of the summits, the likeliest first, and keeps the modes that matter.</summary>
    public void Weigh()
    {
        (modeCount, HasTooManyModes) = (0, false);

        Summits holder = slopes.Top > Summits.Top ? slopes : Summits;
        highestHeight = holder.Top;
        if (holder.Highest >= 0)
            holder.Position(holder.Highest).CopyTo(highest);

        // A lone summit in many dimensions has a costly shape, and nothing to be compared with.
        if (Summits.Count == 1 && layout.Dimension > Mode.LargestDense)
            return;

        long limit = Climber.Evaluations + (long)MostEfforts * FullEffort;
        ReadOnlySpan<int> ranked = Rank();
        for (int i = 0; i < Math.Min(ranked.Length, 2 * MostModes) && (i < 2 || Climber.Evaluations < limit); i++)
        {
            if (IsHopeless(Summits.Height(ranked[i])))
                continue;

            Mode mode = ModeAt(modeCount);
            (mode.Summit, mode.Height) = (ranked[i], Summits.Height(ranked[i]));
            Summits.Position(mode.Summit).CopyTo(mode.Position);
            if (Laplace.Fit(mode) && double.IsFinite(mode.LogMass))
                Keep();
            else
                Summits.Dismiss(mode.Summit);
        }

        for (int i = 0; i < modeCount && modeCount <= MostWithShoulders && layout.DiscreteCount == 0; i++)
        {
            Mode shoulder = ModeAt(modeCount);
            if (Laplace.FitShoulder(pool[i], Modes, shoulder))
                Keep();
        }

        if (IsMostlyIrregular() && CountLevelWith(pool[0].Height) >= SummitsOfRidge)
            (modeCount, HasTooManyModes) = (0, false);
    }

    private bool IsHopeless(double height) => height < Math.Max(Summits.Top, slopes.Top) - NotableDrop - HopelessDrop * layout.Dimension;

    private bool IsMostlyIrregular()
    {
        int irregular = 0;
        foreach (Mode mode in Modes)
            irregular += mode.IsRegular && mode.IsNearlyNormal ? 0 : 1;
        return 2 * irregular > modeCount;
    }

    private int CountLevelWith(double height)
    {
        int count = 0;
        for (int summit = 0; summit < Summits.Count; summit++)
            count += Math.Abs(Summits.Height(summit) - height) < Level ? 1 : 0;
        return count;
    }

    /// <summary>By height, but a summit that many climbs reached is wide, and may be heavy however low it is.</summary>
    private ReadOnlySpan<int> Rank()
    {
        if (order.Length < Summits.Count)
            (order, ranks) = (new int[Summits.Count], new double[Summits.Count]);
        for (int summit = 0; summit < Summits.Count; summit++)
            (order[summit], ranks[summit]) = (summit, -Summits.Height(summit) - layout.Dimension * Math.Log(Summits.Finds(summit) + 1));
        Array.Sort(ranks, order, 0, Summits.Count);
        return order.AsSpan(0, Summits.Count);
    }

    private Mode ModeAt(int index)
    {
        while (pool.Count <= index)
            pool.Add(new Mode(layout.Dimension, layout.PositionLength));
        return pool[index];
    }

    /// <summary>How far too low the log of a mode's mass may be.</summary>
    private double Uncertainty(Mode mode) => mode.IsRegular ? Math.Sqrt(layout.Dimension) : layout.Dimension;

    /// <summary>Moves the mode after the kept ones to its place among them, and drops those that are now negligible or too many.</summary>
    private void Keep()
    {
        for (int i = modeCount++; i > 0 && pool[i].LogMass > pool[i - 1].LogMass; i--)
            (pool[i], pool[i - 1]) = (pool[i - 1], pool[i]);

        while (pool[modeCount - 1].LogMass + Uncertainty(pool[modeCount - 1]) < pool[0].LogMass + NegligibleLogShare)
            modeCount--;
        HasTooManyModes = modeCount > MostModes || (HasTooManyModes && modeCount == MostModes);
        modeCount = Math.Min(modeCount, MostModes);
    }
}
