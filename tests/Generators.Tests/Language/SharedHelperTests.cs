using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Emit;

namespace FastSampling.Tests.Generators;

/// <summary>Helpers in another assembly, which a build sees as a package, a reference assembly or an open project.</summary>
public sealed class SharedHelperTests
{
    private const string Library = """
        global using static System.Math;
        namespace Team.Densities;

        public static class Robust
        {
            private const double Half = 0.5;
            private static readonly double[] Weights = [0.2, 0.3, 0.5];
            public static readonly Func<double, double> Link = t => Tanh(t);

            // A private remark.
            [Differentiable]
            public static double Huber(double r, double width = 1) => Abs(r) <= width ? -Half * Square(r) : width * (Half * width - Abs(r));

            [Differentiable]
            public static double Mixture(this double[] y, Func<double, double> density, Kind kind) =>
                y.Select((t, i) => Weights[i % 3] * density(t)).Sum() + (kind == Kind.Shifted ? Normal.LogPdf(Link(y[0]), 0, 1) : 0);

            [Differentiable]
            public static double Weekly(DateTime day, double effect)
            {
        #if NEVER
                return 0;
        #endif
                ArgumentOutOfRangeException.ThrowIfGreaterThan(effect, 1e6);
                return $"{day.DayOfWeek}".Length * effect;
            }

            public static double Unmarked(double x) => x * 271828;

            private static double Square(double x) => x * x;
        }

        public enum Kind { Plain, Shifted }

        [Differentiable]
        public readonly struct Curve<T> where T : struct
        {
            private readonly double rate;
            public Curve(double rate, T tag) { this.rate = rate; Tag = tag; }
            public T Tag { get; }
            public double At(double t) => Exp(-rate * rate * t * t);
            public static Curve<T> operator *(Curve<T> curve, double by) => new(curve.rate * by, curve.Tag);
        }

        internal static class Secrets { public static string Key => "hunter2"; }
        """;

    private const string Body = """
        double lp = y.Sum(t => Robust.Huber(t - a)) + y.Mixture(t => Math.Sin(t * b), Kind.Shifted);
        var curve = new Curve<int>(a, z);
        if (b > 0) curve *= b;
        return lp + curve.At(y[0]) * curve.Tag + Robust.Weekly(new DateTime(2024, 1, 3), a) + Robust.Unmarked(1e-5) * b;
        """;

    public static TheoryData<string> Forms => ["package", "reference assembly", "project"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_marked_helper_keeps_the_gradient(string form)
    {
        Compilation library = new Build(Library).Output;
        byte[] image = Image(library, metadataOnly: false);
        MetadataReference reference = form switch
        {
            "project" => library.ToMetadataReference(),
            _ => MetadataReference.CreateFromImage(form == "package" ? image : Image(library, metadataOnly: true)),
        };
        Verify(Use(Body, reference), image);
    }

    [Fact]
    public void Source_in_the_first_format_is_still_read()
    {
        string stored = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "helper-source-1.txt"));
        byte[] image = Image(Build.Compile(Library, stored), metadataOnly: false);
        Verify(Use(Body, MetadataReference.CreateFromImage(image)), image);
    }

    [Fact]
    public void Only_what_the_marked_code_uses_is_stored()
    {
        string stored = Assert.Single(new Build(Library).Generated);
        Assert.All(["Huber", "Square", "Weights"], name => Assert.Contains(name, stored, StringComparison.Ordinal));
        Assert.All(["271828", "hunter2", "Secrets", "remark", "NEVER"], name =>
            Assert.DoesNotContain(name, stored, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void An_unmarked_helper_is_named_with_the_remedy()
    {
        MetadataReference reference = MetadataReference.CreateFromImage(Image(new Build(Library).Output, metadataOnly: false));
        string message = Assert.Single(Use("return Robust.Unmarked(a);", reference).Problems).GetMessage(null);
        Assert.All(["Team.Densities.Robust.Unmarked(double)", "[Differentiable]"], part =>
            Assert.Contains(part, message, StringComparison.Ordinal)
        );
    }

    private static Build Use(string body, MetadataReference library) =>
        new(
            Build
                .Compile($"using Team.Densities; public static partial class Models {{ {StandardModel.Declare("Body", body)} }}")
                .AddReferences(library)
        );

    private static void Verify(Build build, byte[] library)
    {
        Assert.True(build.Problems.IsEmpty, string.Join("\n", build.Problems));
        AssemblyLoadContext.Default.LoadFromStream(new MemoryStream(library));
        new StandardModel(build.Load().GetType("Models")!, "Body").Verify();
    }

    private static byte[] Image(Compilation compilation, bool metadataOnly)
    {
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image, options: new EmitOptions(metadataOnly, includePrivateMembers: !metadataOnly));
        Assert.True(result.Success, string.Join("\n", result.Diagnostics));
        return image.ToArray();
    }
}
