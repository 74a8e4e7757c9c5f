using PetriRel.Formats.Files;

namespace PetriRel.Tests.Formats;

public class AtomicFileTests
{
    [Fact]
    public void A_write_that_fails_leaves_nothing_behind()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["taken"]);
        Assert.Contains("it is a folder", Assert.Throws<InputException>(() => AtomicFile.Write(scratch["taken"], "text")).Message);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void A_link_stays_a_link_and_a_private_file_stays_private()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no file modes, and links need a privilege.");
            return;
        }

        using var scratch = new Scratch();
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(scratch.Write("real", "old"), Private);
        File.CreateSymbolicLink(scratch["link"], "real");
        AtomicFile.Write(scratch["link"], "new");
        Assert.Equal(
            ("new", Private, "real"), (File.ReadAllText(scratch["real"]), File.GetUnixFileMode(scratch["real"]), new FileInfo(scratch["link"]).LinkTarget));
    }
}
