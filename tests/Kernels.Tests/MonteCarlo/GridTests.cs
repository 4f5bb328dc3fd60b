using static FastSampling.Tests.MonteCarlo.Targets;

namespace FastSampling.Tests.MonteCarlo;

public class GridTests
{
    [Fact]
    public void A_fitted_grid_is_as_accurate_as_it_says()
    {
        (IModel Model, double LogEvidence, string Name, double Mean, double Most)[] cases =
        [
            (new RampModel(), -Math.Log(2), "rest", 1.0 / 3, 1e-10),
            (new BellModel(3, 2, -2000), -2000, "x", 3, 1e-10),
            (new HeavyModel(3), 0, "x", 0, 1e-8),
            (new NormalWithPrecisionModel([1, 2, 6]), NormalWithPrecisionEvidence(), "mean", 9 / 3.25, 1e-8),
            (new SharesModel(), Math.Log(2.0 * 24 / 362_880), "p[2]", 0.5, 1e-8),
            (new AwkwardModel(), 0, "c", 3e-4, 1e-3),
            (new LabelledModel(), Math.Log(6), "k", 4.0 / 3, 1e-10),
            (new DieModel(), Math.Log(21), "face", 70.0 / 21, 0),
        ];
        Assert.All(cases, one =>
        {
            GridResult result = one.Model.IntegrateOnGrid();
            Assert.InRange(result.LogEvidenceMcse, 0, one.Most);
            Assert.InRange(result[one.Name].MeanMcse, 0, one.Most);
            Assert.Equal(one.LogEvidence, result.LogEvidence, result.LogEvidenceMcse + 1e-11);
            Assert.Equal(one.Mean, result[one.Name].Mean, result[one.Name].MeanMcse + 1e-11);
            Assert.Empty(result.Warnings);
        });
    }

    [Fact]
    public void A_box_takes_the_midpoint_rule()
    {
        // At 1/8, 3/8, 5/8 and 7/8 the density sums to 2 and its square to 21/16.
        GridResult coarse = new RampModel().IntegrateOnGrid(new() { Points = 4, Ranges = new Dictionary<string, (double, double)>() });
        Assert.Equal(21.0 / 32, coarse["x"].Mean, 1e-14);
        Assert.Equal(4, coarse.Size);

        GridResult disc = new DiscModel().IntegrateOnGrid(
            new()
            {
                Ranges = new Dictionary<string, (double, double)> { ["x"] = (-1, 1), ["y"] = (0, 1) },
            }
        );
        Assert.Equal(Math.Log(Math.PI / 2), disc.LogEvidence, 2e-4);
        Assert.Equal(4 / (3 * Math.PI), disc["y"].Mean, 2e-4);
        Assert.Equal(0.5, disc["x"].StandardDeviation, 2e-4);
    }

    [Fact]
    public void A_grid_too_coarse_for_the_mass_says_so()
    {
        GridResult result = new BellModel(1, 0.01, 0).IntegrateOnGrid(
            new()
            {
                Points = 100,
                Ranges = new Dictionary<string, (double, double)> { ["x"] = (-10, 10) },
            }
        );
        Assert.Contains("coarser grid", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_grid_too_large_is_refused_with_its_size()
    {
        Assert.Contains(
            "10,000,000,000 points",
            Assert.Throws<ArgumentException>(() => new GaussianModel(5).IntegrateOnGrid(new() { Points = 100 })).Message
        );
        Assert.Contains("10^1204 points", Assert.Throws<ArgumentException>(() => new GaussianModel(1000).IntegrateOnGrid()).Message);
    }

    [Theory]
    [InlineData("y", 0, 1, "'y', which is not")]
    [InlineData("x", 1, 0, "lower end first")]
    [InlineData("x", 0, double.PositiveInfinity, "finite range")]
    [InlineData("x", double.NaN, 1, "finite range")]
    public void A_bad_range_is_named(string name, double lower, double upper, string words)
    {
        var options = new GridOptions { Ranges = new Dictionary<string, (double, double)> { [name] = (lower, upper) } };
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => new KinkModel().IntegrateOnGrid(options)).Message);
    }

    [Fact]
    public void NaN_in_the_box_is_an_error_with_the_point()
    {
        var options = new GridOptions { Ranges = new Dictionary<string, (double, double)> { ["x"] = (-1, 9) } };
        Assert.True(
            Check.PointIn(Assert.Throws<InvalidOperationException>(() => new UndeclaredGammaModel().IntegrateOnGrid(options)), "x") < 0
        );
    }
}
