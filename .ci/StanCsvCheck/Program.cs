using System.Globalization;
using FastSampling;

// write CASE FOLDER: samples and writes Stan CSV. read PATH...: reads it. Both print the summaries for R to compare with its own.
Posterior posterior = args[0] == "write" ? Cases.Sample(args[1]) : Posterior.ReadStanCsv(args[1..]);
if (args[0] == "write")
    posterior.WriteStanCsv(args[2]);

Console.WriteLine("name\tmean\tsd\tq5\tmcse_mean\trhat\tess_bulk\tess_tail\tdivergences");
foreach (string name in posterior.Names)
{
    QuantitySummary summary = posterior[name];
    double[] figures =
    [
        summary.Mean,
        summary.StandardDeviation,
        summary.Quantile(0.05),
        summary.MeanMcse,
        summary.RHat,
        summary.BulkEss,
        summary.TailEss,
        posterior.Divergences,
    ];
    Console.WriteLine(name + "\t" + string.Join('\t', figures.Select(figure => figure.ToString(CultureInfo.InvariantCulture))));
}
