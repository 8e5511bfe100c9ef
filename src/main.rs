//! The `ampersat` command.

fn main() -> std::process::ExitCode {
    ampersat::cli::main("ampersat", ampersat::DIALECTS)
}
