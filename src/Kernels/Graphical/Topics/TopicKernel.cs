using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.Graphical.TopicCounts;

namespace FastSampling.Graphical;

/// <summary>
/// Draws topics in proportion to (document count + alpha) (word count + beta) / (total without the batch + V beta). The topics are set
/// out in eight columns; one uniform picks a column by its total, and another a topic within it. Both widths add in the same order.
/// </summary>
internal sealed unsafe class TopicKernel(int bits, TopicCounts counts, float alpha, float beta, float betaSum)
{
    public const int Columns = 8,
        LargestBatch = 32;

    /// <summary>Running sums are laid out [row][8 tokens][column].</summary>
    private const int RowLength = Columns * Columns;

    /// <summary>Up to here, permuting every row is cheaper than the gathers of a bisection.</summary>
    private const int MostRowsScanned = 4;

    private const float UnitPerInteger = 1f / (1 << 24);
    private readonly AlignedBuffer<float> scales = new(counts.Pitch),
        running = new(Columns * counts.Pitch);

    /// <summary>Draws a topic for each of the first <paramref name="count"/> tokens, which have been removed from the counts.</summary>
    /// <param name="tokens">The batch, followed by at least <see cref="Columns"/> more valid tokens.</param>
    /// <param name="count">The size of the batch.</param>
    /// <param name="uniforms">
    /// Two 31-bit uniforms for each token, laid out [2][token], then at least <see cref="Columns"/> spare values.
    /// </param>
    /// <param name="drawn">Room for the batch, rounded up to a multiple of <see cref="Columns"/>.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Draw(ReadOnlySpan<TopicToken> tokens, int count, ReadOnlySpan<int> uniforms, Span<int> drawn)
    {
        SetScales();
        if (bits == 128 || !Avx2.IsSupported)
        {
            for (int i = 0; i < count; i++)
                drawn[i] = DrawOne(tokens[i], uniforms[i], uniforms[count + i]);
            return;
        }

        for (int i = 0; i < count; i += Columns)
        {
            Sum(tokens.Slice(i, count - i > Columns / 2 ? Columns : Columns / 2), Start(running));
            ChooseEight(Start(running), Vector256.Create(uniforms[i..]), Vector256.Create(uniforms[(count + i)..])).CopyTo(drawn[i..]);
        }
    }

    /// <summary>A uniform in (0, 1], so that a weight of zero is never drawn.</summary>
    [MethodImpl(AggressiveInlining)]
    private static float Fraction(int uniform) => ((uniform >> 7) + 1) * UnitPerInteger;

    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> Fraction(Vector256<int> uniforms) =>
        Vector256.ConvertToSingle((uniforms >> 7) + Vector256<int>.One) * UnitPerInteger;

    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> AddWeights(
        Vector256<float> sums,
        float* document,
        float* word,
        Vector256<float> scale,
        Vector256<float> scaledAlpha,
        Vector256<float> beta
    ) =>
        Vector256.MultiplyAddEstimate(
            Vector256.MultiplyAddEstimate(Vector256.Load(document), scale, scaledAlpha),
            Vector256.Load(word) + beta,
            sums
        );

    [MethodImpl(AggressiveInlining)]
    private static Vector128<float> AddWeights(
        Vector128<float> sums,
        float* document,
        float* word,
        Vector128<float> scale,
        Vector128<float> alpha,
        Vector128<float> beta
    ) =>
        Vector128.MultiplyAddEstimate(
            Vector128.MultiplyAddEstimate(Vector128.Load(document), scale, alpha * scale),
            Vector128.Load(word) + beta,
            sums
        );

    /// <summary>From eight tokens' column totals, four neighbouring columns with one token in each lane.</summary>
    [MethodImpl(AggressiveInlining)]
    private static (Vector256<float>, Vector256<float>, Vector256<float>, Vector256<float>) Transpose(float* totals)
    {
        Vector256<float> a = Pair(totals),
            b = Pair(totals + Columns),
            c = Pair(totals + 2 * Columns),
            d = Pair(totals + 3 * Columns);
        Vector256<float> lowAB = Avx.UnpackLow(a, b),
            lowCD = Avx.UnpackLow(c, d),
            highAB = Avx.UnpackHigh(a, b),
            highCD = Avx.UnpackHigh(c, d);
        return (
            Avx.Shuffle(lowAB, lowCD, 0x44),
            Avx.Shuffle(lowAB, lowCD, 0xEE),
            Avx.Shuffle(highAB, highCD, 0x44),
            Avx.Shuffle(highAB, highCD, 0xEE)
        );

        [MethodImpl(AggressiveInlining)]
        static Vector256<float> Pair(float* first) => Vector256.Create(Vector128.Load(first), Vector128.Load(first + 4 * Columns));
    }

    /// <summary>From one row of eight tokens' sums, each token's own column.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> Select(float* row, Vector256<int> columns)
    {
        Vector256<float> lower = Avx.Blend(Pair(row, columns), Pair(row + 2 * Columns, columns), 0xCC);
        return Avx.Blend(lower, Avx.Blend(Pair(row + 4 * Columns, columns), Pair(row + 6 * Columns, columns), 0xCC), 0xF0);

        [MethodImpl(AggressiveInlining)]
        static Vector256<float> Pair(float* first, Vector256<int> columns) =>
            Avx.Blend(
                Avx2.PermuteVar8x32(Vector256.Load(first), columns),
                Avx2.PermuteVar8x32(Vector256.Load(first + Columns), columns),
                0xAA
            );
    }

    /// <summary>Padding gets a scale of zero, so it is never drawn.</summary>
    [MethodImpl(AggressiveInlining)]
    private void SetScales()
    {
        Span<Vector256<float>> scale = MemoryMarshal.Cast<float, Vector256<float>>(scales.Span);
        ReadOnlySpan<Vector256<int>> total = MemoryMarshal.Cast<int, Vector256<int>>(counts.TotalsWithoutBatch.Span)[..scale.Length];
        Vector256<float> prior = Vector256.Create(betaSum);
        for (int v = 0; v < scale.Length; v++)
            scale[v] = Vector256<float>.One / (Vector256.ConvertToSingle(total[v]) + prior);
        scale[^1] &= Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(counts.Topics - scales.Length + Columns)).AsSingle();
    }

    /// <summary>Writes running sums down the columns, for four or eight tokens. Four at once hide the latency of the sums.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Sum(ReadOnlySpan<TopicToken> tokens, float* firstRow)
    {
        float* documents = Start(counts.Documents),
            words = Start(counts.Words),
            scale = Start(scales);
        Vector256<float> alphas = Vector256.Create(alpha),
            betas = Vector256.Create(beta);
        for (nint pitch = scales.Length; tokens.Length >= 4; tokens = tokens[4..], firstRow += 4 * Columns)
        {
            float* documentA = documents + tokens[0].DocumentRow,
                documentB = documents + tokens[1].DocumentRow;
            float* documentC = documents + tokens[2].DocumentRow,
                documentD = documents + tokens[3].DocumentRow;
            float* wordA = words + tokens[0].WordRow,
                wordB = words + tokens[1].WordRow,
                wordC = words + tokens[2].WordRow,
                wordD = words + tokens[3].WordRow;
            float* sums = firstRow;
            Vector256<float> a = default,
                b = default,
                c = default,
                d = default;
            for (nint k = 0; k < pitch; k += Columns, sums += RowLength)
            {
                Vector256<float> scaleRow = Vector256.Load(scale + k),
                    prior = alphas * scaleRow;
                (a = AddWeights(a, documentA + k, wordA + k, scaleRow, prior, betas)).Store(sums);
                (b = AddWeights(b, documentB + k, wordB + k, scaleRow, prior, betas)).Store(sums + Columns);
                (c = AddWeights(c, documentC + k, wordC + k, scaleRow, prior, betas)).Store(sums + 2 * Columns);
                (d = AddWeights(d, documentD + k, wordD + k, scaleRow, prior, betas)).Store(sums + 3 * Columns);
            }
        }
    }

    /// <summary>With one token in each lane, picks a column by its total and then searches that column's running sums.</summary>
    [MethodImpl(AggressiveInlining)]
    private Vector256<int> ChooseEight(float* sums, Vector256<int> columnUniforms, Vector256<int> rowUniforms)
    {
        uint rows = (uint)scales.Length / Columns;
        float* totals = sums + (rows - 1) * RowLength;
        (Vector256<float> s0, Vector256<float> s1, Vector256<float> s2, Vector256<float> s3) = Transpose(totals);
        (Vector256<float> s4, Vector256<float> s5, Vector256<float> s6, Vector256<float> s7) = Transpose(totals + 4);
        Vector256<float> p1 = s0 + s1,
            p2 = p1 + s2,
            p3 = p2 + s3,
            p4 = p3 + s4,
            p5 = p4 + s5,
            p6 = p5 + s6;
        Vector256<float> target = (p6 + s7) * Fraction(columnUniforms),
            total = s0;
        Vector256<int> column = default;
        Pass(s0, s1, target, ref column, ref total);
        Pass(p1, s2, target, ref column, ref total);
        Pass(p2, s3, target, ref column, ref total);
        Pass(p3, s4, target, ref column, ref total);
        Pass(p4, s5, target, ref column, ref total);
        Pass(p5, s6, target, ref column, ref total);
        Pass(p6, s7, target, ref column, ref total);
        Vector256<int> start = column + Vector256<int>.Indices * Columns,
            row = default;
        target = total * Fraction(rowUniforms);
        if (rows <= MostRowsScanned)
        {
            for (; sums < totals; sums += RowLength)
                row -= Vector256.LessThan(Select(sums, column), target).AsInt32();
            return row * Columns + column;
        }

        for (uint left = rows; left > 1; left -= left / 2)
        {
            Vector256<float> middle = Avx2.GatherVector256(sums + (left / 2 - 1) * RowLength, start + row * RowLength, sizeof(float));
            row += Vector256.LessThan(middle, target).AsInt32() & Vector256.Create((int)(left / 2));
        }

        return row * Columns + column;

        [MethodImpl(AggressiveInlining)]
        static void Pass(
            Vector256<float> sumSoFar,
            Vector256<float> nextTotal,
            Vector256<float> target,
            ref Vector256<int> column,
            ref Vector256<float> total
        )
        {
            Vector256<float> passed = Vector256.LessThan(sumSoFar, target);
            column -= passed.AsInt32();
            total = Vector256.ConditionalSelect(passed, nextTotal, total);
        }
    }

    /// <summary>The same arithmetic for one token, on 128-bit vectors.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int DrawOne(TopicToken token, int columnUniform, int rowUniform)
    {
        float* document = Start(counts.Documents) + token.DocumentRow,
            word = Start(counts.Words) + token.WordRow;
        float* scale = Start(scales),
            sums = Start(running);
        nint pitch = scales.Length;
        Vector128<float> alphas = Vector128.Create(alpha),
            betas = Vector128.Create(beta),
            lower = default,
            upper = default;
        for (nint k = 0; k < pitch; k += Columns)
        {
            (lower = AddWeights(lower, document + k, word + k, Vector128.Load(scale + k), alphas, betas)).Store(sums + k);
            (upper = AddWeights(upper, document + k + 4, word + k + 4, Vector128.Load(scale + k + 4), alphas, betas)).Store(sums + k + 4);
        }

        float* totals = sums + pitch - Columns;
        float s0 = totals[0],
            s1 = s0 + totals[1],
            s2 = s1 + totals[2],
            s3 = s2 + totals[3],
            s4 = s3 + totals[4],
            s5 = s4 + totals[5],
            s6 = s5 + totals[6];
        float target = (s6 + totals[7]) * Fraction(columnUniform);
        int column =
            Below(s0, target)
            + Below(s1, target)
            + Below(s2, target)
            + Below(s3, target)
            + Below(s4, target)
            + Below(s5, target)
            + Below(s6, target);
        target = totals[column] * Fraction(rowUniform);
        int row = 0;
        for (int left = (int)pitch / Columns; left > 1; left -= left / 2)
            row += -Below(sums[(row + left / 2 - 1) * Columns + column], target) & (left / 2);
        return row * Columns + column;

        [MethodImpl(AggressiveInlining)]
        static int Below(float sum, float target) => sum < target ? 1 : 0;
    }
}
