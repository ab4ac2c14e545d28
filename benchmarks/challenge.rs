//! The entry point of `cargo challenge`.

fn main() -> std::process::ExitCode {
    choco_benchmarks::main()
}
