using FastSampling;
using Microsoft.Win32.SafeHandles;

// Writes the interleaved output of the eight lanes to a pipe, for a test battery such as dieharder, until the reader stops.
if (!Console.IsOutputRedirected || OperatingSystem.IsWindows())
{
    Console.Error.WriteLine("On Linux or macOS, pipe this into a test battery: dotnet RandomBytes.dll | dieharder -g 200 -d 0");
    return 1;
}

// The console's own stream ignores a closed pipe, which would leave this running for ever.
using var output = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
var random = new XoshiroRandom(1);
byte[] buffer = new byte[1 << 16];
try
{
    while (true)
    {
        random.NextBytes(buffer);
        output.Write(buffer);
    }
}
catch (IOException)
{
    return 0;
}
