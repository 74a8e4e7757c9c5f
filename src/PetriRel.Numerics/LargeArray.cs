using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PetriRel.Numerics;

/// <summary>
/// Allocates the arrays that hold a large graph or chain. The first touch of each small page costs more than a pass over it,
/// and random access misses the address cache, so Linux is asked for huge pages. It may refuse, which changes only the speed.
/// </summary>
internal static class LargeArray
{
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>An array whose items have any values. The part that is never written takes no physical memory.</summary>
    public static T[] Uninitialized<T>(int length)
        where T : unmanaged
    {
        long bytes = (long)length * Unsafe.SizeOf<T>();
        var array = GC.AllocateUninitializedArray<T>(length, pinned: bytes >= 2 * HugePage);
        if (bytes >= 2 * HugePage && OperatingSystem.IsLinux())
        {
            long start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0), first = (start + HugePage - 1) & -HugePage;
            _ = Advise((nint)first, (nuint)((start + bytes - first) & -HugePage), AdviseHugePages);
        }

        return array;
    }

    /// <summary>An array of zeros.</summary>
    public static T[] Cleared<T>(int length)
        where T : unmanaged
    {
        var array = Uninitialized<T>(length);
        int block = 2 * HugePage / Unsafe.SizeOf<T>();
        if (length <= block)
        {
            Array.Clear(array);
            return array;
        }

        // Most of the time goes into the first touch of each page, which threads can share.
        OrderedParallel.For(((length - 1) / block) + 1, index => Array.Clear(array, index * block, Math.Min(block, length - (index * block))));
        return array;
    }

    [DllImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Advise(nint address, nuint length, int advice);
}
