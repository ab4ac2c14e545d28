//! The choices that the paper leaves to the user.

use std::str::FromStr;

/// Departures from the paper's propagation policy. Each changes the work done, and never the solutions.
///
/// ```
/// let policy: choco::Policy = "lifo-bounds,no-levels".parse()?;
/// assert!(policy.lifo_bounds && policy.no_levels && !policy.no_dedupe);
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Policy {
    /// Queue constraints rather than events (§4.1).
    pub constraint_directed: bool,
    /// Take the newest bound event first.
    pub lifo_bounds: bool,
    /// Keep all delayed constraints in one queue.
    pub no_levels: bool,
    /// An inner removal wakes no one.
    pub bounds_only: bool,
    /// An event also wakes the constraint that caused it.
    pub wake_cause: bool,
    /// Queue an event even if one like it is waiting.
    pub no_dedupe: bool,
    /// Never turn an event into a stronger one (§4.5).
    pub no_strengthening: bool,
    /// Go on waking constraints that are entailed.
    pub keep_entailed: bool,
}

impl Policy {
    pub(crate) const NAMES: [&str; 8] = [
        "constraint-directed",
        "lifo-bounds",
        "no-levels",
        "bounds-only",
        "wake-cause",
        "no-dedupe",
        "no-strengthening",
        "keep-entailed",
    ];

    /// In the order of [`NAMES`](Self::NAMES).
    fn switches(&mut self) -> [&mut bool; 8] {
        [
            &mut self.constraint_directed,
            &mut self.lifo_bounds,
            &mut self.no_levels,
            &mut self.bounds_only,
            &mut self.wake_cause,
            &mut self.no_dedupe,
            &mut self.no_strengthening,
            &mut self.keep_entailed,
        ]
    }
}

/// Reads a comma-separated list of the fields' names, written with hyphens.
impl FromStr for Policy {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut policy = Self::default();
        for name in list.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            let at = Self::NAMES.iter().position(|&known| known == name);
            let at = at.ok_or_else(|| format!("`{name}` is not one of {}", Self::NAMES.join(", ")))?;
            *policy.switches()[at] = true;
        }
        Ok(policy)
    }
}
