using FastSampling.Distributions;

namespace FastSampling.Posteriors;

/// <summary>First-order absorption and Michaelis-Menten elimination. The unknowns have the reference's names.</summary>
internal static partial class OneCompartment
{
    public static Func<IModel> Bind(ReferencePosterior reference)
    {
        Study study = Read(reference);
        return () => new AdaptiveModel(study);
    }

    public static Study Read(ReferencePosterior reference) =>
        new(
            reference.Read<double>("t0"),
            reference.Read<double>("D"),
            reference.Read<double>("V"),
            reference.Read<double[]>("times"),
            reference.Read<double[]>("C_hat")
        );

    [LogDensity]
    public static double Adaptive(
        [Data] Study study,
        [Positive] double k_a,
        [Positive] double K_m,
        [Positive] double V_m,
        [Positive] double sigma
    ) =>
        Cauchy.LogPdf([k_a, K_m, V_m, sigma], 0, 1)
        + Fit(study, Ode.Solve(Rates(study, k_a, K_m, V_m), [0], study.Start, study.Times), sigma);

    public static OdeSystem Rates(Study study, double absorption, double halfSaturation, double capacity) =>
        (t, y, slope) =>
            slope[0] = (Math.Exp(-absorption * t) * study.Dose * absorption - capacity * y[0] / (halfSaturation + y[0])) / study.Volume;

    public static double Fit(Study study, double[,] level, double sigma)
    {
        double total = 0;
        for (int i = 0; i < study.Times.Length; i++)
            total += LogNormal.LogPdf(study.Measured[i], Math.Log(level[i, 0]), sigma);
        return total;
    }

    internal sealed record Study(double Start, double Dose, double Volume, double[] Times, double[] Measured);
}
