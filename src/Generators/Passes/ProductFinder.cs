using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// A term whose sum over a loop is one element of a matrix times a vector: a coefficient that the data fix, times an input that is
/// the same in every row.
/// </summary>
/// <param name="Term">The term.</param>
/// <param name="Result">The sum that it is part of.</param>
/// <param name="Coefficient">The factors of the matrix's element.</param>
/// <param name="Input">The factors of the vector's element.</param>
/// <param name="Scale">The factors of the whole sum.</param>
/// <param name="Loops">What the loops around it stand for.</param>
internal sealed record Product(Term Term, Node Result, Coefficient Coefficient, List<Factor> Input, List<Factor> Scale, ProductLoops Loops);

/// <param name="Columns">The loop of the sum.</param>
/// <param name="Vectors">A loop between that and the rows, which takes the same row to several vectors.</param>
/// <param name="Rows">The innermost loop that the coefficient changes with.</param>
/// <param name="Sections">The further loops that it changes with, outermost first.</param>
/// <param name="Steady">The outermost loop before which the input can be computed.</param>
internal sealed record ProductLoops(Loop Columns, Loop? Vectors, Loop Rows, List<Loop> Sections, Loop Steady);

/// <summary>Finds the matrix products in a routine that has been staged.</summary>
internal sealed class ProductFinder(Liveness live)
{
    // Below these sizes, where they are known, a call to the kernel costs more than it saves.
    private const int FewestRows = 8,
        FewestColumns = 3;

    /// <summary>The products among the terms of a loop's sums.</summary>
    public IEnumerable<Product> Find(Loop columns)
    {
        if (!columns.IsCountedByData || !columns.Block!.IsControlledByData || IsShorterThan(columns, FewestColumns))
            yield break;

        foreach (Node result in columns.Results.Where(live.IsLive))
        {
            foreach (Term term in Terms.OfSum(live, columns, result) ?? [])
            {
                if (Match(columns, result, term) is { } product)
                    yield return product;
            }
        }
    }

    private static bool IsShorterThan(Loop loop, int count) => loop.Count is { IsConstant: true } known && known.Whole < count;

    private static Product? Match(Loop columns, Node result, Term term)
    {
        double constant = term.Coefficient;
        List<Factor> factors = Terms.Factors(term.Value, columns.Body, ref constant);
        if (!term.Value.IsSmooth || factors.Exists(factor => factor.Weighs))
            return null;

        List<Factor> ofData = factors.FindAll(factor => factor.Value.Level == Level.Fixed),
            others = factors.FindAll(factor => factor.Value.Level > Level.Fixed),
            input = others.FindAll(factor => factor.Value.IsInside(columns.Body));
        if (!input.Exists(factor => factor.Value.IsActive) || !ofData.Exists(factor => factor.Value.IsInside(columns.Body)))
            return null;

        return AssignLoops(columns, ofData.ConvertAll(factor => factor.Value), input.ConvertAll(factor => factor.Value)) is { } loops
            ? new Product(term, result, new Coefficient(constant, ofData), input, others.FindAll(factor => !input.Contains(factor)), loops)
            : null;
    }

    private static ProductLoops? AssignLoops(Loop columns, List<Node> coefficient, List<Node> input)
    {
        List<Loop> around = [.. columns.Block!.EnclosingLoops()];
        int depth = around.FindIndex(loop => coefficient.Append(columns.Count!).Any(new Dependence(loop).Changes));
        if (depth is not (0 or 1))
            return null;

        Loop rows = around[depth];
        Loop? vectors = depth == 1 ? around[0] : null;
        if (!rows.IsCountedByData || IsShorterThan(rows, FewestRows) || (vectors is not null && !IsRectangular(vectors)))
            return null;

        Loop[] indexed = vectors is null ? [columns] : [columns, vectors];
        bool IsSteadyIn(Loop loop) => input.TrueForAll(value => Recomputation.IsPossible(value, loop, indexed));
        Loop? steady = around.Skip(depth).TakeWhile(IsSteadyIn).LastOrDefault();

        // Which elements a section has is part of what it holds.
        List<Node> contents = [.. coefficient, columns.Count!, .. Controls(columns.Block, rows)];
        List<Loop> sections = [.. around.Skip(depth + 1).Where(loop => contents.Exists(new Dependence(loop).Changes)).Reverse()];
        return steady is not null && sections.TrueForAll(IsRectangular) ? new ProductLoops(columns, vectors, rows, sections, steady) : null;
    }

    private static bool IsRectangular(Loop loop) => loop is { IsCountedByData: true, Count.Depth: 0 };

    /// <summary>The conditions and counts of the regions around a block, as far out as the given one.</summary>
    private static IEnumerable<Node> Controls(Block block, Region last) =>
        block.Owner == last ? last.Args : block.Owner!.Args.Concat(Controls(block.Parent!, last));
}
