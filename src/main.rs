//! The `hither` executable.

mod cli;

#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    (cli::main(std::env::args_os().collect(), hither::Hither::default()) as u8).into()
}
