using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>Positions that the caller sets, and their log densities with the Jacobian.</summary>
internal sealed class PositionBatch(ColumnModel target, int length)
{
    private readonly Columns quantities = new(target.Model.Layout.QuantityCount, length),
        results = new(2, length);

    public Columns Positions { get; } = new(target.Model.Layout.PositionLength, length);

    /// <summary>The result is overwritten by the next call.</summary>
    public Span<double> Evaluate()
    {
        target.EvaluateAt(Positions, quantities, results[1], results[0]);
        SpanMath.AddScaled(results[1], 1, results[0]);
        return results[0];
    }

    /// <summary>The log density of one position, which replaces all the others.</summary>
    public double Evaluate(double[] position)
    {
        for (int column = 0; column < position.Length; column++)
            Positions[column].Fill(position[column]);
        return Evaluate()[0];
    }
}
