using System.Text;
using FastSampling.Text;

namespace FastSampling.Tests.Results;

public class TextFileTests
{
    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(12001, true)]
    [InlineData(1252, false)]
    public void Encodings_and_line_endings_are_recognised(int codePage, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        Assert.Equal(
            "a,1\nb,2\ncafé €\né",
            TextFile.Decode([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("a,1\r\nb,2\rcafé €\né")])
        );
    }

    [Fact]
    public void The_whole_file_decides_between_UTF8_and_the_code_page()
    {
        string padding = new('x', 65535);
        Assert.Equal(padding + "é", TextFile.Decode(Encoding.UTF8.GetBytes(padding + "é")));
        Assert.Equal(padding + padding + "é", TextFile.Decode(Encoding.Latin1.GetBytes(padding + padding + "é")));
        Assert.Equal("", TextFile.Decode([]));
    }

    [Fact]
    public void Files_that_are_not_text_or_are_too_large_are_refused()
    {
        using var folder = new ScratchFolder();
        Assert.Contains("workbook", Assert.Throws<InvalidDataException>(() => TextFile.Decode([80, 75, 3, 4, 20, 0, 0, 0])).Message);
        Assert.Contains("binary", Assert.Throws<InvalidDataException>(() => TextFile.Decode(new byte[64])).Message);
        Assert.Contains(
            "limit of 3 bytes",
            Assert.Throws<InvalidDataException>(() => TextFile.ReadAllText(folder.Write("a", "four"), 3, out _)).Message
        );
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("a", "old");
        Assert.Throws<IOException>(() => TextFile.Replace(path, text =>
            {
                text.Write("new");
                throw new IOException("The disk is full.");
            }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }
}
