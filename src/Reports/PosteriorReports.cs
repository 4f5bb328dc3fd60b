using FastSampling.Reports;
using FastSampling.Reports.Plots;
using FastSampling.Text;

namespace FastSampling;

/// <summary>Pictures of a posterior. They need no display and no installed fonts.</summary>
public static class PosteriorReports
{
    /// <summary>
    /// Writes one self-contained HTML page of under 5 MB: the verdict and warnings, the summary table, and plots.
    /// Of many quantities it shows the worst.
    /// </summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="path">The file to write or replace. Its folder is created if need be.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteReport(this Posterior posterior, string path)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        CreateFolderOf(path);
        string page = new ReportPage(posterior).Render();
        TextFile.Replace(path, text => text.Write(page));
    }

    /// <summary>Saves one plot, 1,200 by 750 pixels.</summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="path">The file to write or replace, ending in <c>.png</c> or <c>.svg</c>. Its folder is created if need be.</param>
    /// <param name="kind">Which plot.</param>
    /// <param name="names">The quantities to show: two for a pair, none for the log density or the energy, and otherwise one.</param>
    /// <exception cref="ArgumentException">The path has another extension, or the number of names does not suit the plot.</exception>
    /// <exception cref="KeyNotFoundException">There is no quantity of such a name.</exception>
    /// <exception cref="InvalidOperationException">The posterior has no draws, or did not record what the plot shows.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void SavePlot(this Posterior posterior, string path, PlotKind kind, params string[] names)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        ArgumentNullException.ThrowIfNull(names);
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".png" or ".svg"))
            throw new ArgumentException($"A plot is saved as .png or .svg, but the path is {path}.", nameof(path));
        if (!Enum.IsDefined(kind))
            throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such plot.");
        int expected = kind switch
        {
            PlotKind.Pair => 2,
            PlotKind.LogDensity or PlotKind.Energy => 0,
            _ => 1,
        };
        if (names.Length != expected)
            throw new ArgumentException(
                $"The {kind} plot takes {Results.SummaryTable.Count(expected, "name")}, not {names.Length}.",
                nameof(names)
            );
        if (posterior.DrawsPerChain == 0)
            throw new InvalidOperationException("The posterior has no draws to plot.");

        using Chart chart = Chart.Of(posterior, kind, names)
            ?? throw new InvalidOperationException(
                $"The {kind} plot cannot be drawn, because the method that made these draws did not record it."
            );
        byte[] image = extension == ".png" ? chart.ToPng(600, 375, zoom: 2) : chart.ToSvg(600, 375, zoom: 2);
        CreateFolderOf(path);
        File.WriteAllBytes(path, image);
    }

    private static void CreateFolderOf(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new IOException($"{path} is a folder. Give the name of a file.");
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }
}
