using FastSampling.Distributions;

namespace FastSampling.Posteriors;

public partial class OdeTests
{
    // Null: the draws are from the reference posterior. Each of the four means passes 4.5 standard errors with probability 7e-6.
    [ReferenceTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_compartment_matches_its_reference_with_each_solver(bool isStiff)
    {
        var reference = new ReferencePosterior("one_comp");
        var model = new OneCompartmentModel(
            isStiff,
            reference.Read<double>("D"),
            reference.Read<double>("V"),
            reference.Read<double[]>("times"),
            reference.Read<double[]>("C_hat")
        );

        Posterior posterior = model.Sample(new() { Seed = 1, Threads = 1 });

        Assert.All(reference.Moments, expected =>
        {
            QuantitySummary found = posterior[expected.Name];
            Assert.Equal(expected.Mean, found.Mean, 4.5 * double.Hypot(expected.MeanMcse, found.MeanMcse));
        });
    }

    /// <summary>First-order absorption and Michaelis-Menten elimination. The unknowns have the reference's names.</summary>
    [LogDensity]
    private static double OneCompartment(
        [Data] bool isStiff,
        [Data] double dose,
        [Data] double volume,
        [Data] double[] times,
        [Data] double[] measured,
        [Positive] double k_a,
        [Positive] double K_m,
        [Positive] double V_m,
        [Positive] double sigma
    )
    {
        double[,] level = isStiff ? Ode.SolveStiff(Rates, [0], 0, times) : Ode.Solve(Rates, [0], 0, times);
        double total = Cauchy.LogPdf([k_a, K_m, V_m, sigma], 0, 1);
        for (int i = 0; i < times.Length; i++)
            total += LogNormal.LogPdf(measured[i], Math.Log(level[i, 0]), sigma);
        return total;

        void Rates(double t, ReadOnlySpan<double> y, Span<double> slope) =>
            slope[0] = (Math.Exp(-k_a * t) * dose * k_a - V_m * y[0] / (K_m + y[0])) / volume;
    }
}
