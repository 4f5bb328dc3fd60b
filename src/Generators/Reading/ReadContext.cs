using Microsoft.CodeAnalysis;

namespace FastSampling.Generators.Reading;

/// <summary>What stays the same, or has been learnt, from one attempt at reading a method to the next.</summary>
internal sealed class ReadContext
{
    private readonly IMethodSymbol method;

    public ReadContext(IMethodSymbol method, Compilation compilation, CancellationToken cancellation)
    {
        (this.method, Compilation, Cancellation) = (method, compilation, cancellation);
        Sources = new Sources(compilation, cancellation);
        Parameters = new ParameterReader(method, compilation);
        Shapes = new Shapes(Parameters, Sources);
    }

    public Compilation Compilation { get; }

    public CancellationToken Cancellation { get; }

    public Sources Sources { get; }

    public ParameterReader Parameters { get; }

    public Shapes Shapes { get; }

    public Reach Reach => new(Parameters, Shapes, Compilation);

    /// <summary>The variables that each loop is known to change.</summary>
    public Dictionary<IOperation, HashSet<object>> Changed { get; } = [];

    /// <summary>The <c>for</c> loops that only looked as if they counted.</summary>
    public HashSet<IOperation> Uncounted { get; } = [];

    /// <summary>Where a variable may hold arrays of different memories, which must then be copied to scratch.</summary>
    public HashSet<(IOperation Where, object Variable)> Mixed { get; } = [];

    /// <summary>Expressions whose values are not needed, and which turned out to call what cannot be read.</summary>
    public HashSet<IOperation> Skipped { get; } = [];

    /// <summary>The expressions that are run as ordinary C# in the constructor, and why each could not be compiled.</summary>
    public Dictionary<IOperation, ProblemException> Computed { get; } = [];

    /// <summary>What cannot be run there either, with the reason if it is other than an unknown.</summary>
    public Dictionary<object, string?> NotComputable { get; } = [];

    /// <summary>The data expressions whose arrays and lists the body goes on to change.</summary>
    public HashSet<IOperation> Copied { get; } = [];

    /// <summary>How many times an iteration of a loop adds to the lists that an expression makes.</summary>
    public Dictionary<(IOperation Loop, IOperation List), int> Additions { get; } = [];

    /// <summary>The expressions that make lists whose length an unknown decides.</summary>
    public HashSet<IOperation> VaryingLists { get; } = [];

    /// <summary>The code that has problems, with those that it was blamed for.</summary>
    public Dictionary<IOperation, List<ProblemException>> Faulty { get; } = [];

    /// <summary>Whether what follows <c>return double.NegativeInfinity</c> is unsafe to run in the lanes that returned.</summary>
    public bool MasksRejections { get; set; }

    /// <summary>Whether the body reads a member that is not numeric and has no source, which release 0.1.0 left to plain C#.</summary>
    public bool UsesMemberWithoutSource { get; set; }

    public CellLayout Layout { get; } = new();

    /// <summary>The operations read in all attempts together.</summary>
    public int Steps { get; set; }

    public Snapshot NewSnapshot(Signature signature) => new(signature, method, Shapes);

    public void PassOver(ProblemException fault)
    {
        if (!Faulty.TryGetValue(fault.Culprit!, out List<ProblemException>? faults))
            Faulty[fault.Culprit!] = faults = [];
        faults.Add(fault);
    }
}

/// <summary>Something was learnt that changes how earlier code should have been read.</summary>
internal sealed class ReadAgainException : Exception;
