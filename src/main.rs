fn main() -> std::process::ExitCode {
    conslaw::run_program()
}
