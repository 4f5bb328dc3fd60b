namespace FastSampling.Tests.Generators;

/// <summary>The types and methods that the bodies in <see cref="Semantics"/> use.</summary>
internal static class SemanticsHelpers
{
    public const string Source = """
        using System.Collections.Generic;
        using System.Diagnostics;
        using System.Runtime.CompilerServices;
        using System.Runtime.InteropServices;

        public struct Floored { public double Value { get; set => field = Math.Max(value, 0); } }
        public struct Doubling { public double Value { get => 2 * field; set; } }
        public struct Halved { public double Value { get => field / 2; } public Halved(double x) { Value = x; } }
        public struct Lazy { public double Seed; public double Value { get { if (field == 0) field = Seed; return field; } } }
        public partial struct Split { public partial double Value { get; set; } }
        public partial struct Split { public partial double Value { get => field + 1; set => field = value * value; } }
        public sealed record Squaring { public double Value { get; init => field = value * value; } public double Other { get; init; } }
        public sealed class Celsius { public double Kelvin; public double Value { get => Kelvin - 273; set => Kelvin = value + 273; } }
        public struct Cells
        {
            public double[] Items;
            public double this[int i] { get => Items[i] * 2; set => Items[i] = value + 1; }
            public readonly double First => Items[0];
            public readonly int Count => Items.Length;
            public readonly int Limit { get { Items[0]++; return 3; } }
        }
        public struct Counter
        {
            public double Total;
            public double Add(double x) => Total += x;
            public void Reset(double x) { this = new Counter { Total = x }; }
            public readonly double Peek(ref Counter other) { other.Total *= 3; return Total; }
            public readonly double AddToCopy(double x) { Add(x); return Total; }
            public readonly double Plus(double x) => Total + x;
            public void operator +=(double x) { Total += 2 * x; }
            public void operator ++() { Total *= 1.5; }
        }
        public struct Holder
        {
            public readonly Counter Fixed;
            public Counter Free;
            public Counter Copy => Free;
            public Holder(double x) { Fixed.Add(x); }
        }
        public readonly struct Metres
        {
            public readonly double Value;
            public Metres(double value) { Value = value; }
            public static implicit operator double(Metres m) => m.Value * 100;
            public static implicit operator Metres(double x) => new(x + 1);
        }
        public readonly record struct Feet(double Value)
        {
            public static implicit operator Yards(Feet f) => new(f.Value / 3 + 1);
            public static Feet operator ++(Feet f) => new(f.Value + 12);
            public static Feet operator +(in Feet l, in Feet r) => new(l.Value + 2 * r.Value);
            public static Feet operator -(Feet l, Feet r) => new(l.Value - r.Value);
            public static Feet operator checked -(Feet l, Feet r) => new(l.Value - 5 * r.Value);
        }
        public readonly record struct Yards(double Value);
        public struct Swapped
        {
            public double Item1, Item2;
            public readonly void Deconstruct(out double first, out double second) => (first, second) = (Item2, Item1);
        }
        public interface IValued { double Value { get; } }
        public readonly record struct Plain(double Value) : IValued;
        public readonly record struct Sly(double Value) : IValued { double IValued.Value => -3 * Value; }
        public sealed record Boxed(double Value);
        public sealed record Copied(double Value, double Other) { private Copied(Copied from) { Value = 2 * from.Value; Other = 0; } }
        public sealed class Leaky
        {
            public double Value, Seen;
            public Leaky(double x) { Leaky same = this; Value = x; Seen = same.Value; }
        }
        public sealed class Scaler
        {
            public double By;
            public Func<double, double> Function() => t => t * By;
        }
        public delegate void Changer(ref double x);
        public class Parent { public double Size = 1; public double ParentsSize => Size; public virtual double Weight { get; } = 2; }
        public class Child : Parent
        {
            public new double Size = 5;
            public override double Weight => 7;
            public double BaseWeight => base.Weight;
        }
        [StructLayout(LayoutKind.Explicit)] public struct Union { [FieldOffset(0)] public double A; [FieldOffset(0)] public double B; }
        [InlineArray(3)] public struct Three { private double element; }
        public struct Started() { public double Value = 4; }
        public struct Primary(double value) { public readonly double Twice => 2 * value; }
        public struct Chained { public double Value; public Chained(double x) { Value = x; } public Chained(int n) : this(n * 2.0) { } }
        public ref struct Guard { public void Dispose() { } }
        public struct Truth
        {
            public double Value;
            public static bool operator true(Truth t) => t.Value > 0;
            public static bool operator false(Truth t) => t.Value <= 0;
            public static Truth operator &(Truth l, Truth r) => r;
        }
        public struct Reading
        {
            private readonly double offset;
            public double Level;
            public Reading(double offset) { this.offset = offset; }
            public readonly double Total => Level + offset;
        }
        public static class Extensions
        {
            extension(double x)
            {
                public double Cubed => x * x * x;
                public double Then(Func<double, double> f) => f(x) + x;
                public double Nested => (x + 1).Then(t => t * x).Cubed * x;
                public static double Unit => 3;
                public static double operator ^(double l, double r) => l * l + r;
            }
            extension(int) { public static int operator !(int n) => n + 7; }
            extension(double[] array)
            {
                public bool IsEmpty => array.Length < 20;
                public void operator *=(double by) { for (int i = 0; i < array.Length; i++) array[i] *= by; }
            }
            extension(ref Counter counter) { public void Bump(double by) { counter.Total += by; } }
            public static void Twice(this ref double x) { x *= 2; }
        }
        public static partial class Aid
        {
            public static readonly Child Young = new();
            public static readonly Doubling Stored = new() { Value = 3 };
            public static readonly Floored Limit = new() { Value = 3 };
            public static readonly Reading Sensor = new(2);
            public static double[] Empty => [4, 5];
            public static double Square(in double a, ref double b) { b *= 2; return a * a; }
            public static double Watch(ref readonly double a, double[] w) { w[0] += 1; return a; }
            public static double AddTo(in Counter c, double x) { c.Add(x); return c.Total; }
            public static double ValueOf<T>(T item) where T : IValued => item.Value;
            public static double IfZero<T>(T item) => item is 0 ? 1 : 2;
            public static Func<double, double> Times(double by) => t => t * by;
            public static Func<double> Ticker(double by) { double n = 0; return () => n += by; }
            public static double Weighted(params ReadOnlySpan<double> x) => x.Length == 0 ? -1 : x[0] + 2 * x[^1];
            public static double Line(double x, Feet by = default, [CallerLineNumber] int line = 0) => x * line + by.Value;
            public static double Ordered(double first, double second) => first - 2 * second;
            public static ref double Larger(ref double p, ref double q) => ref p > q ? ref p : ref q;
            public static void Swap<T>(ref T p, ref T q) => (p, q) = (q, p);
            public static T First<T>(ReadOnlySpan<T> all) { foreach (T item in all) return item; return all[0]; }
            public static void Note(string text) { }
            public static bool Fill(double[] w, double x) { w[0] = x; return true; }
            public static IEnumerable<double> Steps() { yield return 1; }
            [Conditional("NEVER")] public static void Never(ref double x, double y) { x += y; }
            [Conditional("NEVER"), Conditional("ALWAYS")] public static void Always(ref double x) { x *= 3; }
            [Conditional("DROPPED")] public static void Dropped(ref double x) { x *= 5; }
            public static double Hooked(double x) { Hook(x++); Filled(ref x); return x; }
            static partial void Hook(double x);
            static partial void Filled(ref double x);
            static partial void Filled(ref double x) { x *= 2; }
        }
        """;
}
