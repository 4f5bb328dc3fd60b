namespace FastSampling.Tests.Distributions;

public sealed class SpecialTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(-Infinity, -Infinity, -Infinity)]
    [InlineData(Infinity, Infinity, Infinity)]
    [InlineData(Infinity, -Infinity, Infinity)]
    [InlineData(-Infinity, 3, 3)]
    [InlineData(double.NaN, Infinity, double.NaN)]
    [InlineData(1, double.NaN, double.NaN)]
    [InlineData(1000, 1000, 1000.6931471805599)]
    [InlineData(-2000, -2001, -1999.6867383124818)]
    public void LogSumExp_neither_overflows_nor_invents_NaN(double a, double b, double expected) =>
        Assert.All([Special.LogSumExp(a, b), Special.LogSumExp(b, a), Special.LogSumExp([a, -Infinity, b])], value =>
            Reference.Close(expected, value, 5e-13)
        );

    [Theory]
    [InlineData(-Infinity, 0, 0)]
    [InlineData(-700, 9.85967654375977e-305, 9.85967654375977e-305)]
    [InlineData(0, 0.6931471805599453, 0.5)]
    [InlineData(1, 1.3132616875182228, 0.7310585786300049)]
    [InlineData(800, 800, 1)]
    [InlineData(Infinity, Infinity, 1)]
    [InlineData(double.NaN, double.NaN, double.NaN)]
    public void Softplus_and_logistic_keep_their_tails(double x, double softplus, double logistic)
    {
        Reference.Close(softplus, Special.Softplus(x), 5e-16 * softplus);
        Reference.Close(logistic, Special.Logistic(x), 5e-16 * logistic);
    }

    [Fact]
    public void Cholesky_works_in_place_in_both_layouts()
    {
        double[] flat = [4, 12, -16, 12, 37, -43, -16, -43, 98];
        double[,] square =
        {
            { 4, 12, -16 },
            { 12, 37, -43 },
            { -16, -43, 98 },
        };
        Special.Cholesky(flat, flat);
        Special.Cholesky(square, square);
        Assert.Equal([2, 0, 0, 6, 1, 0, -8, 5, 3], flat);
        Assert.Equal(flat, square.Cast<double>());
        Assert.Equal([11, 11], [Special.Dot(square, 2, [1, 2, 3]), Special.Dot(flat.AsSpan(6), [1, 2, 3])]);
    }

    [Fact]
    public void Cholesky_ends_in_NaN_when_the_matrix_is_not_positive_definite()
    {
        double[] matrix = [1, 1, 0, 1, 1, 0, 0, 0, 1];
        Special.Cholesky(matrix, matrix);
        Assert.Equal(double.NaN, matrix[^1]);
    }
}
