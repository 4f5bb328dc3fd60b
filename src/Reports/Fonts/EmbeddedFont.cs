using ScottPlot;
using SkiaSharp;

namespace FastSampling.Reports;

/// <summary>
/// Gives ScottPlot the font inside this assembly, so that plots have text on a machine with no fonts and look the same on all.
/// </summary>
internal sealed class EmbeddedFont : IFontResolver
{
    private const string Alias = "FastSampling Sans";

    private readonly SKTypeface typeface;

    static EmbeddedFont() => Fonts.FontResolvers.Add(new EmbeddedFont());

    private EmbeddedFont()
    {
        using Stream stream = typeof(EmbeddedFont).Assembly.GetManifestResourceStream("DejaVuSans.ttf")!;
        typeface = SKTypeface.FromData(SKData.Create(stream));
    }

    /// <summary>A name that no other font has, so the application's own plots are not affected. Reading it registers the font.</summary>
    public static string Name => Alias;

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        fontName == Alias ? typeface : null;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => fontName == Alias ? typeface : null;
}
