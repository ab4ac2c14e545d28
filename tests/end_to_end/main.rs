//! Tests from the outside: through the public API, the command, and MiniZinc.

mod bad_input;
mod builtins;
mod command;
mod minizinc;
mod reading;
mod registration;
mod search_order;
#[cfg(unix)]
mod stopping;
mod support;
