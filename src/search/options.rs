//! What the user may choose about a search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// How to search. Start from [`Options::default`] and set what should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Learn a clause from each failure. Off, the search is the paper's plain trailing search.
    pub learning: bool,
    /// Let the solver depart from the model's search strategy.
    pub free_search: bool,
    /// Seeds every random choice: the same seed gives the same run.
    pub seed: u64,
    /// Set this from any thread to stop the search promptly.
    pub stop: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Self {
        Self { learning: true, free_search: false, seed: 0, stop: Arc::default() }
    }
}
