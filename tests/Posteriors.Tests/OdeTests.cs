using FastSampling.Distributions;
using static FastSampling.Posteriors.OneCompartment;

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
        IModel model = isStiff ? new StiffModel(Read(reference)) : reference.CreateModel();

        Posterior posterior = model.Sample(new() { Seed = 1, Threads = 1 });

        Assert.All(reference.Moments, expected =>
        {
            QuantitySummary found = posterior[expected.Name];
            Assert.Equal(expected.Mean, found.Mean, 4.5 * double.Hypot(expected.MeanMcse, found.MeanMcse));
        });
    }

    [LogDensity]
    private static double Stiff(
        [Data] Study study,
        [Positive] double k_a,
        [Positive] double K_m,
        [Positive] double V_m,
        [Positive] double sigma
    ) =>
        Cauchy.LogPdf([k_a, K_m, V_m, sigma], 0, 1)
        + Fit(study, Ode.SolveStiff(Rates(study, k_a, K_m, V_m), [0], study.Start, study.Times), sigma);
}
