using System.Globalization;

namespace FastSampling.Tests.Generators;

public sealed class FactorTests
{
    [Fact]
    public void Levels_are_sorted_and_rows_are_coded_from_zero()
    {
        var factor = Factor.Of(["oslo", "Rome", "Lima", "Rome"]);
        Assert.Equal(["Lima", "Rome", "oslo"], factor.Levels);
        Assert.Equal([2, 1, 0, 1], factor);
        Assert.Equal((4, 3, 1), (factor.Count, factor.LevelCount, factor.LevelOf("Rome")));
    }

    [Fact]
    public void Labels_of_any_type_have_text_that_ignores_the_culture()
    {
        CultureInfo culture = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        try
        {
            Assert.Equal(["2.5", "10"], Factor.Of([10, 2.5]).Levels);
            Assert.Equal(["2023-12-31", "2024-01-02"], Factor.Of([new DateOnly(2024, 1, 2), new DateOnly(2023, 12, 31)]).Levels);
            Assert.Equal(["Sunday", "Friday"], Factor.Of([DayOfWeek.Friday, DayOfWeek.Sunday]).Levels);
            Assert.Equal(["(B, 0.5)", "(a, 1)"], Factor.Of([("a", 1), ("B", 0.5)]).Levels);
            Assert.Equal(["Dose { Mg = 1.5 }", "Dose { Mg = 0.5 }"], Factor.Of([new Dose(1.5), new Dose(0.5), new Dose(1.5)]).Levels);
            Assert.Equal(["System.Object", "System.Object (1)"], Factor.Of([new object(), new object()]).Levels);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Fact]
    public void New_rows_keep_the_levels()
    {
        var factor = Factor.Of(["high", "low"], levels: ["low", "middle", "high"]);
        Assert.Equal([2, 0], factor);
        Factor later = factor.Code(["middle"]);
        Assert.Equal([1], later);
        Assert.Equal(factor.Levels, later.Levels);
    }

    [Fact]
    public void A_bad_label_is_named()
    {
        static void Says(string expected, Action use) =>
            Assert.Contains(expected, Assert.Throws<ArgumentException>(use).Message, StringComparison.Ordinal);

        var factor = Factor.Of(["Lima", "Oslo"]);
        Says("row 1, the label 'Rome' is not among the levels: 'Lima', 'Oslo'", () => factor.Code(["Oslo", "Rome"]));
        Says("Its type is System.Int32", () => factor.LevelOf(0));
        Says("labels[1] is missing", () => Factor.Of(["a", null]));
        Says("labels[0] is missing", () => Factor.Of([double.NaN]));
        Says("'a' is given twice", () => Factor.Of(["a"], ["a", "a"]));
    }

    private sealed record Dose(double Mg);
}
