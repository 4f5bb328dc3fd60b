using static System.FormattableString;

namespace FastSampling.CompilerServices;

/// <content>Its bounds. Each end is a number, from the source or the data, or is <em>linked</em> to an earlier unknown.</content>
public sealed partial class Parameter
{
    private (int Lower, int Upper) linkedPlaces = (-1, -1);

    /// <summary>The lower end, which is minus infinity if it is linked.</summary>
    internal double Lower { get; private set; }

    /// <summary>The upper end, which is infinity if it is linked.</summary>
    internal double Upper { get; private set; }

    internal double LogWidth { get; private set; }

    /// <summary>The unknown that is its lower end, or null.</summary>
    internal Parameter? LowerLink { get; private set; }

    /// <summary>The unknown that is its upper end, or null.</summary>
    internal Parameter? UpperLink { get; private set; }

    internal bool IsLinked { get; private set; }

    internal bool HasLower { get; private set; }

    internal bool HasUpper { get; private set; }

    /// <summary>Whether each coordinate is the logit of a share of the way between two ends.</summary>
    internal bool IsInterval { get; private set; }

    internal bool IsUnconstrained { get; private set; }

    /// <summary>Takes its ends from the scalar unknowns at these earlier places of the layout, or -1 for none. Returns itself.</summary>
    public Parameter WithLinks(int lower, int upper)
    {
        linkedPlaces = (lower, upper);
        SetBounds(Lower, Upper);
        return this;
    }

    internal void FindLinks(Parameter[] layout) =>
        (LowerLink, UpperLink) = (
            linkedPlaces.Lower < 0 ? null : layout[linkedPlaces.Lower],
            linkedPlaces.Upper < 0 ? null : layout[linkedPlaces.Upper]
        );

    /// <summary>Its ends at a point. The quantities are read only if it is linked.</summary>
    internal (double Lower, double Upper) BoundsAt(ReadOnlySpan<double> quantities) =>
        (LowerLink is null ? Lower : quantities[LowerLink.Offset], UpperLink is null ? Upper : quantities[UpperLink.Offset]);

    /// <summary>Once a layout holds the parameter, only a <see cref="Reloader"/> may call this, on a copy that no chain is using.</summary>
    /// <exception cref="ArgumentException">The bounds enclose nothing.</exception>
    internal void SetBounds(double lower, double upper)
    {
        if (Kind == ParameterKind.Discrete && upper < 1)
            throw new ArgumentException(Invariant($"The data give '{Name}' {upper} possible values, but it needs at least 1."));
        if (!(lower < upper))
            throw new ArgumentException(
                Invariant($"The data give '{Name}' the bounds {lower} and {upper}, which enclose nothing. The lower must be the smaller.")
            );

        (Lower, Upper, LogWidth) = (lower, upper, Math.Log(upper - lower));
        IsLinked = linkedPlaces.Lower >= 0 || linkedPlaces.Upper >= 0;
        (HasLower, HasUpper) = (linkedPlaces.Lower >= 0 || double.IsFinite(lower), linkedPlaces.Upper >= 0 || double.IsFinite(upper));
        IsInterval = Kind == ParameterKind.Real && HasLower && HasUpper;
        IsUnconstrained = Kind == ParameterKind.Real && !HasLower && !HasUpper;
    }
}
