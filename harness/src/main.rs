//! The `mergefuzz` command.

fn main() -> std::process::ExitCode {
    mergefuzz::main()
}
