namespace FastSampling.Tests.Generators;

public sealed class LanguageTests
{
    public static TheoryData<string> Names => [.. Bodies.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Generated_code_agrees_with_the_method_in_every_lane_and_width(string name)
    {
        var build = new Build(
            $"using static System.Math; public static partial class Models {{ {StandardModel.Declare("Body", Bodies.All[name])} }}",
            Bodies.Helpers
        );
        Assert.Empty(build.Problems);
        new StandardModel(build.Load().GetType("Models")!, "Body").Verify();
    }
}
