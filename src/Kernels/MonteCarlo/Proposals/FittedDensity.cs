using FastSampling.Distributions;

namespace FastSampling.MonteCarlo;

/// <summary>A multivariate t on the unconstrained coordinates, and an independent table for each discrete unknown.</summary>
/// <param name="Shape">The location and scale.</param>
/// <param name="Freedom">The degrees of freedom: 1, an even number, or infinity for a normal.</param>
/// <param name="Tables">The probabilities of each discrete unknown's values.</param>
internal sealed record FittedDensity(Ellipse Shape, double Freedom, double[][] Tables)
{
    /// <summary>Turns the squared lengths of whitened points into the log density of the continuous part.</summary>
    public void LogDensity(ColumnMath math, Span<double> squaredLengths)
    {
        double half = Shape.Dimension / 2.0;
        if (double.IsInfinity(Freedom))
        {
            math.Affine(squaredLengths, -0.5, -half * Math.Log(2 * Math.PI) - Shape.LogDeterminant, squaredLengths);
            return;
        }

        double constant = Special.LogGamma(Freedom / 2 + half) - Special.LogGamma(Freedom / 2) - half * Math.Log(Freedom * Math.PI) - Shape.LogDeterminant;
        math.Affine(squaredLengths, 1 / Freedom, 1, squaredLengths);
        math.Log(squaredLengths);
        math.Affine(squaredLengths, -Freedom / 2 - half, constant, squaredLengths);
    }
}

/// <summary>Draws from a <see cref="FittedDensity"/>.</summary>
internal sealed class FittedProposal(FittedDensity density, ColumnMath math, CompilerServices.CompiledModel model, int length) : Proposal(math.Bind(model))
{
    private readonly Columns scratch = new(2, length);
    private readonly int dimension = density.Shape.Dimension;
    private readonly Categorical[] categoricals = Array.ConvertAll(density.Tables, table => new Categorical(table));
    private readonly double[][] logTables = Array.ConvertAll(density.Tables, table => Array.ConvertAll(table, Math.Log));

    /// <summary>The last draws on the unconstrained scale.</summary>
    public Columns Positions { get; } = new(model.Layout.PositionLength, length);

    public override void Draw(XoshiroRandom random, Columns quantities, Span<double> logDensity)
    {
        Span<double> stretch = scratch[0], logJacobian = scratch[1];
        DrawStretch(random, stretch, scratch[1]);
        logDensity.Clear();
        for (int i = 0; i < dimension; i++)
        {
            random.FillNormal(Positions[i]);
            math.Multiply(Positions[i], stretch, Positions[i]);
            math.AddSquares(Positions[i], logDensity);
        }

        density.Shape.Colour(math, Positions);
        for (int site = 0; site < categoricals.Length; site++)
        {
            foreach (ref double value in Positions[dimension + site])
                value = categoricals[site].Sample(random);
        }

        Target.Constrain(Positions, quantities, logJacobian);
        Finish(Positions, logJacobian, logDensity);
    }

    public override void LogDensity(Columns positions, Columns quantities, ReadOnlySpan<double> logJacobian, Span<double> logDensity)
    {
        density.Shape.Whiten(math, positions, Positions, logDensity);
        Finish(positions, logJacobian, logDensity);
    }

    /// <summary>Heavy tails reach points where a sound model overflows, so NaN counts as zero density, as it does in a Markov chain.</summary>
    public override int Repair(Columns quantities, Span<double> logWeights, ReadOnlySpan<double> logDensity) => Unknowns.DropUndefined(model, quantities, logWeights);

    private void Finish(Columns positions, ReadOnlySpan<double> logJacobian, Span<double> logDensity)
    {
        density.LogDensity(math, logDensity);
        math.AddScaled(logJacobian, -1, logDensity);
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
            math.Multiply(stretch, stretch, stretch);
        }
        else
        {
            for (int i = 0; i < density.Freedom; i += 2)
            {
                random.FillUniform(uniforms);
                math.Multiply(stretch, uniforms, stretch);
            }

            math.Log(stretch);
            math.Affine(stretch, -2 / density.Freedom, 0, stretch);
        }

        math.Log(stretch);
        math.Affine(stretch, -0.5, 0, stretch);
        math.Exp(stretch, 0, stretch);
    }
}
