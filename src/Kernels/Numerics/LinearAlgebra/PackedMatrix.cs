using System.Runtime.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Numerics;

/// <summary>
/// A matrix that multiplies a vector in each lane, as does its transpose. Rows are interleaved in panels, whose sums stay in
/// registers while each input is loaded once. A column that is zero throughout a panel is left out, which halves a triangle's work.
/// </summary>
/// <remarks>A row's sum is taken in the order of its columns, so that skipping zeros changes no bit of it.</remarks>
internal sealed class PackedMatrix
{
    /// <summary>Two units that take four cycles each need eight sums in flight, and sixteen registers hold them.</summary>
    public const int PanelRows = 8;

    private Panel[] panels = [];

    /// <summary>A matrix with no rows.</summary>
    public PackedMatrix() { }

    /// <summary>Packs a matrix that is stored by rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public PackedMatrix(double[] matrix, int rows)
    {
        int columns = matrix.Length / rows;
        AddRows(rows);
        for (int row = 0; row < rows; row++)
        {
            // From the end, so that a panel takes its full width at once.
            for (int column = columns - 1; column >= 0; column--)
                Set(row, column, matrix[row * columns + column]);
        }

        Finish();
    }

    public int Rows { get; private set; }

    /// <summary>One more than the last column that was set, once the matrix is finished.</summary>
    public int Columns { get; private set; }

    /// <summary>The multiplications in a product, once the matrix is finished.</summary>
    public long Work { get; private set; }

    /// <summary>An element, of a column below the row's <see cref="Width"/>.</summary>
    public double this[int row, int column] => panels[row / PanelRows].Columns[column][row % PanelRows];

    /// <summary>The length of output that a matrix with this many rows needs.</summary>
    public static int Padded(int rows) => (rows + PanelRows - 1) / PanelRows * PanelRows;

    /// <summary>One more than the last column that was set in any row of the same panel.</summary>
    public int Width(int row) => panels[row / PanelRows].Width;

    /// <summary>Forgets the rows, and keeps the memory.</summary>
    public void Clear() => Rows = 0;

    /// <summary>Adds rows of zeros that start a new panel, and returns the number of the first.</summary>
    public int AddRows(int count)
    {
        int first = Padded(Rows);
        Rows = checked(first + count);
        int end = Padded(Rows) / PanelRows;
        if (end > panels.Length)
            Array.Resize(ref panels, Math.Max(end, 2 * panels.Length));
        foreach (ref Panel panel in panels.AsSpan((first / PanelRows)..end))
        {
            panel = new Panel { Columns = panel.Columns ?? [], Used = panel.Used ?? [] };
            Array.Clear(panel.Columns);
        }

        return first;
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int column, double value)
    {
        ref Panel panel = ref panels[row / PanelRows];
        if (column >= panel.Columns.Length)
            Widen(row / PanelRows, column + 1);
        panel.Width = Math.Max(panel.Width, column + 1);
        panel.Columns[column][row % PanelRows] = value;
    }

    /// <summary>Finds the columns that each panel needs.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Finish()
    {
        (Columns, Work) = (0, 0);
        foreach (ref Panel panel in panels.AsSpan(0, Padded(Rows) / PanelRows))
        {
            if (panel.Used.Length < panel.Width)
                panel.Used = new int[panel.Width];
            panel.UsedCount = 0;
            for (int column = 0; column < panel.Width; column++)
            {
                if (!panel.Columns[column].IsZero())
                    panel.Used[panel.UsedCount++] = column;
            }

            (Columns, Work) = (Math.Max(Columns, panel.Width), Work + (long)PanelRows * panel.UsedCount);
        }
    }

    /// <summary>Writes the product. The output must have room for the <see cref="Padded"/> rows.</summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<T> Multiply<T>(ReadOnlySpan<T> input, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        Multiply(0, input, output[..Padded(Rows)], skipsZeros: true);
        return output[..Rows];
    }

    /// <summary>Fills the output with the products of whole panels, from the given row on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Multiply<T>(int firstRow, ReadOnlySpan<T> input, Span<T> output, bool skipsZeros)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<Panel> part = panels.AsSpan(firstRow / PanelRows, output.Length / PanelRows);
        if (T.Count == 8)
            Panels512.Multiply(part, skipsZeros, input, output);
        else if (T.Count == 4)
            Panels256.Multiply(part, skipsZeros, input, output);
        else
            Panels128.Multiply(part, skipsZeros, input, output);
    }

    /// <summary>Adds to the output each row times its weight. The weights are those of whole panels, from the given row on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void AddTransposed<T>(int firstRow, ReadOnlySpan<T> weights, Span<T> output)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<Panel> part = panels.AsSpan(firstRow / PanelRows, weights.Length / PanelRows);
        if (T.Count == 8)
            Panels512.AddTransposed(part, weights, output);
        else if (T.Count == 4)
            Panels256.AddTransposed(part, weights, output);
        else
            Panels128.AddTransposed(part, weights, output);
    }

    /// <summary>A panel is most likely as wide as the one before it, and then takes no more memory than it needs.</summary>
    private void Widen(int panel, int width)
    {
        int likely = panel > 0 ? panels[panel - 1].Width : 0;
        Array.Resize(ref panels[panel].Columns, Math.Max(Math.Max(width, likely), 2 * panels[panel].Columns.Length));
    }

    internal struct Panel
    {
        public Column[] Columns;

        /// <summary>Starts with the numbers of the columns that are not zero.</summary>
        public int[] Used;
        public int Width,
            UsedCount;
    }

    [InlineArray(PanelRows)]
    internal struct Column
    {
        private double first;

        [MethodImpl(AggressiveInlining)]
        public readonly bool IsZero()
        {
            foreach (double value in this)
            {
                if (value != 0)
                    return false;
            }

            return true;
        }
    }
}
