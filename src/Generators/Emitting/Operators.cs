using FastSampling.Generators.Ir;
using static FastSampling.Generators.Emitting.CodeWriter;

namespace FastSampling.Generators.Emitting;

/// <summary>
/// The C# for each pure operation, with a placeholder for each argument. Whatever varies is a vector of doubles:
/// a whole number is held exactly, and a truth value as a mask.
/// </summary>
internal static class Operators
{
    public const string Kernels = "Math" + Width;

    private const string V = Vectors;

    public static string TypeOf(Sort sort) =>
        sort switch
        {
            Sort.Real => "double",
            Sort.Long => "long",
            Sort.Bool => "bool",
            _ => "int",
        };

    public static string TypeOf(Node node) => node.IsVarying ? Vector : TypeOf(node.Sort);

    public static string Broadcast(string scalar, Sort sort) =>
        sort switch
        {
            Sort.Real when scalar == Literal(0.0) => $"{Vector}.Zero",
            Sort.Bool => $"{V}.Create({scalar} ? -1L : 0L).AsDouble()",
            _ => $"{Kernels}.All({Bare(scalar)})",
        };

    /// <summary>
    /// The lanes in both masks. On AVX-512 the .NET 10 JIT folds <c>mask &amp; mask</c> wrongly when it finds one side to be
    /// constant and empty (dotnet/runtime 123399). A mask is -1 or 0, so the larger of two is the same thing.
    /// </summary>
    public static string Both(string left, string right) => $"{V}.Max({left}.AsInt32(), {right}.AsInt32()).AsDouble()";

    /// <summary>One lane's double as a scalar of the sort.</summary>
    public static string FromLane(string lane, Sort sort) =>
        sort switch
        {
            Sort.Real => lane,
            Sort.Bool => $"({lane} != 0)",
            _ => $"({TypeOf(sort)}){lane}",
        };

    public static string Scalar(Node node) =>
        Infix(node)
        ?? node.Op switch
        {
            Op.Detach or Op.Bounded => "{0}",
            Op.Remainder => "({0} % {1})",
            Op.Not => node.Sort == Sort.Bool ? "!{0}" : "(~{0})",
            Op.Less => "({0} < {1})",
            Op.LessOrEqual => "({0} <= {1})",
            Op.Equal => "({0} == {1})",
            Op.Select => "({0} ? {1} : {2})",
            Op.Weigh => "({0} == 0 ? 0.0 : {0} * {1})",
            Op.NonNegative => "({0} < 0 ? double.NaN : {0})",
            Op.Convert => $"(({TypeOf(node.Sort)}){{0}})",
            Op.MultiplyAdd => "Math.FusedMultiplyAdd({0}, {1}, {2})",
            Op.Call => $"({((ScalarFunction)node.Tag!).Format})",
            Op.Abs or Op.Min or Op.Max or Op.Floor or Op.Sqrt or Op.Exp or Op.Log or Op.Pow or Op.Sin or Op.Cos or Op.Tanh => Call(
                "Math",
                node
            ),
            Op.Log1p or Op.Expm1 or Op.Softplus or Op.Logistic or Op.LogSumExp or Op.LogGamma or Op.Digamma or Op.Erfc => Call(
                "Special",
                node
            ),
            _ => $"Math128.{node.Op}(Math128.All({{0}})).ToScalar()",
        };

    /// <summary>Null where the operation has to be done lane by lane.</summary>
    public static string? Varying(Node node) =>
        (node.Op, node.Sort) switch
        {
            // An int wraps around at 32 bits.
            (Op.Add or Op.Subtract or Op.Negate, Sort.Int) => $"{V}.ConvertToDouble({V}.ConvertToInt64Native({Infix(node)}) << 32 >> 32)",
            (Op.Multiply or Op.And or Op.Or or Op.Xor, Sort.Int) => $"{V}.ConvertToDouble("
                + string.Format(null, Infix(node)!, $"{V}.ConvertToInt64Native({{0}})", $"{V}.ConvertToInt64Native({{1}})")
                + " << 32 >> 32)",
            (Op.Divide, Sort.Int) => $"({V}.Truncate({{0}} / {{1}}) + {Vector}.Zero)",
            (Op.Remainder, _) => $"({{0}} - {V}.Truncate({{0}} / {{1}}) * {{1}})",
            (Op.And, Sort.Bool) => Both("{0}", "{1}"),
            (Op.Not, Sort.Bool) => "(~{0})",
            (Op.Convert, Sort.Real) or (Op.Confine or Op.Detach, _) => "{0}",
            (Op.Not or Op.Convert or Op.Call, _) => null,
            (Op.Less, _) => $"{V}.LessThan({{0}}, {{1}})",
            (Op.LessOrEqual, _) => $"{V}.LessThanOrEqual({{0}}, {{1}})",
            (Op.Equal, _) => $"{V}.Equals({{0}}, {{1}})",
            (Op.Select, _) => $"{V}.ConditionalSelect({{0}}, {{1}}, {{2}})",
            (Op.NonNegative, _) => $"{V}.ConditionalSelect({V}.LessThan({{0}}, {Vector}.Zero), {Kernels}.All(double.NaN), {{0}})",
            (Op.MultiplyAdd, _) => $"{V}.MultiplyAddEstimate({{0}}, {{1}}, {{2}})",
            (Op.Abs or Op.Min or Op.Max or Op.Floor or Op.Sqrt, _) => Call(V, node),
            _ => Infix(node) ?? Call(Kernels, node),
        };

    private static string? Infix(Node node) =>
        node.Op switch
        {
            Op.Add => "({0} + {1})",
            Op.Subtract => "({0} - {1})",
            Op.Multiply => "({0} * {1})",
            Op.Divide => "({0} / {1})",
            Op.Negate => "(-{0})",
            Op.And => "({0} & {1})",
            Op.Or => "({0} | {1})",
            Op.Xor => "({0} ^ {1})",
            _ => null,
        };

    private static string Call(string owner, Node node) => $"{owner}.{node.Op}({(node.Args.Length == 1 ? "{0}" : "{0}, {1}")})";
}
