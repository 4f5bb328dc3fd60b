using System.Runtime.CompilerServices;

namespace FastSampling.Results;

/// <summary>Draws stored a column at a time. A column holds its chains end to end, which is the order summaries read.</summary>
internal sealed class DrawTable
{
    public const int StatisticCount = (int)DrawStatistic.Energy + 1;

    private readonly double[]?[] columns;

    public DrawTable(int columns, int chains, int length)
        : this(new double[columns][], chains, length)
    {
        int size = SizeOf(chains, length);
        for (int column = 0; column < columns; column++)
            this.columns[column] = new double[size];
    }

    /// <summary>Takes over the given columns, of which the absent ones are null.</summary>
    public DrawTable(double[]?[] columns, int chains, int length) => (this.columns, Chains, Length) = (columns, chains, length);

    public int ColumnCount => columns.Length;

    public int Chains { get; }

    /// <summary>The number of draws in each chain.</summary>
    public int Length { get; private set; }

    public ref double this[int column, int chain, int draw]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref columns[column]![chain * Length + draw];
    }

    /// <summary>A table whose columns are numbered by <see cref="DrawStatistic"/>.</summary>
    public static DrawTable ForStatistics(int chains, int length, bool hamiltonian)
    {
        var columns = new double[]?[StatisticCount];
        for (int column = 0; column < (hamiltonian ? StatisticCount : (int)DrawStatistic.StepSize); column++)
            columns[column] = new double[SizeOf(chains, length)];
        return new DrawTable(columns, chains, length);
    }

    public static int SizeOf(int chains, int length) =>
        (long)chains * length <= Array.MaxLength
            ? chains * length
            : throw new ArgumentException(
                FormattableString.Invariant(
                    $"{chains:N0} chains of {length:N0} draws are more than the {Array.MaxLength:N0} draws that a posterior can hold."
                )
            );

    public bool Has(int column) => columns[column] is not null;

    public void Drop(int column) => columns[column] = null;

    public double[] Column(int column) => columns[column]!;

    /// <summary>One chain of a column; empty if the column is absent.</summary>
    public Span<double> Chain(int column, int chain) =>
        columns[column] is { } values ? new Span<double>(values, chain * Length, Length) : default;

    public void SetDraw(int chain, int draw, ReadOnlySpan<double> row)
    {
        int cell = chain * Length + draw;
        for (int column = 0; column < row.Length; column++)
            columns[column]![cell] = row[column];
    }

    /// <summary>Stores whole draws that are laid out [draw][chain][column].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetDraws(int firstDraw, ReadOnlySpan<double> block)
    {
        int stride = Chains * columns.Length;
        int count = stride == 0 ? 0 : block.Length / stride;

        // A few draws at a time, so that both sides of the transpose stay in cache.
        const int Tile = 16;
        for (int start = 0; start < count; start += Tile)
        {
            for (int chain = 0; chain < Chains; chain++)
            {
                for (int column = 0; column < columns.Length; column++)
                {
                    if (columns[column] is not { } values)
                        continue;
                    int target = chain * Length + firstDraw,
                        source = chain * columns.Length + column;
                    for (int draw = start; draw < Math.Min(start + Tile, count); draw++)
                        values[target + draw] = block[source + draw * stride];
                }
            }
        }
    }

    /// <summary>Replaces the first half of each chain of a column by its merged pairs of draws.</summary>
    public void Halve(int column, Func<double, double, double> merge)
    {
        for (int chain = 0; chain < Chains; chain++)
        {
            Span<double> values = Chain(column, chain);
            for (int draw = 0; draw < values.Length / 2; draw++)
                values[draw] = merge(values[2 * draw], values[2 * draw + 1]);
        }
    }

    /// <summary>Shortens or lengthens every chain, keeping its first draws.</summary>
    public void Resize(int length)
    {
        if (length == Length)
            return;
        int size = SizeOf(Chains, length);
        for (int column = 0; column < columns.Length; column++)
        {
            if (columns[column] is not { } old)
                continue;
            var resized = new double[size];
            for (int chain = 0; chain < Chains; chain++)
                Array.Copy(old, chain * Length, resized, chain * length, Math.Min(length, Length));
            columns[column] = resized;
        }

        Length = length;
    }
}
