using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>The user's distribution, laid over a model's unknowns in the order declared.</summary>
internal sealed class GivenProposal : Proposal
{
    private readonly Factor[] factors;
    private readonly int[] unknowns;
    private readonly Columns term;
    private readonly double[] rows;
    private readonly int[] counts;

    public GivenProposal(IDistribution distribution, CompiledModel model, int length)
        : base(ColumnModel.For(model))
    {
        unknowns = Unknowns.ColumnsOf(model.Layout, derived: false);
        IDistribution[] parts = distribution switch
        {
            ProductDistribution product => product.Factors,
            IVectorDistribution => [distribution],
            _ => [.. Enumerable.Repeat(distribution, unknowns.Length)],
        };
        Check(model, parts);
        factors = Array.ConvertAll(parts, part => new Factor(
            part as IVectorDistribution,
            part as IContinuousDistribution,
            part as IDiscreteDistribution,
            Width(part)
        ));
        term = new Columns(1, length);
        rows = new double[term.Length * factors.Max(factor => factor.Vector is null ? 0 : factor.Width)];
        counts = new int[model.Layout.DiscreteCount > 0 ? term.Length : 0];
    }

    /// <summary>Fills the unknowns' columns with draws.</summary>
    /// <param name="random">The stream.</param>
    /// <param name="quantities">As long as the proposal was made for.</param>
    /// <param name="logDensity">The density of each draw, or empty if it is not wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(XoshiroRandom random, Columns quantities, Span<double> logDensity)
    {
        int next = 0;
        foreach (Factor factor in factors)
        {
            ReadOnlySpan<int> columns = unknowns.AsSpan(next, factor.Width);
            DrawFactor(factor, random, quantities, columns);
            if (!logDensity.IsEmpty)
                AddFactor(factor, quantities[columns[0]], logDensity, isFirst: next == 0);
            next += columns.Length;
        }
    }

    public override void LogDensity(Columns positions, Columns quantities, ReadOnlySpan<double> logJacobian, Span<double> logDensity)
    {
        int next = 0;
        foreach (Factor factor in factors)
        {
            int width = factor.Width;
            for (int element = 0; element < width && factor.Vector is not null; element++)
            {
                ReadOnlySpan<double> values = quantities[unknowns[next + element]];
                for (int i = 0; i < values.Length; i++)
                    rows[i * width + element] = values[i];
            }

            AddFactor(factor, quantities[unknowns[next]], logDensity, isFirst: next == 0);
            next += width;
        }
    }

    /// <summary>Evaluates the model at draws, none of which may be NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Columns quantities, Span<double> values)
    {
        if ((Target.Evaluate(quantities, values) & Placement.SomeNotFinite) != 0)
            RefuseNaN(quantities);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Weigh(XoshiroRandom random, Block block, Span<double> scratch)
    {
        Draw(random, block.Points, scratch);
        Evaluate(block.Points, block.Values);
        (block.Count, block.Undefined, block.Largest) = (block.Points.Length, 0, WeightKernels.LogRatio(block.Values, scratch));
        if (!(block.Largest < double.PositiveInfinity))
            RefuseWeights(block.Points, block.Values, scratch);
    }

    public override void Derive(Block block) => Target.Derive(block.Points, block.Count);

    public override void DrawPositions(XoshiroRandom random, Columns positions, Columns quantities, Span<int> inside)
    {
        Draw(random, quantities, []);
        RefuseNaN(quantities);
        double[] point = new double[quantities.Count],
            position = new double[positions.Count];
        for (int i = 0; i < inside.Length; i++)
        {
            quantities.CopyRows(i, point);
            inside[i] = Unknowns.Unconstrain(Target.Model.Layout, point, position) ? 1 : 0;
            if (inside[i] == 0)
                continue;
            Radius.Draw(Target.Model.Layout, position, random);
            positions.SetPoint(i, position);
        }
    }

    /// <summary>Throws for the first log weight that is NaN or plus infinity.</summary>
    public void RefuseWeights(Columns quantities, Span<double> logWeights, ReadOnlySpan<double> logDensity)
    {
        int bad = 0;
        while (logWeights[bad] < double.PositiveInfinity)
            bad++;
        throw logDensity[bad] > double.NegativeInfinity
            ? Unknowns.NotADensity(Target.Model, quantities.Point(bad), logWeights[bad])
            : new InvalidOperationException(
                Invariant($"The proposal's log density is {logDensity[bad]} at its own draw ")
                    + Invariant($"{Unknowns.Describe(Target.Model, quantities.Point(bad))}. ")
                    + "Its Sample and its density must describe the same distribution."
            );
    }

    private void RefuseNaN(Columns quantities)
    {
        foreach (int column in unknowns)
        {
            if (double.IsNaN(SpanMath.Max(quantities[column])))
                throw new InvalidOperationException($"The distribution drew NaN for '{Target.Model.Layout.Names[column]}'.");
        }
    }

    private static int Width(IDistribution factor) => factor is IVectorDistribution vector ? vector.Dimension : 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawFactor(Factor factor, XoshiroRandom random, Columns quantities, ReadOnlySpan<int> columns)
    {
        Span<double> values = quantities[columns[0]];
        if (factor.Vector is { } vector)
        {
            vector.Fill(random, rows.AsSpan(0, values.Length * columns.Length));
            for (int element = 0; element < columns.Length; element++)
            {
                values = quantities[columns[element]];
                for (int i = 0; i < values.Length; i++)
                    values[i] = rows[i * columns.Length + element];
            }
        }
        else if (factor.Continuous is { } continuous)
        {
            continuous.Fill(random, values);
        }
        else
        {
            factor.Discrete!.Fill(random, counts);
            for (int i = 0; i < values.Length; i++)
                values[i] = counts[i];
        }
    }

    /// <summary>A vector factor reads its points from the rows, and a univariate one from the column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFactor(Factor factor, ReadOnlySpan<double> values, Span<double> logDensity, bool isFirst)
    {
        Span<double> result = isFirst ? logDensity : term[0];
        if (factor.Vector is { } vector)
        {
            vector.FillLogPdf(rows.AsSpan(0, result.Length * vector.Dimension), result);
        }
        else if (factor.Continuous is { } continuous)
        {
            continuous.FillLogPdf(values, result);
        }
        else
        {
            for (int i = 0; i < result.Length; i++)
                result[i] = factor.Discrete!.LogPmf((int)values[i]);
        }

        if (!isFirst)
            SpanMath.AddScaled(result, 1, logDensity);
    }

    private void Check(CompiledModel model, IDistribution[] parts)
    {
        if (
            Array.Find(parts, factor =>
                factor is not (IContinuousDistribution or IDiscreteDistribution or IVectorDistribution { Dimension: > 0 })
            ) is
            { } other
        )
            throw new ArgumentException(
                $"{other.GetType().Name} must implement IContinuousDistribution, IDiscreteDistribution, "
                    + "or IVectorDistribution with a positive dimension."
            );
        long covered = parts.Sum(factor => (long)Width(factor));
        if (covered != unknowns.Length)
            throw new ArgumentException(
                Invariant($"The distribution draws {covered} numbers, but the unknowns of {model.Name} have {unknowns.Length}.")
            );

        IDistribution[] owners = [.. parts.SelectMany(factor => Enumerable.Repeat(factor, Width(factor)))];
        int next = 0;
        foreach (Parameter parameter in model.Layout.Parameters)
        {
            for (int element = 0; element < parameter.Length && parameter.Kind != ParameterKind.Derived; element++)
            {
                IDistribution owner = owners[next++];

                // A density over the wrong measure would give a wrong evidence and no other sign of trouble.
                string? needed = parameter.Kind switch
                {
                    ParameterKind.Discrete => owner is IContinuousDistribution or IVectorDistribution ? "a discrete distribution" : null,
                    _ when parameter.IsJoint => owner is IVectorDistribution
                        ? null
                        : "a vector distribution that keeps its constraint, such as a Dirichlet for a simplex",
                    _ when owner is Dirichlet => "a continuous distribution, or to be declared [Simplex]",
                    _ => owner is IContinuousDistribution or IVectorDistribution ? null : "a continuous distribution",
                };
                if (needed is not null)
                    throw new ArgumentException(
                        $"'{parameter.NameOf(element)}' needs {needed}, but it gets {owner.GetType().Name}. "
                            + "A ProductDistribution gives each unknown its own."
                    );
            }
        }
    }

    /// <summary>A distribution, already cast to whichever it is.</summary>
    private sealed record Factor(
        IVectorDistribution? Vector,
        IContinuousDistribution? Continuous,
        IDiscreteDistribution? Discrete,
        int Width
    );
}
