namespace FastSampling.Tests.Distributions;

/// <summary>Slopes where the state says little about the steps that they need. The tolerances are the defaults.</summary>
public sealed partial class OdeGradientTests
{
    // The default relative tolerance is 1e-6 a step, and the errors of some tens of steps add up.
    private const double Accuracy = 1e-5;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_state_that_stays_at_zero_has_the_right_slopes(bool isStiff)
    {
        // y(2) = first exp(-2 rate) + inflow (1 - exp(-2 rate)) / rate + dose exp(-rate / 2)
        foreach (double rate in (double[])[0.1, 1, 3, -1])
        {
            double[] expected = [0, Math.Exp(-2 * rate), (1 - Math.Exp(-2 * rate)) / rate, Math.Exp(-rate / 2), 0];
            AssertClose(expected, new TankModel(isStiff, [2]), [0, 0, 0, rate]);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_steady_state_has_the_right_slopes_however_long_it_lasts(bool isStiff)
    {
        foreach (double end in (double[])[1.75, 5, 144, 3000])
        {
            double left = Math.Exp(-2 * end);
            double[] expected = [1.5, left, (1 - left) / 2, Math.Exp(-2 * (end - 1.5)), -0.75 * (1 - left)];
            AssertClose(expected, new TankModel(isStiff, [end]), [1.5, 3, 0, 2]);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_pendulum_at_rest_has_the_slopes_of_its_small_swings(bool isStiff) =>
        AssertClose([0, Math.Cos(6), Math.Sin(6) / 2], new PendulumModel(isStiff), [0, 0]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Equal_compartments_have_the_slopes_of_their_exchange(bool isStiff) =>
        AssertClose([4, (1 + Math.Exp(-2)) / 2, (1 - Math.Exp(-2)) / 2], new ExchangeModel(isStiff), [4, 4]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_solution_may_end_at_the_edge_of_its_domain(bool isStiff)
    {
        // y' = sqrt(1 - y) from 0 is 1 - (1 - t / 2)^2.
        OdeSystem filling = (_, y, slope) => slope[0] = Math.Sqrt(1 - y[0]);
        Assert.Equal(1 - 0.005 * 0.005, Solve(isStiff, filling, [0], [1.99], [])[0, 0], Accuracy);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_unstable_rest_is_kept_although_every_other_solution_blows_up(bool isStiff) =>
        Assert.Equal(0, Solve(isStiff, (_, y, slope) => slope[0] = y[0] + y[0] * y[0], [0], [50], [])[0, 0]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_state_that_settles_keeps_the_right_slopes(bool isStiff)
    {
        foreach (double end in (double[])[30, 300, 5000])
            AssertClose([1.5, 0, 0.5, 0, -0.75], new TankModel(isStiff, [end]), [0, 3, 0, 2]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_state_may_rest_on_a_jump_in_its_slope(bool isStiff)
    {
        Assert.Equal(0, Solve(isStiff, (_, y, slope) => slope[0] = y[0] > 0 ? -2 : 0, [5], [10], [])[0, 0], Accuracy);
        Assert.Equal(0, Solve(isStiff, (_, y, slope) => slope[0] = -Math.Sign(y[0]), [0], [10], [])[0, 0]);
    }

    [Fact]
    public void A_stiff_system_may_fall_far_below_the_absolute_tolerance()
    {
        // Robertson's problem, which blows up from any negative concentration. Late on its first one is 1e8 / (0.04^2 3e7 t).
        OdeSystem rates = (_, y, slope) =>
        {
            (slope[0], slope[2]) = (1e4 * y[1] * y[2] - 0.04 * y[0], 3e7 * y[1] * y[1]);
            slope[1] = -slope[0] - slope[2];
        };
        Assert.Equal(1e8 / (0.04 * 0.04 * 3e7 * 4e10), Ode.SolveStiff(rates, [1, 0, 0], 0, [4e10], [], 1e-4, 1e-6)[0, 0], 1e-6);
    }

    private static void AssertClose(double[] expected, IModel model, double[] point)
    {
        double[] found = InModelTests.Evaluate(model, [point])[0];
        Assert.Equal(expected, found, (exact, value) => Math.Abs(value - exact) <= Accuracy * Math.Max(1, Math.Abs(exact)));
        Assert.Equal(found[0], model.LogDensity(point), 1e-13);
    }

    private static double[,] Solve(bool isStiff, OdeSystem system, double[] initial, double[] times, (double, int, double)[] doses) =>
        isStiff ? Ode.SolveStiff(system, initial, 0, times, doses) : Ode.Solve(system, initial, 0, times, doses);

    [LogDensity]
    private static double Tank([Data] bool isStiff, [Data] double[] times, double first, double inflow, double dose, double rate) =>
        Solve(isStiff, (_, y, slope) => slope[0] = inflow - rate * y[0], [first], times, [(1.5, 0, dose)])[0, 0];

    [LogDensity]
    private static double Pendulum([Data] bool isStiff, double angle, double speed) =>
        Solve(isStiff, (_, y, slope) => (slope[0], slope[1]) = (y[1], -4 * Math.Sin(y[0])), [angle, speed], [3], [])[0, 0];

    [LogDensity]
    private static double Exchange([Data] bool isStiff, double left, double right) =>
        Solve(isStiff, (_, y, slope) => (slope[0], slope[1]) = (y[1] - y[0], y[0] - y[1]), [left, right], [1], [])[0, 0];
}
