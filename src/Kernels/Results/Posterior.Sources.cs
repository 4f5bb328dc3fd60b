using FastSampling.Results;
using FastSampling.Results.Stan;

namespace FastSampling;

public sealed partial class Posterior
{
    /// <summary>Makes a posterior of draws from any sampler, to summarise, check or export them. They are copied.</summary>
    /// <param name="names">The quantities. Name elements from zero, as in <c>z[0]</c> or <c>L[1,0]</c>.</param>
    /// <param name="draws">Laid out [draw][chain][quantity], as a sampler's <c>Fill</c> writes them.</param>
    /// <param name="chains">The number of chains.</param>
    /// <exception cref="ArgumentException">
    /// A name is blank or repeated, or the draws do not divide into those chains and quantities.
    /// </exception>
    public static Posterior FromDraws(IReadOnlyList<string> names, ReadOnlySpan<double> draws, int chains)
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(chains);
        string[] copy = [.. names];
        CheckNames(copy, nameof(names));
        long stride = (long)chains * copy.Length;
        if (draws.Length % stride != 0)
            throw new ArgumentException(
                $"{draws.Length} values are not a whole number of draws of {copy.Length} quantities in {chains} chains.",
                nameof(draws)
            );

        var table = new DrawTable(copy.Length, chains, (int)(draws.Length / stride));
        table.SetDraws(0, draws);
        return new Posterior(copy, table, null, new RunInfo());
    }

    /// <summary>
    /// Joins the chains of separate runs of one model on the same data. The parts of a run that was split by chain number come
    /// out in that order, as one process would have drawn them. Runs whose chain numbers overlap are numbered afresh.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The parts differ in model, data, quantities or draws per chain, or two hold the same chain.
    /// </exception>
    public static Posterior Merge(params IEnumerable<Posterior> parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        Posterior[] list = [.. parts];
        if (list.Length == 0 || Array.IndexOf(list, null) >= 0)
            throw new ArgumentException("Merging needs at least one posterior, and none may be null.", nameof(parts));
        return PosteriorMerger.Conflict(list, part => $"part {part}") is { } conflict
            ? throw new ArgumentException(conflict, nameof(parts))
            : PosteriorMerger.Merge(list);
    }

    /// <summary>
    /// Reads chains in Stan's CSV format, from this library, CmdStan or rstan, also after a spreadsheet has saved them again.
    /// Names become zero-based, and warm-up rows are left out.
    /// </summary>
    /// <param name="paths">Files of one chain each, or folders of which every <c>.csv</c> file is read.</param>
    /// <exception cref="FileNotFoundException">A path does not exist, or is a folder with no CSV file.</exception>
    /// <exception cref="InvalidDataException">
    /// A file is malformed, or does not belong with the others. The message names the file and line.
    /// </exception>
    public static Posterior ReadStanCsv(params string[] paths) => StanCsvFolder.Read(paths);

    /// <summary>
    /// Writes a file for each chain in CmdStan's format, with its sampler columns, one-based names and every bit of each draw.
    /// Chain number 0 goes to <c>chain-1.csv</c>. A file of the same name is replaced, and others are left alone.
    /// </summary>
    /// <param name="folder">Created if it does not exist.</param>
    /// <exception cref="InvalidOperationException">A quantity's name would be taken for another column's.</exception>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public void WriteStanCsv(string folder) => StanCsvFolder.Write(this, folder);

    private static void CheckNames(string[] names, string argument)
    {
        if (names.Length == 0)
            throw new ArgumentException("A posterior needs at least one quantity.", argument);
        var seen = new HashSet<string>();
        foreach (string name in names)
        {
            if (string.IsNullOrWhiteSpace(name) || name.Any(char.IsControl))
                throw new ArgumentException($"The name '{name}' is blank or holds a control character.", argument);
            if (!seen.Add(name))
                throw new ArgumentException($"Two quantities would be named '{name}'.", argument);
        }
    }
}
