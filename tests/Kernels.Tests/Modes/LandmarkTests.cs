using FastSampling.Distributions;
using FastSampling.Models;

namespace FastSampling.Tests.Modes;

public partial class LandmarkTests
{
    [Fact]
    public void Priors_observations_and_thresholds_are_landmarks()
    {
        Landmarks found = Read(new MeasuredModel([4, 6]), 1, 1, 1);
        Assert.Equal([(0, 100), (4, 2), (6, 2)], Of(found, 0));
        Assert.Equal([(1, Math.Exp(3) - 1)], Of(found, 1).Where(landmark => landmark.Scale > 0));
        Assert.Equal([(-7, 0), (50, 0)], Of(found, 2).Order());
    }

    [Fact]
    public void The_centres_of_a_mixture_stay_in_step_when_only_a_sample_is_kept()
    {
        double[] centres = [.. Enumerable.Range(0, 500).Select(k => (double)k)];
        Landmarks found = Read(new MixtureModel(centres), 0, 0);
        Assert.Equal(64, Of(found, 0).Distinct().Count());
        Assert.Equal(Of(found, 0).Select(landmark => landmark.Centre + 1), Of(found, 1).Select(landmark => landmark.Centre));
        Assert.Contains(Of(found, 0), landmark => landmark.Centre > 400);
    }

    private static Landmarks Read(IModel model, params double[] quantities)
    {
        var landmarks = new Landmarks(model.Compiled.Layout);
        landmarks.Read(model.Compiled, quantities, 1);
        return landmarks;
    }

    private static (double Centre, double Scale)[] Of(Landmarks found, int quantity) =>
        [.. Enumerable.Range(0, found.CountOf(quantity)).Select(i => found[quantity, i])];

    [LogDensity]
    private static double Measured([Data] double[] y, double mu, [Positive] double size, double x)
    {
        double lp = Normal.LogPdf(mu, 0, 100) + Normal.LogPdf(Math.Log(size), 0, 3) - (x + 7) * (x + 7) + (x > 50 ? 1 : 0);
        foreach (double value in y)
            lp += StudentT.LogPdf(value, 3, mu, 2);
        return lp;
    }

    [LogDensity]
    private static double Mixture([Data] double[] centres, [Size(2)] ReadOnlySpan<double> x)
    {
        double total = double.NegativeInfinity;
        foreach (double centre in centres)
        {
            double squares = 0;
            for (int i = 0; i < x.Length; i++)
                squares += (x[i] - (centre + i)) * (x[i] - (centre + i));
            total = Special.LogSumExp(total, -squares);
        }

        return total;
    }
}
