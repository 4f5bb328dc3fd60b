using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>
/// A proposal in the shape of a funnel. It draws the funnel's coordinate from a histogram with a bin for each section, and the others
/// from a t fitted to that section. A share of the draws comes from an ellipse instead, which covers whatever the sections miss.
/// </summary>
internal sealed class FunnelDensity : IPositionDistribution
{
    private const double EllipseShare = 0.1;

    // A share of the histogram follows a low power of the approximate marginal, so that an underrated neck still gets draws.
    private const double FlattenedShare = 0.15;
    private const double FlatteningPower = 0.3;

    // The more coordinates there are, the more draws a t's random radius wastes. So the freedom is this plus their number.
    private const int LeastFreedom = 6;

    private readonly int coordinate;
    private readonly Section[] sections;
    private readonly FittedDensity ellipse;
    private readonly double[] edges,
        chances,
        logHeights;
    private readonly double freedom;

    public FunnelDensity(int coordinate, Section[] sections, FittedDensity ellipse)
    {
        (this.coordinate, this.sections, this.ellipse) = (coordinate, sections, ellipse);
        freedom = LeastFreedom + sections[0].Shape.Size;
        edges = [sections[0].Level, .. sections.Zip(sections.Skip(1), (low, high) => (low.Level + high.Level) / 2), sections[^1].Level];
        chances = [.. Masses(1).Zip(Masses(FlatteningPower), (sharp, flat) => double.Lerp(sharp, flat, FlattenedShare))];
        logHeights = new double[sections.Length];
        for (int bin = 0; bin < sections.Length; bin++)
        {
            Span<double> atCentre = new double[Columns.Tile];
            new FittedDensity(sections[bin].Shape, freedom, []).LogDensity(atCentre);
            logHeights[bin] = atCentre[0] + Math.Log((1 - EllipseShare) * chances[bin] / (edges[bin + 1] - edges[bin]));
        }
    }

    public PositionProposal Open(ColumnModel target, int length) => new Source(this, target, length);

    private double[] Masses(double power)
    {
        double peak = sections.Max(section => section.LogMarginal);
        double[] masses =
        [
            .. sections.Select((section, bin) => Math.Exp(power * (section.LogMarginal - peak)) * (edges[bin + 1] - edges[bin])),
        ];
        double total = masses.Sum();
        return Array.ConvertAll(masses, mass => mass / total);
    }

    /// <summary>The bin of a level, or -1 outside them all.</summary>
    private int BinOf(double level)
    {
        int found = Array.BinarySearch(edges, level),
            bin = found >= 0 ? found : ~found - 1;
        return bin < sections.Length ? bin : -1;
    }

    /// <summary>Adds a multiple of how far the centre has moved, between a section and the next one on the side of the level.</summary>
    private void AddDrift(int bin, double level, double multiple, Span<double> others)
    {
        Section own = sections[bin],
            neighbour = sections[(level < own.Level && bin > 0) || bin == sections.Length - 1 ? bin - 1 : bin + 1];
        double part = multiple * (level - own.Level) / (neighbour.Level - own.Level);
        for (int i = 0; i < others.Length; i++)
            others[i] += part * (neighbour.Shape.Centre[i] - own.Shape.Centre[i]);
    }

    private sealed class Source(FunnelDensity funnel, ColumnModel target, int length) : PositionProposal(target, length)
    {
        private readonly PositionProposal ellipse = funnel.ellipse.Open(target, length);
        private readonly Categorical bins = new(funnel.chances);
        private readonly ChiSquared radius = new(funnel.freedom);
        private readonly double[] others = new double[funnel.sections[0].Shape.Size];

        public override void Draw(XoshiroRandom random, Columns positions, Span<double> logDensity)
        {
            ellipse.Draw(random, positions, logDensity);
            for (int point = 0; point < logDensity.Length; point++)
            {
                if (random.NextDouble() >= EllipseShare)
                    DrawFromSections(random, positions, point);
            }

            LogDensity(positions, logDensity);
        }

        public override void LogDensity(Columns positions, Span<double> logDensity)
        {
            ellipse.LogDensity(positions, logDensity);
            double logShare = Math.Log(EllipseShare);
            for (int point = 0; point < logDensity.Length; point++)
                logDensity[point] = Special.LogSumExp(logShare + logDensity[point], LogDensityOfSections(positions, point));
        }

        private void DrawFromSections(XoshiroRandom random, Columns positions, int point)
        {
            int bin = bins.Sample(random);
            double level = double.Lerp(funnel.edges[bin], funnel.edges[bin + 1], random.NextDouble());
            random.FillNormal(others);
            funnel.sections[bin].Shape.Apply(others, Math.Sqrt(funnel.freedom / radius.Sample(random)));
            funnel.AddDrift(bin, level, 1, others);
            positions[funnel.coordinate][point] = level;
            for (int other = 0; other < others.Length; other++)
                positions[SectionFit.Place(other, funnel.coordinate)][point] = others[other];
        }

        private double LogDensityOfSections(Columns positions, int point)
        {
            double level = positions[funnel.coordinate][point];
            int bin = funnel.BinOf(level);
            if (bin < 0)
                return double.NegativeInfinity;

            for (int other = 0; other < others.Length; other++)
                others[other] = positions[SectionFit.Place(other, funnel.coordinate)][point];
            funnel.AddDrift(bin, level, -1, others);
            funnel.sections[bin].Shape.Whiten(others, others);
            return funnel.logHeights[bin]
                - (funnel.freedom + others.Length) / 2 * Math.Log(1 + Special.Dot(others, others) / funnel.freedom);
        }
    }
}
