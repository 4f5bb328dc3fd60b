namespace FastSampling.Posteriors;

/// <summary>The command line.</summary>
internal sealed record Arguments(string Command, string[] Posteriors, int? Seeds = null, int? StanSeeds = null, bool WithStan = true)
{
    public const string Usage = """
        Usage: dotnet run -c Release --project benchmarks/Posteriors -- [command] [options]

          compare      ESS per second on one core, beside Stan's two metrics (the default; needs R with rstan)
          seeds        whether each fit is right, over 20 seeds
          spellings    centred models beside their non-centred forms
          targets      right, warned and silently wrong fits of problems with exact answers, over 20 seeds
          rates        our ESS per second alone, as name,rate lines
          widths       the 256-bit rate against the 512-bit rate
          threads      two threads against one
          scaling      time and memory at ten times the rows, and up to 10,000 unknowns
          cold-start   eight schools from process start, against an empty program
          refit        the latency of 10,000 refits

          --hard           the hard posteriors in place of the easy ones
          --only a,b       some of the posteriors
          --seeds n        seeds to take the median over (default 3)
          --stan-seeds n   fewer for Stan, whose diamonds takes minutes a seed
          --ours           leave Stan out
        """;

    /// <summary>Returns null, with no error if help was asked for.</summary>
    public static Arguments? Parse(string[] words, out string? error)
    {
        var parsed = new Arguments("compare", ReferencePosterior.Names);
        error = null;
        for (int i = 0; i < words.Length; i++)
        {
            string word = words[i],
                value = word is "--only" or "--seeds" or "--stan-seeds" && ++i < words.Length ? words[i] : "";
            if (word is "--help" or "-h")
                return null;

            int count = int.TryParse(value, out int number) ? number : 0;
            Arguments? next = word switch
            {
                "compare"
                or "seeds"
                or "spellings"
                or "targets"
                or "rates"
                or "widths"
                or "threads"
                or "scaling"
                or "cold-start"
                or "refit" => parsed with
                {
                    Command = word,
                },
                "--only" when value.Split(',').All(ReferencePosterior.AllNames.Contains) => parsed with { Posteriors = value.Split(',') },
                "--seeds" when count > 0 => parsed with { Seeds = count },
                "--stan-seeds" when count > 0 => parsed with { StanSeeds = count },
                "--hard" => parsed with { Posteriors = ReferencePosterior.HardNames },
                "--ours" => parsed with { WithStan = false },
                _ => null,
            };
            if (next is null)
            {
                error = $"Cannot use '{$"{word} {value}".TrimEnd()}'. The posteriors are {string.Join(", ", ReferencePosterior.AllNames)}.";
                return null;
            }

            parsed = next;
        }

        return parsed;
    }
}
