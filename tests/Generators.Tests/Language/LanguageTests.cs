namespace FastSampling.Tests.Generators;

public sealed class LanguageTests
{
    public static TheoryData<string> Names => [.. Bodies.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Generated_code_agrees_with_the_method_in_every_lane_and_width(string name) =>
        new StandardModel(StandardModel.Compile(Bodies.All[name], out _), "Body").Verify();
}
