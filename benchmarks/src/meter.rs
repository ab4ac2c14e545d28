//! Runs a command under a limit, and measures its time and peak memory.
//!
//! The kernel counts in a process's peak memory that of the process it was started from. So the runner,
//! which grows, starts a fresh copy of itself: the meter. The meter starts the command and reports on it.

use std::env;
use std::fs::{self, File};
use std::io::BufReader;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{Resource, UsageWho, getrusage, setrlimit};
use nix::sys::signal::{Signal, kill};
use nix::sys::time::TimeValLike;
use nix::unistd::{Pid, getgid};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use wait_timeout::ChildExt;

use crate::published::Watch;

/// The file in a command's folder that, if it exists, is its standard input.
pub const STDIN: &str = "stdin";
/// The file in a command's folder that, if it exists, holds the `Aim` at which the command is stopped.
pub const AIM: &str = "aim";
const WATCH_PERIOD: Duration = Duration::from_millis(20);
const METER_FLAG: &str = "--internal-meter";
/// Between SIGTERM and SIGKILL: long enough for `minizinc` to stop the solver that it started.
const LAST_WORDS: Duration = Duration::from_millis(300);
const MAX_RSS_UNITS_PER_KIB: u64 = if cfg!(target_os = "macos") { 1024 } else { 1 };

#[derive(Serialize, Deserialize)]
pub enum Limit {
    WallSeconds(f64),
    /// Unlike wall time, this does not depend on the machine's load.
    ProcessorSeconds(u64),
}

#[derive(Serialize, Deserialize)]
pub struct Usage {
    pub seconds: f64,
    pub peak_kib: u64,
    pub hit_limit: bool,
    reached_aim: bool,
    wait_status: i32,
}

pub struct Finished {
    pub usage: Usage,
    /// The file that holds the standard output, which can be huge.
    pub stdout: PathBuf,
    folder: TempDir,
}

impl Finished {
    /// How the command failed, unless it succeeded or was stopped at its limit or aim.
    pub fn failure(&self) -> Option<String> {
        let status = ExitStatus::from_raw(self.usage.wait_status);
        if status.success() || self.usage.hit_limit || self.usage.reached_aim {
            return None;
        }
        let stderr = fs::read(self.folder.path().join("stderr")).unwrap_or_default();
        let stderr = String::from_utf8_lossy(&stderr);
        let mut lines = stderr.lines().map(str::trim).filter(|line| !line.is_empty());
        let cause = lines.clone().find(|line| line.to_lowercase().contains("error")).or(lines.next_back());
        Some(cause.map_or(status.to_string(), |cause| format!("{status}: {cause:.200}")))
    }
}

/// Runs the program and arguments of `command`, with its output in `folder`.
pub fn measure(command: &Command, limit: &Limit, folder: TempDir) -> Result<Finished> {
    let meter = Command::new(own_executable()?)
        .args([METER_FLAG, &serde_json::to_string(limit)?])
        .arg(folder.path())
        .arg(command.get_program())
        .args(command.get_args())
        .output()
        .context("cannot start the meter")?;
    ensure!(
        meter.status.success(),
        "{}",
        String::from_utf8_lossy(&meter.stderr).trim_start_matches("error: ")
    );
    let usage: Usage = serde_json::from_slice(&meter.stdout)?;
    // Ctrl-C must not be cached as the solver's crash.
    ensure!(ExitStatus::from_raw(usage.wait_status).signal() != Some(Signal::SIGINT as i32), "interrupted");
    Ok(Finished { usage, stdout: folder.path().join("stdout"), folder })
}

/// On Linux this stays valid when the runner is rebuilt during a campaign.
fn own_executable() -> Result<PathBuf> {
    Ok(if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { env::current_exe()? })
}

pub fn is_requested() -> bool {
    env::args_os().nth(1).is_some_and(|argument| argument == METER_FLAG)
}

/// The meter's side of `measure`.
pub fn serve() -> Result<()> {
    let mut arguments = env::args_os().skip(2);
    let mut next = || arguments.next().context("the meter needs a limit, a folder and a command");
    let limit: Limit = serde_json::from_slice(next()?.as_encoded_bytes())?;
    let folder = PathBuf::from(next()?);
    let program = PathBuf::from(next()?);
    let mut command = Command::new(&program);
    command.args(arguments).stdin(File::open(folder.join(STDIN)).map_or(Stdio::null(), Stdio::from));
    command.stdout(File::create(folder.join("stdout"))?).stderr(File::create(folder.join("stderr"))?);
    // Naming a group makes std use fork and not vfork, whose child would count even the meter's code pages.
    command.gid(getgid().as_raw());
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    if let Limit::ProcessorSeconds(seconds) = limit {
        setrlimit(Resource::RLIMIT_CPU, seconds, seconds + 1)?;
    }

    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {}", program.display()))?;
    let stop = match limit {
        Limit::WallSeconds(seconds) => {
            await_stop(&mut child, Duration::try_from_secs_f64(seconds)?, &folder)?
        }
        Limit::ProcessorSeconds(_) => None,
    };
    if stop.is_some() {
        kill(Pid::from_raw(child.id().try_into()?), Signal::SIGTERM)?;
        if child.wait_timeout(LAST_WORDS)?.is_none() {
            child.kill()?;
        }
    }
    let status = child.wait()?;
    let seconds = start.elapsed().as_secs_f64();

    let resources = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let processor_seconds = (resources.user_time() + resources.system_time()).num_seconds().unsigned_abs();
    let hit_limit = match limit {
        Limit::WallSeconds(_) => stop == Some(Stop::Limit),
        Limit::ProcessorSeconds(limit) => {
            status.signal() == Some(Signal::SIGXCPU as i32)
                || (!status.success() && processor_seconds >= limit)
        }
    };
    let peak_kib = u64::try_from(resources.max_rss())? / MAX_RSS_UNITS_PER_KIB;
    let usage = Usage {
        seconds,
        peak_kib,
        hit_limit,
        reached_aim: stop == Some(Stop::Aim),
        wait_status: status.into_raw(),
    };
    println!("{}", serde_json::to_string(&usage)?);
    Ok(())
}

#[derive(PartialEq)]
enum Stop {
    Limit,
    Aim,
}

/// Waits until the child ends, or there is a reason to stop it.
fn await_stop(child: &mut Child, limit: Duration, folder: &Path) -> Result<Option<Stop>> {
    if !folder.join(AIM).exists() {
        return Ok(child.wait_timeout(limit)?.is_none().then_some(Stop::Limit));
    }
    let start = Instant::now();
    let mut watch = Watch::new(serde_json::from_slice(&fs::read(folder.join(AIM))?)?);
    let mut output = BufReader::new(File::open(folder.join("stdout"))?);
    while child.wait_timeout(WATCH_PERIOD)?.is_none() {
        if watch.is_reached(&mut output)? {
            return Ok(Some(Stop::Aim));
        } else if start.elapsed() >= limit {
            return Ok(Some(Stop::Limit));
        }
    }
    Ok(None)
}
