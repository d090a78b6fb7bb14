//! The `ambigram` command.

/// The system's allocator takes locks once there are threads, which costs a batch a tenth of its speed-up.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ambigram::run()
}
