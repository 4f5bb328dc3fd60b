namespace FastSampling;

/// <summary>The draw that a prediction is being simulated from. It is valid only during that call.</summary>
public sealed class PosteriorDraw
{
    private readonly Posterior posterior;
    private readonly Dictionary<string, Gathered> vectors = [];

    internal PosteriorDraw(Posterior posterior) => this.posterior = posterior;

    /// <summary>The draw's place in each column.</summary>
    internal int Cell { get; set; }

    /// <summary>The value of a quantity, such as <c>mu</c> or <c>theta[0]</c>.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public double this[string name] => posterior.Draws(name)[Cell];

    /// <summary>All elements of a span, such as <c>theta</c>. A matrix comes row by row.</summary>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    public ReadOnlySpan<double> Vector(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!vectors.TryGetValue(name, out Gathered? vector))
            vectors[name] = vector = new Gathered(posterior.ColumnsOf(name));
        if (vector.Cell != Cell)
        {
            for (int i = 0; i < vector.Values.Length; i++)
                vector.Values[i] = posterior.Table.Column(vector.Columns[i])[Cell];
            vector.Cell = Cell;
        }

        return vector.Values;
    }

    private sealed class Gathered(int[] columns)
    {
        public int[] Columns => columns;

        public double[] Values { get; } = new double[columns.Length];

        public int Cell { get; set; } = -1;
    }
}
