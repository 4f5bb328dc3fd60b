using Microsoft.CodeAnalysis;

namespace FastSampling.Tests.CodeFixes;

public sealed class PartialFixTests
{
    private const string Method = "[FastSampling.LogDensity] static double Peak(double x) => -x * x;";

    [Theory]
    [InlineData("'A'", "class A { # }", "partial class A { # }")]
    [InlineData("'A'", "// Mine\n  public static class A { # }", "// Mine\n  public static partial class A { # }")]
    [InlineData("'A'", "readonly record struct A { # }", "readonly partial record struct A { # }")]
    [InlineData("'A'", "[System.Serializable]\nrecord A { # }", "[System.Serializable]\npartial record A { # }")]
    [InlineData("'A'", "class A { partial class B { # } class C; }", "partial class A { partial class B { # } class C; }")]
    [InlineData("'A' and 'B'", "interface A { ref struct B { # } }", "partial interface A { ref partial struct B { # } }")]
    public async Task Every_type_around_the_method_becomes_partial(string names, string before, string after)
    {
        using var editor = new Editor(before.Replace("#", Method));

        (string title, Project result) = Assert.Single(await editor.OffersAsync());

        Assert.Equal($"Make {names} partial", title);
        Assert.Equal([after.Replace("#", Method)], await Editor.TextsAsync(result));
        Assert.Empty(await Editor.BuildAsync(result));
    }

    [Fact]
    public async Task A_declaration_in_another_file_is_mended_too()
    {
        using var editor = new Editor($"partial class A {{ {Method} }}", "class A;");

        Project result = Assert.Single(await editor.OffersAsync()).Fixed;

        Assert.Equal("partial class A;", (await Editor.TextsAsync(result))[1]);
        Assert.Empty(await Editor.BuildAsync(result));
    }

    [Fact]
    public async Task Fixing_all_adds_the_word_once_to_a_type_with_several_models()
    {
        string source = $"class A {{ {Method} {Method.Replace("Peak", "Other")} class B {{ {Method} }} }}";
        using var editor = new Editor(source, $"class C {{ {Method} }}");

        Project result = await editor.FixAllAsync();

        Assert.Equal([source.Replace("class", "partial class"), $"partial class C {{ {Method} }}"], await Editor.TextsAsync(result));
        Assert.Empty(await Editor.BuildAsync(result));
    }

    [Theory]
    [InlineData("class A<T> { # }")]
    [InlineData("class A<T> { class B { # } }")]
    [InlineData("file class A { # }")]
    public async Task Nothing_is_offered_where_partial_would_not_help(string source)
    {
        using var editor = new Editor(source.Replace("#", Method));
        Assert.Empty(await editor.OffersAsync());
    }
}
