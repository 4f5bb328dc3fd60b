namespace FastSampling.Generators.Ir;

/// <summary>Gives every node and scratch memory the lowest <see cref="Level"/> that is consistent with the rest.</summary>
internal sealed class Classifier
{
    private bool changed;

    public static void Classify(Routine routine)
    {
        foreach (Node node in routine.Top.Descendants())
            Reset(node);

        var classifier = new Classifier();
        do
        {
            classifier.changed = false;
            classifier.Visit(routine.Top, Level.Fixed);
            classifier.DemoteUnsettledMemory(routine.Top);
        } while (classifier.changed);
    }

    private static void Reset(Node node)
    {
        node.Level = Level.Fixed;
        if (node.Tag is Memory && !node.Memory.IsPlaced)
            node.Memory.Level = Level.Fixed;
        if (node is Region region)
            region.Results.ForEach(Reset);
        if (node is Loop loop)
        {
            loop.Carried.ForEach(Reset);
            loop.Index.Level = loop.Trips.Level = Level.Fixed;
        }
    }

    private static Level AtMostUniform(Level level) => level == Level.Fixed ? Level.Fixed : Level.Uniform;

    private Level Visit(Block block, Level control)
    {
        Level highest = Level.Fixed;
        foreach (Node node in block.Nodes)
        {
            Raise(node, node is Region region ? Visit(region, control) : LevelOf(node, control));
            highest = highest.Join(node.Level);
        }

        return highest;
    }

    private Level Visit(Region region, Level control)
    {
        Level level = region.Control;
        foreach (Block block in region.Blocks)
        {
            level = level.Join(Visit(block, control.Join(AlignedControl(region))));
            foreach (Node result in region.Results)
                Raise(result, AlignedControl(region).Join(block.Yields[result.Slot].Level));
        }

        if (region is Loop loop)
        {
            Raise(loop.Index, AtMostUniform(loop.Control));
            Raise(loop.Trips, loop.Index.Level);
            foreach (Node carried in loop.Carried)
            {
                Raise(loop.Results[carried.Slot], loop.Initial[carried.Slot].Level);
                Raise(carried, loop.Results[carried.Slot].Level);
            }
        }

        return region.Results.Aggregate(level, (highest, result) => highest.Join(result.Level));
    }

    /// <summary>All lanes run a loop together unless its count varies: the body itself masks those that stopped early.</summary>
    private static Level AlignedControl(Region region) =>
        region is Loop { Count: not { IsVarying: true } } ? AtMostUniform(region.Control) : region.Control;

    private Level LevelOf(Node node, Level control)
    {
        Level level = Level.Fixed;
        foreach (Node arg in node.Args)
            level = level.Join(arg.Level);

        switch (node.Op)
        {
            case Op.Load or Op.Reload:
                return level.Join(node.Memory.Level);
            case Op.Compute:
                return level;
            case Op.Confine:
                return node.Memory.Kind == MemoryKind.Scratch ? level.Join(AtMostUniform(node.Memory.Level)) : level;
            case Op.Allocate:
                Raise(node.Memory, AtMostUniform(level.Join(control)));
                return AtMostUniform(node.Memory.Level);
            case Op.Store or Op.Undo:
                Raise(node.Memory, level.Join(control));
                return node.Memory.Level;
            case Op.LargestLane or Op.Push or Op.Pop:
                return Level.Uniform;
            case Op.Save:
                return ((TapeSlot)node.Tag!).Level = level.Join(Level.Uniform);
            case Op.Restore:
                return ((TapeSlot)node.Tag!).Level;
            case Op.AddAdjoint or Op.TakeAdjoint or Op.Product or Op.ProductAdjoint or Op.Output:
                return Level.Varying;
            default:
                return node.Op.IsPure() ? level : level.Join(control);
        }
    }

    /// <summary>The constructor can fill an array only if the bodies see nothing but its final contents.</summary>
    private void DemoteUnsettledMemory(Block top)
    {
        var seenByBodies = new HashSet<Memory>();
        foreach (Node statement in top.Nodes)
        {
            List<Node> accesses = statement is Region region ? region.Descendants() : [statement];
            accesses.RemoveAll(node => node.Tag is not Memory);
            if (statement.Level > Level.Fixed)
                seenByBodies.UnionWith(accesses.Select(node => node.Memory));
            foreach (Node access in accesses)
            {
                if (access.Op is Op.Store or Op.Allocate && seenByBodies.Contains(access.Memory))
                    Raise(access.Memory, Level.Uniform);
            }
        }
    }

    private void Raise(Node node, Level level)
    {
        changed |= level > node.Level;
        node.Level = node.Level.Join(level);
    }

    private void Raise(Memory memory, Level level)
    {
        if (memory.IsPlaced || level <= memory.Level)
            return;
        memory.Level = level;
        changed = true;
    }
}
