//! The `slitwise` command.

fn main() -> std::process::ExitCode {
    slitwise::cli::main()
}
