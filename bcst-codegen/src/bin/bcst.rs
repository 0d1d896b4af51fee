//! The command, as `bcst`.

fn main() -> std::process::ExitCode {
    bcst_codegen::cli::bcst()
}
