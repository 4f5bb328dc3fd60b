using FastSampling.Mcmc;
using FastSampling.Models;
using FsCheck;

namespace FastSampling.Tests.Sampling;

public enum MetricForm
{
    Diagonal,
    LowRank,
    Dense,
}

/// <summary>A metric in two dimensions. The angle and the stretch give the part that is not diagonal.</summary>
public sealed record MetricCase(MetricForm Form, double FirstScale, double SecondScale, double Angle = 0, double Stretch = 0)
{
    internal static MetricCase Choose(Choices choose, double scale) =>
        new(
            Form: (MetricForm)choose.Whole(0, 2),
            FirstScale: scale * (1 + choose.Real(-0.5, 0.5)),
            SecondScale: scale * (1 + choose.Real(-0.5, 0.5)),
            Angle: choose.Real(0, 7),
            Stretch: choose.Real(-0.5, 0.5)
        );

    internal Preconditioner Create()
    {
        double[] scales = [FirstScale, SecondScale];
        (double sin, double cos) = Math.SinCos(Angle);
        return Form switch
        {
            MetricForm.Diagonal => new Preconditioner(scales, [], [], []),
            MetricForm.LowRank => new Preconditioner(scales, [cos, sin], [Stretch], []),
            _ => new Preconditioner(scales, [], [], [1, 0, 0.7 * sin, 0.7]),
        };
    }
}

/// <summary>A tuning for NUTS or HMC.</summary>
public sealed record HamiltonianCase(MetricCase Metric, double StepSize, bool IsWhitened, int MaxDepth, int Seed)
{
    internal TransportMap? Map { get; init; }

    public static Arbitrary<HamiltonianCase> Any() =>
        Choices.Arbitrary(choose => new HamiltonianCase(
            MetricCase.Choose(choose, scale: 1),
            StepSize: choose.Real(0.2, 0.9),
            IsWhitened: choose.Whole(0, 3) > 0,
            MaxDepth: choose.Whole(2, 5),
            choose.Seed
        ));
}

/// <summary>A run of leapfrog steps. The seed gives its start.</summary>
public sealed record LeapfrogCase(MetricCase Metric, int Steps, double Step, int Seed)
{
    public static Arbitrary<LeapfrogCase> Any() =>
        Choices.Arbitrary(choose => new LeapfrogCase(
            MetricCase.Choose(choose, scale: 0.5),
            Steps: choose.Whole(1, 19),
            Step: choose.Real(0.01, 0.11),
            choose.Seed
        ));
}
