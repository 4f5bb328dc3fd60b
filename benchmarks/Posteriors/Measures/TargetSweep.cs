namespace FastSampling.Posteriors;

/// <summary>How often a fit of a problem with an exact answer is right, warns, or is wrong with no warning.</summary>
internal static class TargetSweep
{
    private const double LeastRightShare = 0.85;

    public static bool Run(Arguments arguments)
    {
        var table = new MarkdownTable("Target", "Right", "Warned", "Silently wrong");
        List<Verdict> all = [];
        void Print(string name, IReadOnlyList<Verdict> verdicts) =>
            table.Row([name, .. Enum.GetValues<Verdict>().Select(kind => $"{verdicts.Count(verdict => verdict == kind)}")]);

        foreach (KnownTarget target in KnownTarget.All)
        {
            Outcome[] outcomes = [.. Enumerable.Range(1, arguments.Seeds ?? 20).AsParallel().AsOrdered().Select(target.Fit)];
            Print(target.Name, [.. outcomes.Select(outcome => outcome.Verdict)]);
            all.AddRange(outcomes.Select(outcome => outcome.Verdict));
            foreach ((int index, Outcome wrong) in outcomes.Index().Where(one => one.Item.Verdict == Verdict.SilentlyWrong))
                Console.Error.WriteLine($"{target.Name}, seed {index + 1}: {wrong}");
        }

        Print("All", all);
        return !all.Contains(Verdict.SilentlyWrong) && all.Count(verdict => verdict == Verdict.Right) >= LeastRightShare * all.Count;
    }
}
