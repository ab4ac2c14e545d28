//! Stops the run at the time limit, past the memory limit, or on a signal.
//!
//! Each sets the flag that the search polls. Reading, posting or one long propagation may not look at
//! it soon enough, so after a short grace the watchdog prints what is known and ends the process.

use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use choco::Options;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::output::{Ending, Output};

const GRACE: Duration = Duration::from_millis(50);

/// A signal handler can only set the flag, so the watchdog looks at it this often.
const POLL: Duration = Duration::from_millis(20);

/// About how fast the system takes back the memory of a process that ends. The time limit allows for it.
const BYTES_FREED_PER_SECOND: f64 = 8e9;

pub fn start(deadline: Option<Instant>, options: &Options, output: Output) -> Result<()> {
    let (stop, memory_limit) = (options.stop.clone(), options.memory_limit);
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone()).context("cannot handle signals")?;
    }
    let watch = move || {
        while !stop.load(Ordering::Relaxed) {
            output.catch_up();
            let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
            // The search keeps to the limit itself, but reading and posting do not look.
            if memory_limit.is_some_and(|limit| used > limit) {
                output.note_out_of_memory();
                stop.store(true, Ordering::Relaxed);
            }
            let ended = Instant::now() + Duration::from_secs_f64(used as f64 / BYTES_FREED_PER_SECOND);
            match deadline.map_or(POLL, |deadline| deadline.saturating_duration_since(ended)) {
                Duration::ZERO => stop.store(true, Ordering::Relaxed),
                left => thread::sleep(left.min(POLL)),
            }
        }
        thread::sleep(GRACE);
        output.finish(Ending::Overdue)
    };
    thread::Builder::new().spawn(watch).context("cannot start the watchdog thread")?;
    Ok(())
}
