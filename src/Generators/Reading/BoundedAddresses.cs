using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Reading;

/// <summary>Marks the addresses of bounded unknowns, since an address alone does not tell a pass whose element it is.</summary>
internal static class BoundedAddresses
{
    /// <summary>The address of a parameter, as an <see cref="Op.Bounded"/> if its transform has logs to offer.</summary>
    public static Node MarkBounds(this Signature signature, Builder b, ModelParameter parameter, Node address)
    {
        // Beside an end that is another unknown, the log of a distance depends on that unknown too.
        (double lower, double upper) = (parameter.Role == Role.Simplex ? 0 : parameter.Lower.Constant, parameter.Upper.Constant);
        if (
            parameter.Role is not (Role.Real or Role.Simplex)
            || parameter.IsLinked
            || (double.IsInfinity(lower) && double.IsInfinity(upper))
        )
            return address;

        int place = signature.Quantities.Count(other => other.Ordinal < parameter.Ordinal);
        return b.Pure(Op.Bounded, Sort.Address, [address], new Bounds(place, lower, upper));
    }
}
