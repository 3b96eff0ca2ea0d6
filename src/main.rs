fn main() -> std::process::ExitCode {
    eads_gen::cli::main()
}
