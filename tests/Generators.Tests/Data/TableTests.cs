namespace FastSampling.Tests.Generators;

public sealed class TableTests
{
    public static TheoryData<string> Data => [.. DataBodies.All.Keys];

    public static TheoryData<string> Queries => [.. QueryBodies.All.Keys];

    [Theory]
    [MemberData(nameof(Data))]
    public void Data_of_every_kind_give_the_value_and_gradient_of_the_method(string name) =>
        TableModel.Compile(DataBodies.All[name]).Verify();

    [Theory]
    [MemberData(nameof(Queries))]
    public void Queries_and_lists_give_the_value_and_gradient_of_the_method(string name) =>
        TableModel.Compile(QueryBodies.All[name]).Verify();
}
