using FastSampling.CompilerServices;
using FastSampling.Models;

namespace FastSampling.Tests.Constraints;

public class SupportTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(ParameterKind.Real, 0, 1, new[] { 0.5, 1e-300 }, true, true)]
    [InlineData(ParameterKind.Real, 0, 1, new[] { 0.5, 1 }, false, true)]
    [InlineData(ParameterKind.Real, 0, Infinity, new[] { Infinity }, false, false)]
    [InlineData(ParameterKind.Real, -Infinity, Infinity, new[] { double.NaN }, false, false)]
    [InlineData(ParameterKind.Ordered, 0, Infinity, new[] { 1.0, 1 }, false, true)]
    [InlineData(ParameterKind.Ordered, 0, Infinity, new[] { -1.0, 1 }, false, false)]
    [InlineData(ParameterKind.Simplex, -Infinity, Infinity, new[] { 0.3333333, 0.3333333, 0.3333333 }, true, true)]
    [InlineData(ParameterKind.Simplex, -Infinity, Infinity, new[] { 0.33333, 0.33333, 0.33333 }, false, false)]
    [InlineData(ParameterKind.Simplex, -Infinity, Infinity, new[] { 0.0, 1 }, false, true)]
    [InlineData(ParameterKind.Simplex, -Infinity, Infinity, new[] { -0.5, 1.5 }, false, false)]
    [InlineData(ParameterKind.CholeskyCorrelation, -Infinity, Infinity, new[] { 1, 0, 0.6, 0.8 }, true, true)]
    [InlineData(ParameterKind.CholeskyCorrelation, -Infinity, Infinity, new[] { 1.0, 0, 1, 0 }, false, true)]
    [InlineData(ParameterKind.CholeskyCorrelation, -Infinity, Infinity, new[] { 0.8, 0.6, 0, 1 }, false, false)]
    [InlineData(ParameterKind.Discrete, -Infinity, 3, new[] { 0.0, 2 }, true, true)]
    [InlineData(ParameterKind.Discrete, -Infinity, 3, new[] { 0.5 }, false, false)]
    [InlineData(ParameterKind.Discrete, -Infinity, 3, new[] { 3.0 }, false, false)]
    public void The_boundary_is_the_only_difference(ParameterKind kind, double lower, double upper, double[] values, bool open, bool closed)
    {
        var parameter = new Parameter("x", kind, kind == ParameterKind.CholeskyCorrelation ? 2 : values.Length, lower, upper);
        Assert.Equal(open, FastSampling.Models.Support.Contains(parameter, values, Boundary.Excluded));
        Assert.Equal(closed, FastSampling.Models.Support.Contains(parameter, values, Boundary.Included));
        Assert.Equal(open, InverseTransforms.Unconstrain(parameter, values, new double[values.Length]) is null);
    }
}
