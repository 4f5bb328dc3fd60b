namespace FastSampling.Numerics;

/// <summary>The arrays of one step. A method reads the state and its slope, and writes the next state and its estimated error.</summary>
internal readonly record struct OdeStep(double[] State, double[] Slope, double[] Next, double[] Error, double[] Stages)
{
    /// <summary>Neither method has more stages.</summary>
    private const int MostStages = 7;

    public int Size => State.Length;

    public static OdeStep From(ReadOnlySpan<double> state)
    {
        int size = state.Length;
        return new OdeStep(state.ToArray(), new double[size], new double[size], new double[size], new double[MostStages * size]);
    }

    public static void Evaluate(OdeSystem system, double time, double[] state, Span<double> slope)
    {
        slope.Clear();
        system(time, state, slope);
    }

    public Span<double> Stage(int index) => Stages.AsSpan(index * Size, Size);

    /// <summary>One element of a weighted sum of the first stages, whose weights start at some place in a table.</summary>
    public double Combine(ReadOnlySpan<double> table, int first, int count, int element)
    {
        double sum = 0;
        for (int stage = 0; stage < count; stage++)
            sum += table[first + stage] * Stages[stage * Size + element];
        return sum;
    }
}
