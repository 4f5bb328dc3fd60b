using FastSampling.Distributions;
using static FastSampling.Tests.Distributions.Reference;

namespace FastSampling.Tests.Distributions;

public sealed class BadArgumentTests
{
    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void An_invalid_parameter_is_named_by_the_constructor_and_is_NaN_in_the_static_methods(string name)
    {
        Reference row = Rows("point", name).First(row => row.Values[2] > 0.3);
        foreach (System.Reflection.ParameterInfo parameter in TypeOf(name).GetConstructors().Single().GetParameters())
        {
            bool count = TypeOf(name).IsAssignableTo(typeof(IDiscreteDistribution));
            double[] invalid = parameter.Name switch
            {
                "n" => [-1],
                "p" => [double.NaN, -0.1, 1.1],
                "mean" when count => [double.NaN, -1],
                "mean" or "mu" or "location" or "lower" or "slant" => [double.NaN],
                "concentration" => [double.NaN, -1],
                "upper" => [double.NaN, row.Parameters[parameter.Position - 1], -99],
                _ => [double.NaN, 0, -0.5, -2],
            };
            foreach (double value in invalid)
            {
                double[] parameters = [.. row.Parameters];
                parameters[parameter.Position] = value;
                Assert.Throws<ArgumentOutOfRangeException>(parameter.Name, () => Make(name, parameters));
                Close(double.NaN, StaticLogDensity(name, [row.Values[0], .. parameters]), 0, $"{parameter.Name} = {value}");
                foreach (string function in (string[])["LogCdf", "LogComplementaryCdf", "Cdf"])
                    Close(
                        double.NaN,
                        CallStatic(name, function, [row.Values[0], .. parameters]),
                        0,
                        $"{function}, {parameter.Name} = {value}"
                    );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names), MemberType = typeof(Reference))]
    public void Methods_name_a_bad_argument(string name)
    {
        dynamic distribution = Rows("point", name)[0].Distribution;
        Assert.Throws<ArgumentNullException>("random", () => SamplingTests.Sample((IDistribution)distribution, null!, 1));
        Assert.Throws<ArgumentNullException>("random", () => SamplingTests.Fill((IDistribution)distribution, null!, 1, 1));
        foreach (double p in (double[])[-0.1, 1.1, double.NaN])
            Assert.Throws<ArgumentOutOfRangeException>("p", () => distribution.Quantile(p));
        if (distribution is IContinuousDistribution continuous)
            Assert.Throws<ArgumentException>("destination", () => continuous.FillLogPdf(new double[9], new double[8]));
    }

    [Fact]
    public void A_default_struct_refuses_to_draw()
    {
        // The default Bernoulli, binomial and Poisson, inflated or not, are valid: always 0.
        Type[] types =
        [
            .. typeof(Normal)
                .Assembly.GetExportedTypes()
                .Where(type => type.IsValueType && type.Namespace == typeof(Normal).Namespace && type.IsAssignableTo(typeof(IDistribution)))
                .Except([typeof(Bernoulli), typeof(Binomial), typeof(Poisson), typeof(ZeroInflatedPoisson)]),
        ];
        Assert.True(types.Length > 20);
        Assert.All(types.Select(Activator.CreateInstance), distribution => Assert.Throws<InvalidOperationException>(() =>
            {
                (distribution as IVectorDistribution)?.Fill(new(1), new double[2]);
                SamplingTests.Fill((IDistribution)distribution!, new(1), 40, 40);
            }));
    }

    [Theory]
    [InlineData(new[] { 1.0, 2, 2, 1 }, "positive definite")]
    [InlineData(new[] { 0.1, 0.3, 0.3, 0.9 }, "positive definite")]
    [InlineData(new[] { -1.0, 0, 0, 1 }, "positive definite")]
    [InlineData(new[] { 1, 0.5, 0, 1 }, "symmetric")]
    [InlineData(new[] { 1, 0, double.NaN, 1 }, "[1, 0] must be finite")]
    [InlineData(new[] { 1.0, 0, 1 }, "square")]
    public void A_bad_matrix_is_named_with_its_fault(double[] matrix, string fault)
    {
        // Only a normal may be singular.
        if (matrix[0] != 0.1)
            Refuses("covariance", fault, () => new MultivariateNormal([0, 0], matrix));
        Refuses("scale", fault, () => new MultivariateStudentT(3, [0, 0], matrix));
        Refuses("scale", fault, () => new Wishart(3, matrix));
        Refuses("scale", fault, () => new NormalWishart([0, 0], 1, 3, matrix));
    }

    [Fact]
    public void Other_bad_vectors_and_matrices_are_named()
    {
        Refuses("mean", "mean[1]", () => new MultivariateNormal([0, double.NaN], [1, 0, 0, 1]));
        Refuses("mean", "at least one", () => new MultivariateNormal([], ReadOnlySpan<double>.Empty));
        Refuses("covariance", "2 columns", () => new MultivariateNormal([0, 0], new double[1, 4]));
        Refuses("covariance", "null", () => new MultivariateNormal([0, 0], (double[,])null!));
        Refuses("lower", "row 0", () => MultivariateNormal.FromCholesky([0, 0], [1, 0.5, 0, 1]));
        Refuses("df", "above 1", () => new Wishart(1, [1, 0, 0, 1]));
        Refuses("concentrations", "concentrations[1]", () => new Dirichlet([1, 0]));
        Refuses("weights", "weights[2]", () => new Categorical([1, 0, -1]));
        Refuses("weights", "positive", () => new Multinomial(3, [0, 0]));
        Refuses("count", "positive", () => new NormalGamma(0, 0, 1, 1));
        Refuses("point", "2 elements", () => new Dirichlet([1, 1]).LogPdf([1]));
        Refuses("right", "same length", () => Special.Dot([1], [1, 2]));
        Refuses("covariance", "a row and a column", () => MultivariateNormal.LogPdf([0, 0], [0, 0], [1]));
        Assert.Throws<ArgumentException>("destination", () => new MultivariateNormal([0, 0], [1, 0, 0, 1]).Fill(new(1), new double[5]));
        Assert.Throws<InvalidOperationException>(() => new Uniform(1 + 1e-12, 1 + 2e-12).Fill(new(1), new float[5]));
    }

    internal static void Refuses(string argument, string fault, Func<object> action)
    {
        ArgumentException error = Assert.ThrowsAny<ArgumentException>(action);
        Assert.Equal(argument, error.ParamName);
        Assert.Contains(fault, error.Message, StringComparison.Ordinal);
    }
}
