using System.Runtime.CompilerServices;
using FastSampling.Randomness;
using FastSampling.Simd;
using static FastSampling.Graphical.TableKernels;

namespace FastSampling.Graphical;

/// <summary>Draws one node from the product of its mini-buckets, given the nodes drawn before it.</summary>
/// <remarks>
/// The messages cancel between the target and the proposal. What is left of the weight, as a share of the bound, is the sum over states
/// of the geometric mean of the mini-buckets' conditionals. By Hölder's inequality that is at most 1, and for a whole bucket it is 1.
/// </remarks>
internal sealed class MiniBucketStep
{
    private readonly int node,
        stateCount;
    private readonly DrawStep? whole;

    /// <summary>For each mini-bucket, its conditionals to the power of its weight, laid out [row][state].</summary>
    private readonly double[][] powers = [];
    private readonly RowDigit[][] digits = [];

    public MiniBucketStep(Bucket[] parts, int[] stateCounts)
    {
        (node, stateCount) = (parts[0].Node, parts[0].States);
        if (parts.Length == 1)
        {
            whole = parts[0].ToStep();
            return;
        }

        powers = Array.ConvertAll(parts, Powers);
        digits = Array.ConvertAll(parts, part => DrawStep.Digits(part.Separator, stateCounts));
    }

    /// <returns>Whether the weights changed.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(SampleBlock block, Span<double> logWeights)
    {
        if (whole is not null)
        {
            whole.Run(block);
            return false;
        }

        Span<double> sums = block.Scratch((stateCount + 1) * Block);
        RunningSums(block, sums);
        Span<double> totals = sums[^Block..];
        Choose(sums[Block..^Block], totals, block.NextUniforms(), block.StatesOf(node));
        SpanMath.Log(totals);
        SpanMath.AddScaled(totals, 1, logWeights);
        return true;
    }

    private static double[] Powers(Bucket part)
    {
        double[] table = part.Conditionals();
        SpanMath.Log(table);
        SpanMath.Affine(table, part.Weight, 0, table);
        SpanMath.Exp(table, 0, table);
        return table;
    }

    /// <summary>Counts the running sums that each sample's uniform share of its total reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Choose(ReadOnlySpan<double> sums, ReadOnlySpan<double> totals, ReadOnlySpan<int> uniforms, Span<int> states)
    {
        for (int i = 0; i < Block; i++)
        {
            double level = (uniforms[i] + 0.5) / RandomBlock.Range * totals[i];
            int state = 0;
            for (int at = i; at < sums.Length; at += Block)
                state += sums[at] < level ? 1 : 0;
            states[i] = state;
        }
    }

    /// <summary>Fills a row of zeros and then a row for each state, in which each sample has its sum over the states so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunningSums(SampleBlock block, Span<double> sums)
    {
        sums[..Block].Clear();
        sums[Block..].Fill(1);
        for (int part = 0; part < powers.Length; part++)
        {
            ReadOnlySpan<int> rows = block.Rows(digits[part])[..Block];
            for (int state = 0; state < stateCount; state++)
            {
                ReadOnlySpan<double> table = powers[part].AsSpan(state);
                Span<double> products = sums.Slice((state + 1) * Block, Block);
                for (int i = 0; i < Block; i++)
                    products[i] *= table[rows[i] * stateCount];
            }
        }

        for (int first = Block; first < sums.Length; first += Block)
            SpanMath.AddScaled(sums.Slice(first - Block, Block), 1, sums[first..]);
    }
}
