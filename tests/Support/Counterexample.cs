using FsCheck;
using FsCheck.Fluent;

namespace FastSampling.Tests.Support;

internal static class Counterexample
{
    /// <summary>Has FsCheck refute a false claim. Returns the first case that refuted it, and the one that FsCheck shrank it to.</summary>
    public static (T First, T Shrunk) To<T>(Arbitrary<T> cases, Func<T, bool> claim)
    {
        var refuting = new List<T>();
        Property property = Prop.ForAll(cases, value =>
        {
            bool holds = claim(value);
            if (!holds)
                refuting.Add(value);
            return holds;
        });

        Exception failure = Assert.ThrowsAny<Exception>(() => property.Check(Config.QuickThrowOnFailure.WithReplay(1, 3)));
        Assert.Contains("Falsifiable", failure.Message, StringComparison.Ordinal);
        return (refuting[0], refuting[^1]);
    }
}
