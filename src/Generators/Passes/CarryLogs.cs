using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Reads the log of an unknown's distance from its bound from the transform, which has it already. That stays exact where the
/// unknown itself has rounded to the bound, as half of a Gamma(0.001, 0.001) does.
/// </summary>
internal sealed class CarryLogs : Rewriter
{
    // Selections may share their sides, so following them without limit could take exponential time.
    private const int MaxNesting = 6;

    private readonly Dictionary<(Bounds, bool IsOfUpper), Memory> memories;
    private readonly List<BoundLog> carried;

    // For each load of a bounded unknown, the loads of its logs. Those that find no use are dead.
    private readonly Dictionary<Node, Node[]> logs = [];

    private CarryLogs(Routine source, Dictionary<(Bounds, bool), Memory> memories, List<BoundLog> carried)
        : base(source) => (this.memories, this.carried) = (memories, carried);

    /// <summary>The first run finds the logs that are wanted. The second also lets those decide comparisons with their bounds.</summary>
    public static Routine Apply(Routine routine)
    {
        var memories = new Dictionary<(Bounds, bool), Memory>();
        Routine first = new CarryLogs(routine, memories, []).Run();
        List<BoundLog> wanted = BoundLog.ReadBy(first);
        return wanted.Count == 0 ? first : new CarryLogs(routine, memories, wanted).Run();
    }

    protected override void Visit(Node old)
    {
        if (Replacement(old) is { } replacement)
            Bind(old, replacement);
        else
            base.Visit(old);

        if (old.Op == Op.Load && old.Memory.Kind == MemoryKind.Input && BoundsOf(old.Args[0]) is { } bounds)
            logs[old] = [LoadLog(old, bounds, isOfUpper: false), LoadLog(old, bounds, isOfUpper: true)];
    }

    private static Bounds? BoundsOf(Node address) =>
        address.Op switch
        {
            Op.Bounded => (Bounds)address.Tag!,
            Op.Add or Op.Subtract or Op.Confine => BoundsOf(address.Args[0]),
            _ => null,
        };

    private Node? Replacement(Node old) =>
        old.Op switch
        {
            Op.Bounded => Map(old.Args[0]),
            Op.Log => LogOf(new Affine(old.Args[0], 1, 0), new Request(IsLog1p: false)),
            Op.Log1p => LogOf(new Affine(old.Args[0], 1, 1), new Request(IsLog1p: true)),
            Op.Less when LogOfExcess(old.Args[1], old.Args[0]) is { } log => B.Less(B.Real(double.NegativeInfinity), log),
            Op.LessOrEqual => IsAtBound(LogOfExcess(old.Args[0], old.Args[1])),
            Op.Equal => IsAtBound(LogOfExcess(old.Args[0], old.Args[1]) ?? LogOfExcess(old.Args[1], old.Args[0])) ?? IsZeroProduct(old),
            _ => null,
        };

    private Node LoadLog(Node load, Bounds bounds, bool isOfUpper)
    {
        if (!memories.TryGetValue((bounds, isOfUpper), out Memory? memory))
            memories[(bounds, isOfUpper)] = memory = new Memory(MemoryKind.Input) { Log = new BoundLog(bounds, isOfUpper, load.Memory) };
        Node log = B.Load(memory, Map(load.Args[0]), Sort.Real);
        log.Name ??= load.Name is null ? null : (isOfUpper ? "logBelowUpper_" : "log_") + load.Name;
        return log;
    }

    private Node? IsAtBound(Node? log) => log is null ? null : B.Equal(log, B.Real(double.NegativeInfinity));

    /// <summary>
    /// Decides factor by factor the guard before the log of a datum times a positive value, as that log is taken. Rows that differ
    /// only in the datum can then be grouped.
    /// </summary>
    private Node? IsZeroProduct(Node equal)
    {
        if (equal.Args is not [{ Op: Op.Multiply, IsActive: true } product, var zero] || !zero.Is(0))
            return null;

        int side = Array.FindIndex(product.Args, factor => factor.Level == Level.Fixed);
        if (side < 0 || !Live.Users(product).Exists(user => user is { Op: Op.Log }))
            return null;

        Node? log = LogOf(new Affine(product.Args[1 - side], 1, 0), new Request(IsLog1p: false, MustBePositive: true));
        return log is null ? null : B.Apply(Op.Or, B.Equal(Map(product.Args[side]), B.Real(0)), IsAtBound(log)!);
    }

    /// <summary>The carried log that is minus infinity just where the two are equal. It keeps a guard such as x > 0 true.</summary>
    private Node? LogOfExcess(Node larger, Node smaller)
    {
        if (larger.Sort != Sort.Real || larger.IsConstant == smaller.IsConstant)
            return null;
        Affine excess = smaller.IsConstant ? new Affine(larger, 1, -smaller.Number) : new Affine(smaller, -1, larger.Number);
        return LogOfDistance(excess.Peel()) is { } log && carried.Contains(log.Memory.Log!) ? log : null;
    }

    /// <summary>The load of a log, if the form is a positive multiple of that distance.</summary>
    private Node? LogOfDistance(Affine form)
    {
        if (!logs.TryGetValue(form.Value, out Node[]? both))
            return null;
        Node log = both[form.Scale > 0 ? 0 : 1];
        return form.VanishesAt(log.Memory.Log!.Bound) ? log : null;
    }

    /// <summary>The log of a form in terms of carried logs, or null if it uses none.</summary>
    private Node? LogOf(Affine whole, Request request)
    {
        Affine form = whole.Peel();
        if (!form.Value.IsActive || request.Nesting > MaxNesting)
            return null;
        request = request with { Nesting = request.Nesting + 1 };
        if (form.Value.Op == Op.Select)
            return LogOfSelection(form, request);
        if (LogOfDistance(form) is { } log)
        {
            BoundLog source = log.Memory.Log!;
            source.IsLog1p |= request.IsLog1p && source.Bound == -source.Sign;
            return Scaled(log, form);
        }

        if (form.Shift != 0)
            return LogOfOneMinusSquare(form);
        if (form is { Value.Op: Op.Exp, Scale: > 0 })
            return Scaled(Map(form.Value.Args[0]), form);
        return form.Value.Op is Op.Multiply or Op.Divide ? LogOfProduct(form, request) : LogOfPower(form, request);
    }

    private Node Scaled(Node log, Affine form) => B.Add(log, B.Apply(Op.Log, B.Real(Math.Abs(form.Scale))));

    /// <summary>A side that the data fix costs nothing. Otherwise both must be free, or one logarithm would become two.</summary>
    private Node? LogOfSelection(Affine form, Request request)
    {
        Node[] args = form.Value.Args;
        bool hasFixedSide = args[1].Level == Level.Fixed || args[2].Level == Level.Fixed;
        Node? Side(Node side) =>
            side.Level == Level.Fixed
                ? LogOfFixed(form with { Value = side }, request)
                : LogOf(form with { Value = side }, hasFixedSide ? request : request with { MustBePositive = true });
        bool hasActiveSide = args[1].IsActive || args[2].IsActive;
        return hasActiveSide && Side(args[1]) is { } x && Side(args[2]) is { } y ? B.Select(Map(args[0]), x, y) : null;
    }

    private Node? LogOfFixed(Affine form, Request request)
    {
        if (request.MustBePositive && !(form.Value.IsConstant && form.Scale * form.Value.Number + form.Shift > 0))
            return null;
        Node scaled = B.Multiply(Map(form.Value), form.Scale);
        return request.IsLog1p && form.Shift == 1 ? B.Apply(Op.Log1p, scaled) : B.Apply(Op.Log, B.Add(scaled, B.Real(form.Shift)));
    }

    /// <summary>c^2 - x^2 is the product of the distances from -c and c, as for an autocorrelation.</summary>
    private Node? LogOfOneMinusSquare(Affine form)
    {
        if (form.Value is not { Op: Op.Multiply, Args: [var x, var y] } || x != y || !logs.TryGetValue(x, out Node[]? both))
            return null;
        Bounds bounds = both[0].Memory.Log!.Bounds;
        bool matches = form.Scale < 0 && bounds.Lower == -bounds.Upper && form.VanishesAt(bounds.Upper * bounds.Upper);
        return matches ? Scaled(B.Add(both[0], both[1]), form) : null;
    }

    private Node? LogOfPower(Affine form, Request request)
    {
        Node power = form.Value;
        if (power.Op is not (Op.Sqrt or Op.NonNegative or Op.Pow) || form.Scale < 0)
            return null;

        // A root of a negative number is NaN, as its log is. A power of one may be positive.
        Request ofBase = request with { MustBePositive = request.MustBePositive || power.Op == Op.Pow };
        if (LogOf(new Affine(power.Args[0], 1, 0), ofBase) is not { } log)
            return null;
        Node exponent = power.Op == Op.Pow ? Map(power.Args[1]) : B.Real(power.Op == Op.Sqrt ? 0.5 : 1);
        return Scaled(B.Apply(Op.Weigh, exponent, log), form);
    }

    /// <summary>
    /// Takes out the factors that are known to be positive. The others stay together, since they may be negative in pairs.
    /// </summary>
    private Node? LogOfProduct(Affine form, Request request)
    {
        double coefficient = form.Scale;
        List<Factor> factors = Terms.Factors(form.Value, Source.Top, ref coefficient);
        if (factors.Count < 2)
            return null;

        Node sum = B.Real(0);
        var others = new List<Factor>();
        foreach (Factor factor in factors)
        {
            if (LogOf(new Affine(factor.Value, 1, 0), request with { MustBePositive = true }) is { } log)
                sum = factor.Divides ? B.Subtract(sum, log) : B.Add(sum, log);
            else
                others.Add(factor);
        }

        if (others.Count == factors.Count)
            return null;
        Node rest = Terms.Product(B, coefficient, others, Map);
        return request.MustBePositive && !(rest.IsConstant && rest.Number > 0) ? null : B.Add(sum, B.Apply(Op.Log, rest));
    }

    /// <param name="IsLog1p">Whether the method asked for the accuracy of <see cref="Op.Log1p"/>.</param>
    /// <param name="MustBePositive">Whether only a value that cannot be negative will do.</param>
    /// <param name="Nesting">How many operations lie between the value and the logarithm.</param>
    private readonly record struct Request(bool IsLog1p, bool MustBePositive = false, int Nesting = 0);
}
