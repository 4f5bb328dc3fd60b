using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Turns a loop that adds into an array element, as in <c>result[i] += x[i, k] * b[k]</c>, into a local sum that is added once.
/// If the loop over the elements is the inner one, the two change places.
/// </summary>
internal sealed class SumElementsLocally(Routine source, Liveness live, List<SumElementsLocally.Update> updates) : Rewriter(source, live)
{
    public static Routine Apply(Routine routine)
    {
        List<Node> stores = routine.Top.Descendants().FindAll(node => node.Op == Op.Store && node.Block!.Owner is Loop);
        if (!stores.Exists(store => store.Args[1].Op is Op.Add or Op.Subtract))
            return routine;

        var live = new Liveness(routine);
        List<Update> updates = [.. stores.Where(live.IsLive).Select(store => Match(live, store)).OfType<Update>()];

        // What is summed again outside a loop must not have been taken apart inside it.
        updates.RemoveAll(update => updates.Exists(other => other.Sum != update.Sum && update.Store.IsInside(other.Sum.Body)));
        return updates.Count == 0 ? routine : new Rewriter(new SumElementsLocally(routine, live, updates).Run()).Run();
    }

    protected override void Visit(Node old)
    {
        if (!updates.Exists(update => update.Store == old))
            base.Visit(old);
        foreach (Update update in updates.Where(update => update.Sum == old))
            AddSums(update, new Recomputation(B, update.Sum.Body, Map, isSpeculative: false), 0);
    }

    private static Update? Match(Liveness live, Node store)
    {
        (Node address, Node value) = (store.Args[0], store.Args[1]);
        if (value is not { Op: Op.Add or Op.Subtract, IsSmooth: true } || !live.IsUsedOnce(value) || !store.Block!.IsControlledByData)
            return null;

        List<Term> terms = Terms.Of(live, value, 1, store.Block);
        int before = terms.FindIndex(term => term is { Coefficient: 1, Value.Op: Op.Load } && IsSameCell(term.Value, store));
        if (before < 0 || !live.IsUsedOnce(terms[before].Value))
            return null;

        Node load = terms[before].Value;
        terms.RemoveAt(before);
        List<Loop> elements = [];
        for (Block block = store.Block; block.Owner is Loop { IsCountedByData: true } loop; block = block.Parent!)
        {
            if (!new Dependence(loop).Changes(address))
            {
                var update = new Update(store, terms, loop, elements);
                return CanMove(live, update, load) && IsWorthMoving(update) ? update : null;
            }

            elements.Insert(0, loop);
        }

        return null;
    }

    private static bool IsSameCell(Node load, Node store) => load.Memory == store.Memory && load.Args[0] == store.Args[0];

    private static bool CanMove(Liveness live, Update update, Node load)
    {
        (Node store, List<Term> terms, Loop sum, List<Loop> elements) = update;
        bool IsOtherAccess(Node node) => node.Op is Op.Load or Op.Store && node.Memory == store.Memory && node != load && node != store;
        return !store.Args[0].IsVarying
            && !sum.Descendants().Exists(node => live.IsLive(node) && IsOtherAccess(node))
            && elements.TrueForAll(loop => !loop.Count!.IsInside(sum.Body))
            && Recomputation.IsPossible(store.Args[0], sum, elements)
            && terms.TrueForAll(term => Recomputation.IsPossible(term.Value, sum, [sum, .. elements]));
    }

    /// <summary>Only a matrix product repays the move: each term is data, times what is the same in all rows.</summary>
    private static bool IsWorthMoving(Update update)
    {
        IEnumerable<Loop> others = update.Elements.Concat(update.Sum.Block!.EnclosingLoops());
        return update.Terms.TrueForAll(term =>
        {
            double sign = 1;
            ILookup<bool, Node> factors = Terms
                .Factors(term.Value, update.Sum.Body, ref sign)
                .Where(factor => factor.Value.IsInside(update.Sum.Body))
                .ToLookup(factor => factor.Value.Level == Level.Fixed, factor => factor.Value);
            return others
                .Select(loop => new Dependence(loop))
                .Any(rows => factors[true].Any(rows.Changes) && !factors[false].Any(rows.Changes));
        });
    }

    private void AddSums(Update update, Recomputation again, int depth)
    {
        Memory memory = update.Store.Memory;
        if (depth < update.Elements.Count)
        {
            B.Repeat(Map(update.Elements[depth].Count!), memory, index =>
            {
                again.Bind(update.Elements[depth].Index, index);
                AddSums(update, again, depth + 1);
            });
            return;
        }

        Node sum = B.Sum(Map(update.Sum.Count!), index =>
        {
            again.Bind(update.Sum.Index, index);
            return Terms.Sum(B, update.Terms, again.Of);
        });

        // Where the sum is empty, the address was never checked.
        B.If(
            B.Less(B.Int(0), Map(update.Sum.Count!)),
            () =>
            {
                Node address = again.Of(update.Store.Args[0]);
                B.Store(memory, address, B.Add(B.Load(memory, address, Sort.Real), sum));
                return [];
            },
            () => []
        );
    }

    /// <param name="Store">The store to the element.</param>
    /// <param name="Terms">What it adds.</param>
    /// <param name="Sum">The innermost loop around it in which the element stays the same.</param>
    /// <param name="Elements">The loops between the two, outermost first.</param>
    internal sealed record Update(Node Store, List<Term> Terms, Loop Sum, List<Loop> Elements);
}
