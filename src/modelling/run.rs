//! One search of a lowered problem, within its time limit.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::solution::Layout;
use super::{Error, Result, Solution};
use crate::model::{Extensions, Problem};
use crate::search::{Options, Outcome, SolveError, Statistics, Verdict, answer, blame};

/// How long the user's stop flag may go unseen while there is a time limit.
const POLL: Duration = Duration::from_millis(5);

pub(super) struct Run {
    pub model: Problem,
    pub extensions: Extensions,
    pub layout: Layout,
    pub options: Options,
    pub time_limit: Option<Duration>,
}

impl Run {
    pub fn search(
        &self,
        on_solution: &mut dyn FnMut(Solution, &Statistics) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        self.within_time(|options| {
            Ok(answer(&self.model, &self.extensions, options, &mut |values, statistics| {
                on_solution(Solution { layout: self.layout.clone(), values: values.clone() }, statistics)
            })?)
        })
    }

    pub fn core(&self) -> Result<Option<Vec<usize>>> {
        self.within_time(|options| match blame(&self.model, &self.extensions.assumptions, options) {
            Verdict::Possible => Ok(None),
            Verdict::Core(mut core) => {
                core.sort_unstable();
                Ok(Some(core))
            }
            Verdict::Stopped if options.stop.load(Ordering::Relaxed) => Err(Error::Stopped),
            Verdict::Stopped if options.hooks.as_ref().is_some_and(|hooks| hooks.is_spent()) => {
                Err(Error::Stopped)
            }
            Verdict::Stopped => Err(SolveError::Crawling.into()),
        })
    }

    fn within_time<T>(&self, work: impl FnOnce(&Options) -> Result<T>) -> Result<T> {
        let Some(limit) = self.time_limit else { return work(&self.options) };
        let (started, interrupted) = (Instant::now(), &self.options.stop);
        let is_over = || started.elapsed() >= limit || interrupted.load(Ordering::Relaxed);
        // The user's own flag is not ours to set.
        let options = &Options { stop: Arc::new(AtomicBool::new(is_over())), ..self.options.clone() };
        let (working, ended) = channel::<()>();
        let watch = move || {
            while !is_over() {
                if ended.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
            options.stop.store(true, Ordering::Relaxed);
        };
        std::thread::scope(|scope| {
            let _working = working;
            std::thread::Builder::new().spawn_scoped(scope, watch).map_err(no_thread)?;
            work(options)
        })
    }
}

pub(super) fn no_thread(cause: std::io::Error) -> Error {
    SolveError::Thread(cause.to_string()).into()
}
