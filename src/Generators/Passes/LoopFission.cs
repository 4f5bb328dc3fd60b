using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>
/// Computes the exponentials and logarithms of a block of rows in loops of their own. A whole row is a chain of dependent instructions
/// so long that the processor can overlap it with only one or two others, and most of its units wait.
/// </summary>
internal sealed class LoopFission(Routine source) : BlockingRewriter(source)
{
    // A full buffer is then 24 KB.
    private const int BlockRows = 32;

    // Only innermost loops are split, so they can all share one buffer.
    private readonly Memory memory = Memory.ForTable();
    private Node? buffer;

    // The addresses of the values that the rows being copied read from the buffer.
    private Dictionary<Node, Node> loaded = [];

    public static Routine Apply(Routine routine) =>
        routine.Top.Descendants().Exists(node => node.Op.Cost() >= Op.Exp.Cost() && node.Block!.EnclosingLoops().Any())
            ? new LoopFission(routine).Run()
            : routine;

    protected override void Visit(Node old)
    {
        if (loaded.TryGetValue(old, out Node? address))
            Bind(old, B.Load(memory, address, old.Sort));
        else
            base.Visit(old);
    }

    protected override void CopyLoop(Loop old)
    {
        if (FissionPlan.For(old, Live) is not { } plan)
        {
            base.CopyLoop(old);
            return;
        }

        buffer ??= B.AtTop(() => B.Allocate(memory, B.Int(FissionPlan.MostBuffered * BlockRows)));
        buffer.Name = "buffer";
        List<Node> results = CarriedResults(old);
        Node[] copies = CopyInBlocks(
            old,
            results,
            BlockRows,
            (first, count) => RunStages(old, plan, first, count),
            row => loaded = plan.Buffered.ToDictionary(value => value, value => Address(plan, value, row))
        );
        loaded = [];
        for (int i = 0; i < results.Count; i++)
            Bind(results[i], copies[i]);
    }

    private Node Address(FissionPlan plan, Node value, Node row) =>
        B.Add(B.Add(buffer!, row), B.Int(plan.Buffered.IndexOf(value) * BlockRows));

    private void RunStages(Loop old, FissionPlan plan, Node first, Node count)
    {
        List<Node> done = [];
        foreach (List<Node> stage in plan.Stages)
        {
            B.Repeat(count, memory, row =>
            {
                var again = new Recomputation(B, old.Body, Map, isSpeculative: false);
                again.Bind(old.Index, B.Add(first, row));
                done.ForEach(value => again.Bind(value, B.Load(memory, Address(plan, value, row), value.Sort)));
                stage.ForEach(value => B.Store(memory, Address(plan, value, row), again.Of(value)));
            });
            done.AddRange(stage);
        }
    }
}
