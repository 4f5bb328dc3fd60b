using System.Text;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace FastSampling.Reports.Plots;

/// <summary>One plot in the report's style. All drawing by ScottPlot goes through here.</summary>
internal sealed class Chart : IDisposable
{
    public static readonly Color Ink = Color.FromHex("#22303f"),
        Blue = Color.FromHex("#3b76af"),
        Orange = Color.FromHex("#e08a1e"),
        Red = Color.FromHex("#d7191c");

    private const int LongestLabel = 36;

    // Red is kept for divergences.
    private static readonly Color[] ChainColors = Color.FromHex([
        "#3b76af",
        "#e8a33d",
        "#3f9e7c",
        "#8e6bb8",
        "#5bb8d9",
        "#a07850",
        "#9aae3c",
        "#7a8794",
    ]);

    private readonly Plot plot = new();
    private readonly Scale x,
        y;

    public Chart(Scale x, Scale y)
    {
        (this.x, this.y) = (x, y);
        plot.HideGrid();
        plot.Axes.Color(Color.FromHex("#55616e"));
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        Style(plot.Axes.Bottom, x);
        Style(plot.Axes.Left, y);
        (plot.Legend.FontName, plot.Legend.FontSize, plot.Legend.Alignment) = (EmbeddedFont.Name, 10, Alignment.UpperRight);
        (plot.Legend.ShadowColor, plot.Legend.OutlineColor, plot.Legend.BackgroundColor) = (
            Colors.Transparent,
            Colors.LightGray,
            Colors.White.WithAlpha(0.8)
        );
        plot.Legend.Padding = plot.Legend.Margin = new PixelPadding(2);
    }

    /// <summary>Null if the posterior did not record what the plot shows.</summary>
    public static Chart? Of(Posterior posterior, PlotKind kind, params string[] names) =>
        kind switch
        {
            PlotKind.Trace => TracePlots.Quantity(posterior, names[0]),
            PlotKind.Rank => MixingPlots.Rank(posterior, names[0]),
            PlotKind.Density => DensityPlots.Quantity(posterior, names[0]),
            PlotKind.Autocorrelation => MixingPlots.Autocorrelation(posterior, names[0]),
            PlotKind.Pair => PairPlots.Pair(posterior, names[0], names[1]),
            PlotKind.LogDensity => TracePlots.LogDensity(posterior),
            _ => DensityPlots.Energy(posterior),
        };

    public static Color ColorOf(int chain) => ChainColors[chain % ChainColors.Length].WithAlpha(0.6);

    /// <summary>
    /// Joins points, leaving out those that are not finite. A width of zero is one pixel at any zoom, and much the quickest to draw.
    /// </summary>
    public void Line(IEnumerable<Coordinates> points, Color color, float width = 0)
    {
        if (Map(points) is not { Length: > 0 } mapped)
            return;
        var line = plot.Add.ScatterLine(mapped, color);
        (line.LineWidth, line.LineStyle.Hairline) = (Math.Max(width, 1), width == 0);
    }

    /// <summary>Shades the area under a curve.</summary>
    public void Area(IEnumerable<Coordinates> points, Color color, string? legend = null)
    {
        if (Map(points) is not { Length: > 0 } mapped)
            return;
        var area = plot.Add.Polygon([new(mapped[0].X, 0), .. mapped, new(mapped[^1].X, 0)]);
        (area.FillColor, area.LineWidth, area.LegendText) = (color, 0, legend ?? "");
    }

    public void Dots(IEnumerable<Coordinates> points, Color color, float size, string? legend = null)
    {
        if (Map(points) is not { Length: > 0 } mapped)
            return;
        var dots = plot.Add.ScatterPoints(mapped, color);
        (dots.MarkerSize, dots.MarkerLineWidth, dots.LegendText) = (size, 0, legend ?? "");
    }

    /// <summary>A level to compare with.</summary>
    public void Reference(double level) => plot.Add.HorizontalLine(y.Map(level), 1, Ink, LinePattern.DenselyDashed);

    public byte[] ToPng(int width, int height, double zoom)
    {
        Finish(zoom);
        var size = new SKImageInfo((int)(width * zoom), (int)(height * zoom), SKColorType.Rgba8888, SKAlphaType.Opaque);
        using SKSurface surface = SKSurface.Create(size);
        plot.Render(surface.Canvas, size.Width, size.Height);

        // Encoding costs more than drawing, and the default row filters, made for photographs, do not help with lines.
        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 4))!;
        return png.ToArray();
    }

    public byte[] ToSvg(int width, int height, double zoom)
    {
        Finish(zoom);

        // A viewer that lacks the font should fall back on a similar one.
        string svg = plot.GetSvgXml((int)(width * zoom), (int)(height * zoom));
        return Encoding.UTF8.GetBytes(svg.Replace("font-family=\"DejaVu Sans", "font-family=\"DejaVu Sans, Verdana, sans-serif"));
    }

    public void Dispose() => plot.Dispose();

    private static void Style(IAxis axis, Scale scale)
    {
        var ticks = new NumericManual();
        foreach ((double position, string label) in scale.Ticks())
            ticks.AddMajor(position, label);
        axis.TickGenerator = ticks;
        (axis.TickLabelStyle.FontName, axis.TickLabelStyle.FontSize) = (EmbeddedFont.Name, 10);
        (axis.Label.FontName, axis.Label.FontSize, axis.Label.Bold) = (EmbeddedFont.Name, 11, false);
        axis.Label.Text = Labels.Shorten(scale.Label, LongestLabel);
    }

    private void Finish(double zoom)
    {
        plot.ScaleFactor = zoom;
        plot.Axes.SetLimits(0, 1, 0, 1);
    }

    private Coordinates[] Map(IEnumerable<Coordinates> points) =>
        [.. points.Select(point => new Coordinates(x.Map(point.X), y.Map(point.Y))).Where(point => point.AreReal)];
}
