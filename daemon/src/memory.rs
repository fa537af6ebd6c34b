//! Gives memory back to the system.

use nix::libc;

/// Makes glibc return each large block to the system when it is freed. Left alone, it raises this
/// threshold after the first, and then holds on to several MiB that a burst of calls has used.
#[cfg(target_env = "gnu")]
#[allow(unsafe_code)]
pub fn return_large_blocks() {
    const LARGE_BYTES: i32 = 128 << 10;
    // SAFETY: the call takes two integers, and takes the lock of the allocator.
    unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_BYTES) };
}

/// Unmaps the program's code. What runs again is mapped again from the page cache, so this sheds
/// what only a start or a reload needs, such as the parsers of the arguments and the configuration.
#[allow(unsafe_code)]
pub fn release_code() {
    unsafe extern "C" {
        /// The linker puts these at the start of the program and at the end of its code.
        static __executable_start: u8;
        static etext: u8;
    }

    let start = &raw const __executable_start;
    let length = (&raw const etext).addr().saturating_sub(start.addr());
    // SAFETY: these pages are read-only and have no relocations, so they come back as they were.
    unsafe { libc::madvise(start.cast_mut().cast(), length, libc::MADV_DONTNEED) };
}
