using FastSampling.Generators.Reading;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>Writes the struct that users see. It sits among their names, so every name in it is qualified.</summary>
internal sealed class StructEmitter(CodeWriter code, Model model)
{
    public const string Services = "global::FastSampling.CompilerServices";
    private const string Compiled = Services + ".CompiledModel";

    private readonly Signature signature = model.Signature;

    private string Name => signature.Name + "Model";

    private string FullName => signature.ContainerType + "." + Name;

    private string UserParameters => List(data => $"{data.Type} {SignatureReader.Escape(data.Name)}");

    private string UserArguments => List(data => SignatureReader.Escape(data.Name));

    private string OwnParameters => List(data => $"{data.Type} {data.Alias}");

    private string OwnArguments => List(data => data.Alias);

    public void Write()
    {
        code.Line(
            $"/// <summary>The log density <c>{signature.Name}</c>, bound to its data. It is safe to share between threads.</summary>"
        );
        code.Line("[global::System.CodeDom.Compiler.GeneratedCode(\"FastSampling\", \"1\")]");
        code.Open($"{signature.Accessibility} readonly struct {Name} : global::FastSampling.IModel");
        code.Lines(
            $$"""
            private readonly {{Compiled}} compiled;

            /// <summary>Takes a snapshot of the data, and does the work that depends on them alone.</summary>
            /// <exception cref="global::System.ArgumentException">
            /// A datum is null or NaN, or the data lead to an index outside an array.
            /// </exception>
            public {{Name}}({{UserParameters}}) => this.compiled = {{FullName}}.Create({{UserArguments}});

            /// <summary>The number of unconstrained coordinates.</summary>
            public int Dimension => this.Compiled.Dimension;

            {{Compiled}} global::FastSampling.IModel.Compiled => this.Compiled;

            private {{Compiled}} Compiled => this.compiled ?? throw {{Services}}.Faults.DefaultModel({{Quote(Name)}});

            /// <summary>
            /// The log density at a point on the unconstrained scale, Jacobian included. Discrete unknowns follow the coordinates.
            /// </summary>
            /// <exception cref="global::System.ArgumentException">The point has the wrong length.</exception>
            public double LogDensity(global::System.ReadOnlySpan<double> unconstrained) => this.Compiled.LogDensity(unconstrained);

            /// <summary>Returns what <see cref="LogDensity"/> does, and writes its gradient.</summary>
            /// <exception cref="global::System.ArgumentException">A span has the wrong length.</exception>
            public double Gradient(global::System.ReadOnlySpan<double> unconstrained, global::System.Span<double> gradient) =>
                this.Compiled.Gradient(unconstrained, gradient);

            /// <summary>Warms up, and draws from the posterior.</summary>
            public global::FastSampling.Posterior Sample(global::FastSampling.SampleOptions? options = null) =>
                global::FastSampling.ModelSampling.Sample(this.Compiled, options);

            /// <summary>Sets up chains that fill the caller's buffers without allocating.</summary>
            public ModelSampler CreateSampler(global::FastSampling.SampleOptions? options = null) =>
                new ModelSampler(this.Compiled, options);

            /// <summary>Fits a heavy-tailed proposal, and estimates expectations and the evidence by importance sampling.</summary>
            public global::FastSampling.ImportanceResult ImportanceSample(global::FastSampling.ImportanceOptions? options = null) =>
                global::FastSampling.ModelImportance.ImportanceSample(this.Compiled, options);
            """
        );
        WriteCreate();
        WriteSampler();
        if (model.Body is null)
            WriteCaller();
        code.Close();
    }

    private static string Then(string list) => list.Length == 0 ? "" : ", " + list;

    private string List(Func<ModelParameter, string> item) => string.Join(", ", signature.Data.Select(item));

    private void WriteCreate()
    {
        code.Line();
        new SnapshotEmitter(code).DeclareHiddenStatics(model.Snapshot.Items);
        code.Open($"private static {Compiled} Create({OwnParameters})");
        new SnapshotEmitter(code).PrepareStatics(model);
        new SnapshotEmitter(code).EnumerateOnce(signature);
        code.Line($"var compiled = {(model.Body is null ? "new Caller()" : DataExpressionEmitter.NewCompiled(model))};");
        code.Line($"Snapshot(compiled.Heap{Then(OwnArguments)});");
        code.Line(LayoutEmitter.SetLayout(signature));
        if (model.Body is null)
            code.Lines(
                string.Concat(
                    signature.Data.Select(data => $"compiled.{data.Alias} = {SnapshotEmitter.Copy(data.Shape!, data.Type, data.Alias)};\n")
                )
            );
        code.Line("compiled.Prepare();");
        code.Line("return compiled;");
        code.Close();

        code.Line();
        code.Open($"private static void Snapshot({Services}.DataHeap heap{Then(OwnParameters)})");
        new SnapshotEmitter(code).Write(model.Snapshot.Items);
        code.Close();
        if (DataExpressionEmitter.AreUsedBy(model))
            DataExpressionEmitter.Write(code, model.Snapshot.Expressions);
    }

    private void WriteSampler()
    {
        code.Line();
        code.Line($"/// <summary>Chains on a <see cref=\"{Name}\"/>.</summary>");
        code.Open("public sealed class ModelSampler : global::FastSampling.Sampler");
        code.Lines(
            $$"""
            private readonly {{Services}}.Reloader reloader;

            internal ModelSampler({{Compiled}} model, global::FastSampling.SampleOptions? options) : base(model, options) =>
                this.reloader = new {{Services}}.Reloader(model);
            """
        );
        if (signature.Data.Any())
        {
            code.Lines(
                $$"""

                /// <summary>
                /// Moves the chains to new data that give the unknowns the same sizes, keeping the tuning. Once it has its buffers, it
                /// allocates nothing.
                /// </summary>
                /// <exception cref="global::System.ArgumentException">
                /// The data cannot be used. The sampler keeps the ones it had.
                /// </exception>
                public void Refit({{UserParameters}}) => this.Reload({{UserArguments}});
                """
            );
            code.Line();
            code.Open($"private void Reload({OwnParameters})");
            if (model.Body is null)
            {
                code.Line($"base.Refit(Create({OwnArguments}));");
            }
            else
            {
                new SnapshotEmitter(code).EnumerateOnce(signature);
                code.Line($"this.reloader.Spare ??= {DataExpressionEmitter.NewCompiled(model)};");
                code.Line($"Snapshot(this.reloader.Spare.Heap, {OwnArguments});");
                code.Line($"base.Refit({LayoutEmitter.PrepareSpare(signature)});");
                code.Line($"if (this.reloader.Swap()) this.reloader.Spare = Create({OwnArguments});");
            }

            code.Close();
        }

        code.Close();
    }

    private void WriteCaller()
    {
        code.Line();
        code.Open($"private sealed class Caller : {Services}.LaneByLaneModel");
        foreach (ModelParameter data in signature.Data)
            code.Line(
                "internal "
                    + $"{(data.Shape is ArrayShape { IsSpan: true } ? data.Type[(data.Type.IndexOf('<') + 1)..^1] + "[]" : data.Type)} "
                    + $"{data.Alias};"
            );

        code.Lines(
            $$"""

            internal Caller() : base({{ModelEmitter.Identity(model)}}) { }

            {{PlainCallEmitter.Emit(signature)}}
            """
        );
        code.Close();
    }
}
