using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>Reads one marked method into a model, or says why it cannot.</summary>
internal static class ModelReader
{
    public static ReadResult Read(ISymbol symbol, Compilation compilation, CancellationToken cancellation)
    {
        Location at = symbol.Locations[0];
        var failure = Problem.At(
            at,
            Problems.Internal,
            $"The generator failed on '{symbol.Name}'. Please report this with the method's source."
        );
        Model? model = null;
        try
        {
            var method = (IMethodSymbol)symbol;
            Signature signature = SignatureReader.Read(method, compilation);
            var sources = new Sources(compilation, cancellation);
            Callee callee = sources.Find(method) ?? throw new ProblemException(at, Problems.Method, $"Give '{method.Name}' a body.");

            // Whatever goes wrong from here on, the model's type exists, so that its uses add no errors of their own.
            model = new Model(signature, new Snapshot(signature).Items, [], null, SourceHash.Of(callee, sources), failure);
            (Routine body, Snapshot snapshot, List<string> types) = ReadBody(
                signature,
                callee,
                new ReadContext(compilation, sources, new ParameterReader(method, compilation), cancellation)
            );
            return new ReadResult(new Model(signature, snapshot.Items, types, body, model.CodeHash, failure), null);
        }
        catch (ProblemException exception)
        {
            return new ReadResult(model, exception.Problem);
        }
        catch (InsufficientExecutionStackException)
        {
            return new ReadResult(
                model,
                Problem.At(at, Problems.TooLarge, "An expression is nested too deeply. Give its parts names, in statements of their own.")
            );
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            return new ReadResult(model, failure with { Message = failure.Message + " " + exception });
        }
    }

    private static (Routine Body, Snapshot Snapshot, List<string> Types) ReadBody(Signature signature, Callee callee, ReadContext context)
    {
        while (true)
        {
            var snapshot = new Snapshot(signature);
            try
            {
                var reader = new Reader(context, snapshot);
                return (reader.Read(signature, callee), snapshot, reader.TypesToInitialize);
            }
            catch (ReadAgainException)
            {
                // Each new start knows one more fact, and there are only so many.
            }
        }
    }
}

/// <summary>What stays the same, or has been learnt, from one attempt at reading a method to the next.</summary>
internal sealed record ReadContext(Compilation Compilation, Sources Sources, ParameterReader Parameters, CancellationToken Cancellation)
{
    public Reach Reach => new(Parameters, Compilation);

    /// <summary>The variables that each loop is known to change.</summary>
    public Dictionary<IOperation, HashSet<object>> Changed { get; } = [];

    /// <summary>The <c>for</c> loops that only looked as if they counted.</summary>
    public HashSet<IOperation> Uncounted { get; } = [];

    /// <summary>Where a variable may hold arrays of different memories, which must then be copied to scratch.</summary>
    public HashSet<(IOperation Where, object Variable)> Mixed { get; } = [];

    /// <summary>Expressions whose values are not needed, and which turned out to call what cannot be read.</summary>
    public HashSet<IOperation> Skipped { get; } = [];

    /// <summary>Whether what follows <c>return double.NegativeInfinity</c> is unsafe to run in the lanes that returned.</summary>
    public bool MasksRejections { get; set; }

    public CellLayout Layout { get; } = new();

    public int Steps { get; set; }
}

/// <summary>Something was learnt that changes how earlier code should have been read.</summary>
internal sealed class ReadAgainException : Exception;
