using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastSampling.Numerics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>
/// The draws that a map is fitted to, with their gradients, a column for each coordinate. Fitting rewrites them in the new coordinates.
/// </summary>
/// <remarks>
/// Every fit lowers the Fisher divergence from a standard normal: the mean square of u + g, where u is a new coordinate and g its gradient.
/// For a conditional of the right form that is zero at every draw, so few draws suffice, and they need not have converged.
/// </remarks>
internal sealed class TrainingDraws
{
    /// <summary>The squared t statistic that a change must reach. It is the best of dozens that were tried.</summary>
    public const double Significance = 12;

    // A change to a map must lower the divergence by this over the root of the dimension. Many slight faults add up, but so do the costs.
    private const double WorthwhileGain = 0.02;

    // Even chains that have not moved can show a term that explains this share.
    private const double LargestChance = 0.3;

    private readonly double[] positions;
    private readonly double[] chainSums;
    private readonly int[] pushed;
    private readonly int length;

    /// <param name="positions">Positions one after another, with all the chains' draws of one time together.</param>
    /// <param name="gradients">Their gradients.</param>
    /// <param name="layout">The model's layout.</param>
    /// <param name="chains">The number of chains.</param>
    /// <param name="pushed">For each of the last positions, which are not true draws, the coordinate that was pushed into its tail.</param>
    [MethodImpl(AggressiveOptimization)]
    public TrainingDraws(double[] positions, ReadOnlySpan<double> gradients, ModelLayout layout, int chains, int[] pushed)
    {
        int size = layout.Dimension;
        chainSums = new double[chains];
        (this.positions, length, this.pushed) = (positions, layout.PositionLength, [.. pushed]);
        (Count, Chains) = (gradients.Length / size, chains);
        (Values, Slopes, Centres, Spreads) = (new(size, Count), new(size, Count), new double[size], new double[size]);
        for (int i = 0; i < size; i++)
        {
            Span<double> values = Values[i],
                slopes = Slopes[i];
            for (int draw = 0; draw < values.Length; draw++)
                (values[draw], slopes[draw]) = (positions[draw * layout.PositionLength + i], gradients[draw * size + i]);
            Recentre(i);
        }
    }

    /// <summary>A multiple of <see cref="Columns.Tile"/>.</summary>
    public int Count { get; }

    /// <summary>How many of the first are true draws.</summary>
    public int Drawn => Count - pushed.Length;

    public int Chains { get; }

    /// <summary>Each coordinate less its centre.</summary>
    public Columns Values { get; }

    public Columns Slopes { get; }

    public double[] Centres { get; }

    /// <summary>Each coordinate's <see cref="Size"/>.</summary>
    public double[] Spreads { get; }

    /// <summary>The least fall in a sum of squares that is worth a term's cost.</summary>
    public double Floor => Count * WorthwhileGain / Math.Sqrt(Values.Count);

    [MethodImpl(AggressiveInlining)]
    public static Span<Vector<double>> Vectors(Span<double> column) => MemoryMarshal.Cast<double, Vector<double>>(column);

    /// <summary>The standard deviation of a normal about zero with the same mean absolute value, which long tails disturb less.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Size(ReadOnlySpan<double> column)
    {
        // Four strands, so that the sum is the same at every width.
        Vector256<double> sums = default;
        foreach (Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(column))
            sums += Vector256.Abs(four);
        return (sums[0] + sums[1] + (sums[2] + sums[3])) / column.Length * Math.Sqrt(Math.PI / 2);
    }

    /// <summary>A few of the draws, spread over time and the chains, as they now stand, one after another.</summary>
    public double[] Sample()
    {
        double[] sample = new double[Couplings.Points * length];
        for (int point = 0; point < Couplings.Points; point++)
        {
            int draw = Drawn - 1 - point * ((Drawn / Couplings.Points - 2) | 1);
            Array.Copy(positions, draw * length, sample, point * length, length);
            for (int i = 0; i < Centres.Length; i++)
                sample[point * length + i] = Centres[i] + Values[i][draw];
        }

        return sample;
    }

    /// <summary>Writes one for each position that shows a coordinate's distribution, and zero where that one was pushed.</summary>
    public void WriteMask(int coordinate, Span<double> mask)
    {
        mask.Fill(1);
        for (int point = 0; point < pushed.Length; point++)
            mask[Drawn + point] = pushed[point] == coordinate || pushed[point] < 0 ? 0 : 1;
    }

    /// <summary>Drops the pushed points that a fit left far off. The gradients that they pass on would swamp the later fits.</summary>
    public void DropUnexplained(ReadOnlySpan<double> residuals, double limit)
    {
        for (int point = 0; point < pushed.Length; point++)
        {
            if (Math.Abs(residuals[Drawn + point]) < limit)
                continue;
            pushed[point] = -1;
            for (int i = 0; i < Centres.Length; i++)
                Values[i][Drawn + point] = Slopes[i][Drawn + point] = 0;
        }
    }

    /// <summary>
    /// The scale that suits a coordinate if it depends on nothing. It is NaN if the draws or their gradient never changed.
    /// </summary>
    public double Unit(int coordinate) =>
        Math.Sqrt(Spreads[coordinate]) / Math.Sqrt(Size(Slopes[coordinate][..Drawn])) is > 0 and < double.PositiveInfinity and var unit
            ? unit
            : double.NaN;

    /// <summary>Takes a column that has been rewritten, and moves its mean into <see cref="Centres"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Recentre(int coordinate)
    {
        Span<double> values = Values[coordinate];
        double sum = 0;
        foreach (double value in values[..Drawn])
            sum += value;
        Centres[coordinate] = sum / Drawn;
        foreach (ref Vector<double> vector in Vectors(values))
            vector -= new Vector<double>(sum / Drawn);
        Spreads[coordinate] = Size(values[..Drawn]);
    }

    /// <summary>The share of a sum of squared residuals that a term may explain by chance. Sluggish chains give less evidence.</summary>
    public double Chance(ReadOnlySpan<double> residuals)
    {
        // The autocorrelation time, from how the chains' sums differ.
        Span<double> sums = chainSums;
        sums.Clear();
        for (int start = 0; start + Chains <= Drawn; start += Chains)
            Matrices.AddScaled(1, residuals.Slice(start, Chains), sums);
        double time = Matrices.Dot(sums, sums) / Matrices.Dot(residuals[..Drawn], residuals[..Drawn]);
        return Math.Min(Significance * (time > 1 ? time : 1) / Count, LargestChance);
    }
}
