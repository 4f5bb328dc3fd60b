namespace FastSampling;

/// <summary>
/// Lets models in other projects and packages use a method, or every member of a type, with a gradient. The build stores its source in
/// the assembly, with that of whatever it uses in the same project. Helpers in a model's own project need no mark.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class DifferentiableAttribute : Attribute;
