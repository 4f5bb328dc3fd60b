using FastSampling.Generators.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace FastSampling.Generators.Reading;

/// <summary>Reads one marked method into a model, or says why it cannot.</summary>
internal static class ModelReader
{
    // Each problem costs another reading of the method.
    private const int MaxProblems = 30;

    public static ReadResult Read(ISymbol symbol, Compilation compilation, CancellationToken cancellation)
    {
        Location at = symbol.Locations[0];
        var failure = Problem.At(
            at,
            Problems.Internal,
            $"The generator failed on '{symbol.Name}'. Please report this with the method's source."
        );
        Model? model = null;
        var problems = new List<Problem>();
        try
        {
            var method = (IMethodSymbol)symbol;
            if (SignatureReader.Read(method, compilation, problems) is not { } signature)
                return new ReadResult(null, problems);
            var context = new ReadContext(method, compilation, cancellation);
            Callee callee = context.Sources.Find(method)
                ?? throw new ProblemException(at, Problems.Method, $"Give '{method.Name}' a body.");

            // Whatever goes wrong from here on, the model's type exists, so that its uses add no errors of their own.
            bool canBeEmitted = problems.Count == 0;
            if (canBeEmitted)
                model = new Model(signature, context.NewSnapshot(signature), [], null, SourceHash.Of(callee, context.Sources), failure);
            if (ReadBody(signature, callee, context, problems) is var (body, snapshot, types) && canBeEmitted)
                model = new Model(signature, snapshot, types, body, model!.CodeHash, failure);
            problems.AddRange(UnusedUnknowns(signature, callee));
        }
        catch (ProblemException exception)
        {
            problems.Add(exception.Problem);
        }
        catch (InsufficientExecutionStackException)
        {
            problems.Add(
                Problem.At(at, Problems.TooLarge, "An expression is nested too deeply. Give its parts names, in statements of their own.")
            );
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            problems.Add(failure with { Message = failure.Message + " " + exception });
        }

        return new ReadResult(
            model,
            [.. problems.GroupBy(problem => (problem.Message, problem.Path, problem.Lines.Start.Line), (_, same) => same.First())]
        );
    }

    /// <summary>The body, or null after adding every problem that it has.</summary>
    private static (Routine Body, Snapshot Snapshot, List<string> Types)? ReadBody(
        Signature signature,
        Callee callee,
        ReadContext context,
        List<Problem> problems
    )
    {
        var faults = new List<ProblemException>();
        var draws = new RandomDraws(context.Sources, callee);
        while (true)
        {
            Snapshot snapshot = context.NewSnapshot(signature);
            var reader = new Reader(context, snapshot);
            try
            {
                Routine body = reader.Read(signature, callee, faults);
                if (faults.Count == 0)
                    return (body, snapshot, reader.TypesToInitialize);
                draws.NoteThoseIn(body, reader.Draws);
                break;
            }
            catch (ReadAgainException)
            {
                // Each new start knows one more fact, and there are only so many.
            }
            catch (ProblemException fault)
            {
                faults.Add(fault);
                if (fault.Culprit is null || fault.Is(Problems.TooLarge) || faults.Count(found => !found.IsConsequence) == MaxProblems)
                    break;
                context.PassOver(fault);
            }
            catch (Exception exception) when (faults.Count > 0 && exception is not OperationCanceledException)
            {
                // What stands in for faulty code may not fit where it is used. The problems found so far are the news.
                break;
            }
        }

        bool runsAsPlainCode = faults[0].AllowsPlainCode;
        problems.AddRange(
            faults
                .Where(fault => !fault.IsConsequence)
                .Select(fault =>
                    fault.Is(Problems.RandomDraw) ? draws.Judge(fault)
                    : runsAsPlainCode ? AsWarning(fault)
                    : fault.Problem
                )
        );
        return null;
    }

    /// <summary>Release 0.1.0 ran a body as plain C# from its first call without source on, so nothing after one may be an error.</summary>
    private static Problem AsWarning(ProblemException fault) =>
        fault.Is(Problems.NoSource)
            ? fault.Problem
            : fault.Problem with
            {
                Descriptor = Problems.NoSource,
                Message = fault.Problem.Message + " Until then the model runs one lane at a time and has no gradient.",
            };

    private static IEnumerable<Problem> UnusedUnknowns(Signature signature, Callee model)
    {
        if (model.Body.DescendantsAndSelf().Any(operation => operation is IInvalidOperation))
            return [];
        var used = new HashSet<ISymbol>(
            model.Body.Descendants().OfType<IParameterReferenceOperation>().Select(use => use.Parameter),
            SymbolEqualityComparer.Default
        );
        var bounds = new HashSet<int>(signature.Quantities.SelectMany(parameter => new[] { parameter.Lower.Place, parameter.Upper.Place }));
        return signature
            .Quantities.Where((parameter, place) => parameter.Role != Role.Derived && !bounds.Contains(place))
            .Select(parameter => model.Method.Parameters[parameter.Ordinal])
            .Where(parameter => !used.Contains(parameter))
            .Select(parameter =>
                Problem.At(
                    parameter.Locations[0],
                    Problems.UnusedUnknown,
                    $"'{model.Method.Name}' never uses the unknown '{parameter.Name}', so its posterior is flat, and improper unless it is "
                        + $"bounded. Use it or remove it, mark it [Data] if it is observed, "
                        + $"or write '_ = {parameter.Name};' if this is meant."
                )
            );
    }
}
