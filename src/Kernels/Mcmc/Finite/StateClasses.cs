namespace FastSampling.Mcmc;

/// <summary>The communicating classes of a finite chain: the sets of states that all lead to each other.</summary>
internal sealed class StateClasses
{
    private readonly double[] matrix;
    private readonly int states;
    private readonly int[] classOf;
    private readonly List<int> periods = [];

    /// <summary>Kosaraju's algorithm: search backwards from each state, in the reverse of the order that a forward search ends.</summary>
    public StateClasses(double[] matrix, int states)
    {
        (this.matrix, this.states, classOf) = (matrix, states, new int[states]);
        Array.Fill(classOf, -1);
        var depths = new int[states];
        foreach (int root in LastFinishedFirst())
        {
            if (classOf[root] >= 0)
                continue;

            List<int> members = [root];
            classOf[root] = Count;
            for (int next = 0; next < members.Count; next++)
            {
                for (int from = 0; from < states; from++)
                {
                    if (classOf[from] >= 0 || !Leads(from, members[next]))
                        continue;
                    (classOf[from], depths[from]) = (Count, depths[members[next]] + 1);
                    members.Add(from);
                }
            }

            members.Sort();
            Describe(members, depths);
        }
    }

    public int Count => periods.Count;

    /// <summary>The classes that the chain cannot leave. There is at least one.</summary>
    public List<int[]> Closed { get; } = [];

    public int PeriodOf(int state) => periods[classOf[state]];

    private bool Leads(int from, int to) => matrix[from * states + to] > 0;

    /// <summary>A depth-first search with its own stack, since a path may be thousands of states long.</summary>
    private Stack<int> LastFinishedFirst()
    {
        Stack<int> finished = [],
            path = [];
        var seen = new bool[states];
        var tried = new int[states];
        for (int root = 0; root < states; root++)
        {
            if (!seen[root])
                path.Push(root);
            while (path.TryPeek(out int state))
            {
                seen[state] = true;
                int to = tried[state]++;
                if (to == states)
                    finished.Push(path.Pop());
                else if (!seen[to] && Leads(state, to))
                    path.Push(to);
            }
        }

        return finished;
    }

    /// <summary>
    /// A depth is the length of a path to the class's root. The period divides each detour that a step makes from those paths.
    /// </summary>
    private void Describe(List<int> members, int[] depths)
    {
        int period = 0;
        bool closed = true;
        foreach (int from in members)
        {
            for (int to = 0; to < states; to++)
            {
                if (!Leads(from, to))
                    continue;
                if (classOf[to] != classOf[from])
                {
                    closed = false;
                    continue;
                }

                int detour = depths[to] + 1 - depths[from];
                while (detour != 0)
                    (period, detour) = (detour, period % detour);
            }
        }

        periods.Add(period);
        if (closed)
            Closed.Add([.. members]);
    }
}
