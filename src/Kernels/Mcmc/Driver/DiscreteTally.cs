using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>What a group's discrete unknowns did in its kept draws, whether or not they were recorded.</summary>
internal sealed class DiscreteTally
{
    // Marks in place of a value.
    private const double Unseen = -1,
        Varied = -2;

    private readonly int[] slots;
    private readonly double[] onlyValues;
    private readonly int chartSlot;

    public DiscreteTally(CompiledModel model, bool naturalScale)
    {
        (slots, onlyValues) = (new int[model.Layout.DiscreteCount], new double[model.Layout.DiscreteCount]);
        foreach (Parameter parameter in model.Layout.Parameters)
        {
            for (int i = 0; parameter.Kind == ParameterKind.Discrete && i < parameter.Length; i++)
                slots[parameter.PositionOffset - model.Dimension + i] = (naturalScale ? parameter.Offset : parameter.PositionOffset) + i;
        }

        (chartSlot, ChartVisits) = model is ModeCharts charts ? (charts.ChartSlot, new long[charts.Capacity]) : (0, []);
        Clear();
    }

    /// <summary>The draws in each of the model's <see cref="ModeCharts"/>, if it has them.</summary>
    public long[] ChartVisits { get; }

    /// <summary>The one value that a discrete unknown had in every draw, or a negative number.</summary>
    public double OnlyValue(int site) => onlyValues[site];

    public void Clear()
    {
        Array.Clear(ChartVisits);
        for (int site = 0; site < onlyValues.Length; site++)
            onlyValues[site] = Unseen;
    }

    /// <summary>Takes rows of vectors that start with a position, of which the first lanes hold chains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> rows, int rowLength, int lanes, int chains)
    {
        for (int row = 0; row < rows.Length && slots.Length > 0; row += rowLength * lanes)
        {
            for (int site = 0; site < slots.Length; site++)
            {
                for (int lane = 0; lane < chains && onlyValues[site] != Varied; lane++)
                {
                    double value = rows[row + slots[site] * lanes + lane];
                    onlyValues[site] = onlyValues[site] == Unseen || onlyValues[site] == value ? value : Varied;
                }
            }

            for (int lane = 0; lane < chains && ChartVisits.Length > 0; lane++)
                ChartVisits[(int)rows[row + chartSlot * lanes + lane]]++;
        }
    }
}
