namespace FastSampling.Generators.Ir;

/// <summary>The range of an unknown whose transform knows the log of its distance from each finite end.</summary>
/// <param name="Parameter">The unknown's place among the parameters that are not data.</param>
/// <param name="Lower">The lower end.</param>
/// <param name="Upper">The upper end.</param>
internal sealed record Bounds(int Parameter, double Lower, double Upper);

/// <summary>The log of the distance of an unknown's elements from one of its bounds, kept at the same addresses as they are.</summary>
internal sealed class BoundLog(Bounds bounds, bool isOfUpper, Memory values)
{
    public Bounds Bounds { get; } = bounds;

    public bool IsOfUpper { get; } = isOfUpper;

    /// <summary>The memory of the unknown itself.</summary>
    public Memory Values { get; } = values;

    /// <summary>Whether the method asks for it as log(1 + x) or log(1 - x) with the accuracy of <see cref="Op.Log1p"/>.</summary>
    public bool IsLog1p { get; set; }

    public double Bound => IsOfUpper ? Bounds.Upper : Bounds.Lower;

    /// <summary>The slope of the distance by the unknown.</summary>
    public int Sign => IsOfUpper ? -1 : 1;

    /// <summary>Those that the routines read, in the order of the parameters.</summary>
    public static List<BoundLog> ReadBy(params Routine?[] routines) =>
        [.. routines.OfType<Routine>().SelectMany(LiveIn).Distinct().OrderBy(log => (log.Bounds.Parameter, log.IsOfUpper))];

    /// <summary>The one that a node loads, if it does.</summary>
    public static BoundLog? LoadedBy(Node node) => node.Op is Op.Load or Op.Reload ? node.Memory.Log : null;

    private static IEnumerable<BoundLog> LiveIn(Routine routine) =>
        routine.Top.Descendants().Where(new Liveness(routine).IsLive).Select(LoadedBy).OfType<BoundLog>();
}
