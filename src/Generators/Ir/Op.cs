namespace FastSampling.Generators.Ir;

/// <summary>What a value is. An address is an <see cref="Int"/> that points into some <see cref="Memory"/>.</summary>
internal enum Sort
{
    None,
    Real,
    Int,
    Long,
    Bool,
    Address,
}

/// <summary>When a value is known, from earliest to latest.</summary>
internal enum Level
{
    /// <summary>It depends on the data alone, so the constructor can compute it.</summary>
    Fixed,

    /// <summary>It is the same in every lane, but known only during an evaluation.</summary>
    Uniform,

    /// <summary>It differs between lanes.</summary>
    Varying,
}

/// <summary>The operations. Each means what it does for one lane; masks appear only when code is emitted.</summary>
internal enum Op
{
    // Pure: these have no effect and cannot fail, so they may be shared, moved and run speculatively.
    Constant,
    Field,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Abs,
    Min,
    Max,
    MultiplyAdd,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Xor,
    Not,
    Select,
    Convert,
    Floor,
    Sqrt,
    Exp,
    Log,
    Log1p,
    Expm1,
    Pow,
    Softplus,
    Logistic,
    LogSumExp,
    LogGamma,
    LogGamma1p,
    Digamma,
    Trigamma,
    Erfc,
    Sin,
    Cos,
    Tanh,
    ExpBounded,
    Log1pUnit,
    Mantissa,
    Exponent,

    /// <summary>A product that is zero whenever its first factor is, even if the second is NaN or infinite.</summary>
    Weigh,

    /// <summary>Its argument, or NaN if that is negative: what is left of a square root that was squared.</summary>
    NonNegative,

    /// <summary>Its argument, with no derivative: a shift that cancels.</summary>
    Detach,

    /// <summary>A <see cref="ScalarFunction"/>, called once for each lane.</summary>
    Call,

    /// <summary>Its argument, the address of an unknown, marked with that unknown's <see cref="Bounds"/>.</summary>
    Bounded,

    /// <summary>An address, or 0 if it lies outside its memory. It lets a load move above its bounds check.</summary>
    Confine,

    // Defined by a region.
    Branch,
    Loop,
    Result,
    Carried,
    Index,
    Trips,

    /// <summary>The largest value in any active lane, and at least 0.</summary>
    LargestLane,

    /// <summary>The condition of a branch whose first side always runs. If that throws, each result is the number of the failure.</summary>
    Attempt,

    // Memory. The reverse sweep reads with Reload, after Undo has put back what a Store overwrote.
    Allocate,
    Load,
    Store,
    Reload,
    Undo,
    AddAdjoint,
    TakeAdjoint,

    /// <summary>Stores some rows of a matrix times an array. It takes a section, a first row, a count and the two addresses.</summary>
    Product,

    /// <summary>Passes the adjoints of what a <see cref="Product"/> with the same arguments stored on to the array that it read.</summary>
    ProductAdjoint,

    // The tape.
    Push,
    Save,
    Pop,
    Restore,

    // Effects seen from outside.
    Check,
    Fail,
    Probe,
    Landmark,
    Output,
    SetField,
    SetCell,

    /// <summary>Runs the data expression of a <see cref="ComputeTag"/>, and gives the address of its results among the data.</summary>
    Compute,

    /// <summary>A <see cref="BuildTag"/>: one step in making a table from the data.</summary>
    Build,
}

internal static class OpFacts
{
    public static bool IsPure(this Op op) => op <= Op.Confine;

    public static bool IsStore(this Op op) => op is Op.Store or Op.Undo or Op.Product;

    public static Level Join(this Level left, Level right) => left > right ? left : right;

    /// <summary>Roughly how many vector instructions it takes.</summary>
    public static int Cost(this Op op) =>
        op switch
        {
            Op.Constant or Op.Field or Op.Result or Op.Carried or Op.Index or Op.Trips => 0,
            Op.Min or Op.Max or Op.Weigh or Op.NonNegative => 2,
            Op.Divide or Op.Remainder or Op.Sqrt => 8,
            Op.Exp or Op.ExpBounded or Op.Expm1 or Op.Log or Op.Log1pUnit or Op.Logistic => 20,
            Op.Log1p or Op.Softplus or Op.LogSumExp or Op.Sin or Op.Cos or Op.Tanh or Op.Pow => 40,
            Op.LogGamma or Op.LogGamma1p or Op.Digamma or Op.Trigamma or Op.Erfc or Op.Call => 80,
            _ => 1,
        };
}
