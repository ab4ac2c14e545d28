//! The `fzn-choco` command.

mod cli;

fn main() {
    cli::main()
}
