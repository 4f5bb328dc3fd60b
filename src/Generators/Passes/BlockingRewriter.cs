using FastSampling.Generators.Ir;

namespace FastSampling.Generators.Passes;

/// <summary>A pass that cuts loops into blocks of rows (strip mining), so that it can do some of a block's work ahead.</summary>
internal abstract class BlockingRewriter(Routine source, Liveness? liveness = null) : Rewriter(source, liveness)
{
    /// <summary>Copies a counted loop, and returns the copies of its results.</summary>
    /// <param name="old">The loop.</param>
    /// <param name="results">Its <see cref="Rewriter.CarriedResults"/>.</param>
    /// <param name="blockRows">The rows in every block but the last.</param>
    /// <param name="beginBlock">Builds what comes before a block's rows, from the number of its first and how many it has.</param>
    /// <param name="beginRow">Is told the place of a row in its block.</param>
    protected Node[] CopyInBlocks(Loop old, List<Node> results, int blockRows, Action<Node, Node> beginBlock, Action<Node> beginRow)
    {
        Node rows = Map(old.Count!);
        Loop blocks = B.BeginLoop(B.Divide(B.Add(rows, B.Int(blockRows - 1)), B.Int(blockRows)), old.StoredMemories());
        Node[] state = [.. results.Select(result => B.Carry(blocks, Map(old.Initial[result.Slot]), result.Level))];
        Node first = B.Multiply(blocks.Index, B.Int(blockRows));
        Node count = B.Apply(Op.Min, B.Subtract(rows, first), B.Int(blockRows));
        beginBlock(first, count);

        // A sum starts again in each block, so that both loops keep the form of a sum.
        bool IsSum(int i) => results[i].IsActive && Live.SumTerm(old, results[i].Slot) is not null;
        Loop loop = B.BeginLoop(count, old.StoredMemories());
        blocks.IsTaped = loop.IsTaped = old.IsTaped;
        Bind(old.Index, B.Add(first, loop.Index));
        for (int i = 0; i < results.Count; i++)
            Bind(old.Carried[results[i].Slot], B.Carry(loop, IsSum(i) ? B.Real(0) : state[i], results[i].Level));
        beginRow(loop.Index);
        List<Node> ofBlock = B.EndLoop(loop, CopySide(old.Body, results));

        Bind(old.Trips, rows);
        return [.. B.EndLoop(blocks, [.. ofBlock.Select((value, i) => IsSum(i) ? B.Add(state[i], value) : value)])];
    }
}
