//! Takes each instance through flattening, the solvers and the checks.

use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::cache::Cache;
use crate::confirm::{Claim, confirm};
use crate::flatten::{Flat, Flattening, flatten, instance_digest};
use crate::instance::{self, Instance};
use crate::options::{Mode, Options};
use crate::results::{FORMAT, Goal, LeftOut, Results, Row, Run};
use crate::solver::{Configuration, MiniZinc, Solver};
use crate::{judge, run};

const DEFAULT_CONFIRMERS: [&str; 2] = ["gecode", "chuffed"];

struct Campaign<'a> {
    options: &'a Options,
    minizinc: &'a MiniZinc,
    solvers: Vec<Solver>,
    /// For each solver, whether its solutions are to be confirmed.
    is_checked: Vec<bool>,
    confirmers: Vec<&'a Configuration>,
    cache: Cache,
    progress: ProgressBar,
}

enum Outcome {
    Ran(Row),
    LeftOut(LeftOut),
}

pub fn conduct(options: &Options) -> Result<Results> {
    let instances = instance::discover(&options.inputs, &options.matches)?;
    let minizinc = MiniZinc::find()?;
    let campaign = Campaign::new(options, &minizinc, instances.len())?;
    let outcomes = campaign.run_all(&instances);
    campaign.progress.finish_and_clear();

    let mut results = Results {
        format: FORMAT,
        minizinc: minizinc.version.clone(),
        mode: options.mode,
        threads: if options.mode == Mode::Parallel { options.threads.get() } else { 1 },
        library: options.library,
        time_limit: options.time_limit,
        solvers: campaign.solvers.into_iter().map(|solver| solver.label).collect(),
        instances: Vec::new(),
        left_out: Vec::new(),
    };
    for outcome in outcomes? {
        match outcome {
            Outcome::Ran(row) => results.instances.push(row),
            Outcome::LeftOut(left_out) => results.left_out.push(left_out),
        }
    }
    if let ([], [first, ..]) = (&results.instances[..], &results.left_out[..]) {
        anyhow::bail!("every instance was left out; {}: {}", first.name, first.reason);
    }
    Ok(results)
}

impl<'a> Campaign<'a> {
    fn new(options: &'a Options, minizinc: &'a MiniZinc, instance_count: usize) -> Result<Self> {
        let solvers = options.solvers.iter().map(|text| minizinc.solver(text, options.library));
        let solvers = solvers.collect::<Result<Vec<_>>>()?;
        for solver in &solvers {
            for flag in solver.missing_flags(options.mode) {
                eprintln!("warning: {} does not support {flag}, and runs without it", solver.label);
            }
        }
        let choice = options.confirm.as_str();
        let is_chosen =
            |label: &str| choice == "all" || label == choice || label.split(' ').next() == Some(choice);
        let is_checked: Vec<bool> = solvers.iter().map(|solver| is_chosen(&solver.label)).collect();
        ensure!(
            choice == "none" || is_checked.contains(&true),
            "--confirm takes all, none or one of the --solver names, not `{choice}`"
        );
        let confirmers = if options.confirmers.is_empty() {
            DEFAULT_CONFIRMERS.iter().filter_map(|name| minizinc.configuration(name).ok()).collect()
        } else {
            options.confirmers.iter().map(|name| minizinc.configuration(name)).collect::<Result<_>>()?
        };
        let cache = Cache::open(&options.cache)?;
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed_precise} {wide_msg}")?;
        let progress = ProgressBar::new(instance_count as u64).with_style(style);
        progress.enable_steady_tick(Duration::from_secs(1));
        Ok(Self { options, minizinc, solvers, is_checked, confirmers, cache, progress })
    }

    /// The outcomes in the order of the instances. The first error stops every job.
    fn run_all(&self, instances: &[Instance]) -> Result<Vec<Outcome>> {
        let mut slots: Vec<Option<Result<Outcome>>> = instances.iter().map(|_| None).collect();
        let waiting = Mutex::new(instances.iter().zip(&mut slots));
        let take_next = || waiting.lock().expect("no job panics while it holds the lock").next();
        thread::scope(|scope| {
            for _ in 0..self.options.jobs.get().min(instances.len()) {
                scope.spawn(|| {
                    while let Some((instance, slot)) = take_next() {
                        let outcome = self.run_instance(instance).with_context(|| instance.name.clone());
                        if slot.insert(outcome).is_err() {
                            while take_next().is_some() {}
                        }
                        self.progress.inc(1);
                        if self.progress.is_hidden() {
                            eprintln!("[{}/{}] {}", self.progress.position(), instances.len(), instance.name);
                        }
                    }
                });
            }
        });
        slots.into_iter().flatten().collect()
    }

    /// The solvers run one straight after another, so that the machine's noise hits them alike.
    fn run_instance(&self, instance: &Instance) -> Result<Outcome> {
        let name = instance.name.clone();
        let digest = instance_digest(instance, &self.minizinc.version)?;
        let mut flats = Vec::new();
        for solver in &self.solvers {
            self.progress.set_message(format!("{name}: flattening"));
            match flatten(instance, &digest, &solver.target, self.options.flatten_limit, &self.cache)? {
                Flattening::Done(flat) => flats.push(Ok(flat)),
                Flattening::Failed(failure) => flats.push(Err(format!("flattening failed: {failure}"))),
                Flattening::TooSlow { limit } => {
                    let reason = format!("flattening for {} takes over {limit} s", solver.label);
                    return Ok(Outcome::LeftOut(LeftOut { name, reason }));
                }
            }
        }
        // A failure with some libraries only is the fault of their solvers.
        if let Err(reason) = &flats[0]
            && flats.iter().all(Result::is_err)
        {
            return Ok(Outcome::LeftOut(LeftOut { name, reason: reason.clone() }));
        }
        // MiniZinc drops the goal when flattening alone finds the instance unsatisfiable.
        let goal = flats.iter().flatten().map(|flat| flat.goal).find(|&goal| goal != Goal::Satisfy);
        let mut row =
            Row { name, goal: goal.unwrap_or(Goal::Satisfy), known: instance.known, runs: Vec::new() };
        for (index, flat) in flats.into_iter().enumerate() {
            row.runs.push(match flat {
                Err(failure) => Run { crash: Some(failure), ..Run::default() },
                Ok(_) if self.options.flatten_only => Run::default(),
                Ok(flat) => self.run_and_confirm(index, instance, &digest, &flat)?,
            });
        }
        judge::mark_wrong(&mut row);
        Ok(Outcome::Ran(row))
    }

    fn run_and_confirm(&self, index: usize, instance: &Instance, digest: &str, flat: &Flat) -> Result<Run> {
        let solver = &self.solvers[index];
        self.progress.set_message(format!("{}: {}", instance.name, solver.label));
        let run::Attempt { mut run, solution } = run::run(solver, flat, self.options, &self.cache)?;
        if let Some(solution) = solution.as_deref().filter(|_| self.is_checked[index]) {
            self.progress.set_message(format!("{}: confirming {}", instance.name, solver.label));
            let others: Vec<_> =
                self.confirmers.iter().copied().filter(|other| other.id != solver.id).collect();
            let claim = Claim { instance, instance_digest: digest, flat, solution, objective: run.objective };
            run.confirmation = Some(confirm(&claim, &others, self.options.confirm_limit, &self.cache)?);
        }
        Ok(run)
    }
}
