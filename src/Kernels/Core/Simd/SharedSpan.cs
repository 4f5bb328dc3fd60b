namespace FastSampling.Simd;

/// <summary>Lets worker threads write to a caller's span for the length of one call.</summary>
internal sealed unsafe class SharedSpan
{
    private double* start;
    private int length;

    /// <summary>The lent memory. It is empty outside <see cref="Lend"/>.</summary>
    public Span<double> Span => new(start, length);

    /// <summary>Pins <paramref name="values"/> while <paramref name="use"/> runs. Workers must be done with it by then.</summary>
    public TResult Lend<TState, TResult>(Span<double> values, TState state, Func<TState, TResult> use)
    {
        fixed (double* pinned = values)
        {
            start = pinned;
            length = values.Length;
            try
            {
                return use(state);
            }
            finally
            {
                length = 0;
                start = null;
            }
        }
    }
}
