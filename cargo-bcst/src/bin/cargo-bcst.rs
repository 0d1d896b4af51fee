//! The command, as `cargo bcst`.

fn main() -> std::process::ExitCode {
    bcst_codegen::cli::cargo_bcst()
}
