use clap::Parser;

/// Makes glibc return each large block to the system when it is freed. Left alone, it raises this
/// threshold after the first, and then holds on to several MiB that a burst of calls has used.
#[cfg(target_env = "gnu")]
#[allow(unsafe_code)]
fn return_large_blocks() {
    const LARGE_BYTES: i32 = 128 << 10;
    // SAFETY: the call takes two integers, and no other thread exists yet.
    unsafe { nix::libc::mallopt(nix::libc::M_MMAP_THRESHOLD, LARGE_BYTES) };
}

fn main() -> std::process::ExitCode {
    #[cfg(target_env = "gnu")]
    return_large_blocks();

    lcdbusd::run(&lcdbusd::Args::parse())
}
