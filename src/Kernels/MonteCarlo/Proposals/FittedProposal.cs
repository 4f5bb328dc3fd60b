using System.Diagnostics;
using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>Draws from a <see cref="FittedDensity"/>.</summary>
internal sealed class FittedProposal(FittedDensity density, ColumnModel target, int length) : PositionProposal(target, length)
{
    private readonly Columns scratch = new(2, length);
    private readonly int dimension = density.Shape.Size;
    private readonly Categorical[] categoricals = Array.ConvertAll(density.Tables, table => new Categorical(table));
    private readonly double[][] logTables = Array.ConvertAll(density.Tables, table => Array.ConvertAll(table, Math.Log));

    /// <summary>The last draws of the t and the tables, before any skew.</summary>
    public Columns Raw { get; } = new(target.Model.Layout.PositionLength, length);

    public override void Draw(XoshiroRandom random, Columns positions, Span<double> logDensity)
    {
        Span<double> stretch = scratch[0],
            logJacobian = scratch[1];
        DrawStretch(random, stretch, scratch[1]);
        logDensity.Clear();
        for (int i = 0; i < dimension; i++)
        {
            random.FillNormal(Raw[i]);
            SpanMath.Multiply(Raw[i], stretch, Raw[i]);
            SpanMath.AddSquares(Raw[i], logDensity);
        }

        density.Shape.Apply(Raw);
        for (int site = 0; site < categoricals.Length; site++)
        {
            foreach (ref double value in Raw[dimension + site])
                value = categoricals[site].Sample(random);
        }

        Finish(Raw, logDensity);
        Raw.Cells.CopyTo(positions.Cells);
        logJacobian.Clear();
        density.Skew?.Apply(positions, logJacobian, stretch);
        SpanMath.AddScaled(logJacobian, -1, logDensity);
    }

    public override void LogDensity(Columns positions, Span<double> logDensity)
    {
        Debug.Assert(density.Skew is null, "Only draws are needed of a skewed density.");
        density.Shape.Whiten(positions, Raw, logDensity);
        Finish(positions, logDensity);
    }

    private void Finish(Columns positions, Span<double> logDensity)
    {
        density.LogDensity(logDensity);
        for (int site = 0; site < logTables.Length; site++)
        {
            ReadOnlySpan<double> values = positions[dimension + site];
            for (int i = 0; i < values.Length; i++)
                logDensity[i] += logTables[site][(int)values[i]];
        }
    }

    /// <summary>sqrt(freedom / chi-squared), which turns a normal into a t.</summary>
    private void DrawStretch(XoshiroRandom random, Span<double> stretch, Span<double> uniforms)
    {
        stretch.Fill(1);
        if (double.IsInfinity(density.Freedom))
            return;

        if (density.Freedom == 1)
        {
            random.FillNormal(stretch);
            SpanMath.Multiply(stretch, stretch, stretch);
        }
        else
        {
            for (int i = 0; i < density.Freedom; i += 2)
            {
                random.FillUniform(uniforms);
                SpanMath.Multiply(stretch, uniforms, stretch);
            }

            SpanMath.Log(stretch);
            SpanMath.Affine(stretch, -2 / density.Freedom, 0, stretch);
        }

        SpanMath.Log(stretch);
        SpanMath.Affine(stretch, -0.5, 0, stretch);
        SpanMath.Exp(stretch, 0, stretch);
    }
}
