namespace FastSampling.Models;

/// <summary>A coordinate that sets the width of others, as the log of a hierarchy's scale does.</summary>
/// <param name="Coordinate">Its place in a position.</param>
/// <param name="Severity">The variance that it gives to the log of each other coordinate's width, summed over them.</param>
/// <param name="Dependents">The effective number of those others.</param>
/// <param name="Narrowing">The direction in which they narrow: 1 or -1.</param>
internal readonly record struct Funnel(int Coordinate, double Severity, double Dependents, int Narrowing)
{
    public const string Advice = "Write those unknowns as a centre plus a scale times a standard normal (non-centred).";

    /// <summary>The severity below which a funnel is not looked at.</summary>
    public const double Faint = 0.02;

    // Below this an ellipse covers the bulk well. Above the next it misses the neck, unless heavy tails make up for a few widths.
    private const double Mild = 0.1;
    private const double Severe = 1;
    private const double SevereWithFew = 2;

    /// <summary>Whether mass has been found far down its neck, though the bulk changes little in width.</summary>
    public bool HasDistantNeck { get; init; }

    /// <summary>Whether more than two widths change. Then a neck is too thin for a chain or an ellipse to come upon.</summary>
    public bool HasManyDependents => Dependents > 2.5;

    /// <summary>Whether an ellipse is likely to miss its neck.</summary>
    public bool IsSevere => HasDistantNeck || Severity > (HasManyDependents ? Severe : SevereWithFew);

    /// <summary>Whether a proposal of its own shape is worth fitting.</summary>
    public bool Matters => HasDistantNeck || Severity > Mild;
}
