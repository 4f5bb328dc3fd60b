namespace FastSampling.Graphical;

/// <summary>
/// Undoes label switching: finds the renumbering of a draw's components under which most points agree with a reference clustering.
/// </summary>
/// <remarks>That is an assignment problem, solved by the Hungarian method with shortest augmenting paths.</remarks>
internal sealed class LabelMatcher(int[] reference, int components)
{
    private readonly int[] overlaps = new int[components * components],
        owners = new int[components + 1],
        previous = new int[components + 1];
    private readonly long[] componentPrices = new long[components],
        labelPrices = new long[components + 1],
        slack = new long[components];
    private readonly bool[] reached = new bool[components + 1];

    /// <summary>The label of each of the draw's components.</summary>
    public int[] Labels { get; } = new int[components];

    public void Match(ReadOnlySpan<int> assignments)
    {
        Array.Clear(overlaps);
        Array.Clear(componentPrices);
        Array.Clear(labelPrices);
        Array.Fill(owners, -1);
        for (int point = 0; point < assignments.Length; point++)
            overlaps[assignments[point] * components + reference[point]]++;
        for (int component = 0; component < components; component++)
            Place(component);
        for (int label = 0; label < components; label++)
            Labels[owners[label]] = label;
    }

    /// <summary>
    /// Starts the component on a spare label, finds the cheapest chain of displacements that ends at a free one, and shifts every owner
    /// along it.
    /// </summary>
    private void Place(int component)
    {
        int label = components;
        owners[label] = component;
        Array.Fill(slack, long.MaxValue);
        Array.Clear(reached);
        while (owners[label] >= 0)
            label = Extend(label);
        for (; label != components; label = previous[label])
            owners[label] = owners[previous[label]];
    }

    private int Extend(int from)
    {
        reached[from] = true;
        int owner = owners[from],
            next = -1;
        for (int label = 0; label < components; label++)
        {
            if (reached[label])
                continue;
            long cost = -overlaps[owner * components + label] - componentPrices[owner] - labelPrices[label];
            if (cost < slack[label])
                (slack[label], previous[label]) = (cost, from);
            if (next < 0 || slack[label] < slack[next])
                next = label;
        }

        long step = slack[next];
        for (int label = 0; label <= components; label++)
        {
            if (!reached[label])
            {
                slack[label] -= step;
                continue;
            }

            componentPrices[owners[label]] += step;
            labelPrices[label] -= step;
        }

        return next;
    }
}
