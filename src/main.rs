//! The `nearpoints` command.

fn main() -> std::process::ExitCode {
    nearpoints::cli::main()
}
