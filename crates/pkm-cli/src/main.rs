//! The `pkm` command.

fn main() -> std::process::ExitCode {
    pkm_cli::main(std::env::args_os())
}
