using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Arithmetic on whole columns, whose lengths are multiples of <see cref="Columns.Tile"/>. Sums run in eight strands
/// at every width, so they round the same way. A result may be one of the inputs.
/// </summary>
internal abstract class ColumnMath
{
    public static ColumnMath Current =>
        VectorWidth.Bits switch
        {
            512 => ColumnMath<Lanes512>.Instance,
            256 => ColumnMath<Lanes256>.Instance,
            _ => ColumnMath<Lanes128>.Instance,
        };

    /// <summary>An evaluator of the same width, for one thread.</summary>
    public abstract ColumnModel Bind(CompilerServices.CompiledModel model);

    /// <summary>The largest value, or NaN if any is.</summary>
    public abstract double Max(ReadOnlySpan<double> values);

    public abstract double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right);

    /// <summary>result = scale * values + shift.</summary>
    public abstract void Affine(ReadOnlySpan<double> values, double scale, double shift, Span<double> result);

    /// <summary>result += scale * values.</summary>
    public abstract void AddScaled(ReadOnlySpan<double> values, double scale, Span<double> result);

    /// <summary>result += values squared.</summary>
    public abstract void AddSquares(ReadOnlySpan<double> values, Span<double> result);

    /// <summary>result = left * right.</summary>
    public abstract void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result);

    /// <summary>result = exp(values - shift).</summary>
    public abstract void Exp(ReadOnlySpan<double> values, double shift, Span<double> result);

    public abstract void Log(Span<double> values);

    public abstract void Log1p(Span<double> values);

    /// <summary>
    /// Turns the target's log densities into log weights. Where the target is zero, so is the weight, unless the
    /// proposal's density is NaN. Returns the largest, as <see cref="Max"/> does.
    /// </summary>
    public abstract double LogRatio(Span<double> logTarget, ReadOnlySpan<double> logProposal);

    /// <summary>Sums of the values by the weights. A value of weight zero is ignored, even if it is NaN.</summary>
    public abstract WeightedSums Sums(ReadOnlySpan<double> weights, ReadOnlySpan<double> values, double logScale);

    /// <summary>Replaces each uniform by a mask of whether it is below exp(log weight - shift), and counts those that are.</summary>
    public abstract int Accept(ReadOnlySpan<double> logWeights, double shift, Span<double> uniforms);

    /// <summary>Moves the values that the mask marks to the front, in order. What follows them is unspecified.</summary>
    public abstract void Compact(ReadOnlySpan<double> mask, Span<double> values);

    /// <summary>Copies the values that the mask marks.</summary>
    public abstract void CopyWhere(ReadOnlySpan<double> mask, ReadOnlySpan<double> values, Span<double> result);
}
