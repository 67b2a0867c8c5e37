//! The `swathe` command.

fn main() -> std::process::ExitCode {
    swathe_cli::run(std::env::args_os()).into()
}
