using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastSampling.Simd;

namespace FastSampling.Tests.Simd;

public class AlignedBufferTests
{
    [Fact]
    public void Buffers_of_any_length_start_zeroed_on_a_cache_line_and_never_overlap()
    {
        List<AlignedBuffer<double>> buffers = [];
        for (int length = 0; length < 600; length++)
        {
            var buffer = new AlignedBuffer<double>(length);
            Assert.False(buffer.Span.ContainsAnyExcept(0.0));
            Assert.Equal(0, Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref MemoryMarshal.GetReference(buffer.Span)) % 64);
            buffer.Span.Fill(length);
            buffers.Add(buffer);
        }

        Assert.All(buffers, buffer => Assert.False(buffer.Span.ContainsAnyExcept(buffer.Length)));
    }
}
