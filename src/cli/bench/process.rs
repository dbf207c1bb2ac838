//! Runs one process under limits, and measures it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use wait4::Wait4;

/// How often memory is looked at. Times do not depend on it.
const WATCH_INTERVAL: Duration = Duration::from_millis(25);
const MAX_OUTPUT: u64 = 1 << 26;

pub struct Limits {
    pub time: Duration,
    pub memory: usize,
    /// Raised to abandon every run.
    pub stop: Arc<AtomicBool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Excess {
    Time,
    Memory,
}

pub struct Run {
    pub status: ExitStatus,
    pub excess: Option<Excess>,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_memory: u64,
    pub output: String,
    pub diagnostics: String,
}

/// `None` if the run was abandoned. Output goes through files in `scratch`, which never fill up and block.
pub fn run(mut command: Command, scratch: &Path, limits: &Limits) -> io::Result<Option<Run>> {
    let (output, diagnostics) = (scratch.join("stdout"), scratch.join("stderr"));
    // In a group of its own, a wrapper script can be ended together with what it started.
    command
        .stdin(Stdio::null())
        .stdout(File::create(&output)?)
        .stderr(File::create(&diagnostics)?)
        .process_group(0);
    let start = Instant::now();
    let child = command.spawn()?;
    let pid = Pid::from_child(&child);
    let (running, ended) = mpsc::channel();
    let (waited, wall, excess) = thread::scope(|scope| {
        let watcher = scope.spawn(move || {
            let excess = watch(pid, start, limits, &ended);
            // This fails only if nothing is left of the group.
            let _ = kill_process_group(pid, Signal::KILL);
            excess
        });
        // The process is not reaped yet, so its id cannot pass to another while the watcher uses it.
        let waited = rustix::io::retry_on_intr(|| {
            waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT)
        });
        let wall = start.elapsed();
        drop(running);
        (waited, wall, watcher.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    waited?;
    let wait4::ResUse { status, rusage } = child.wait4()?;
    if limits.stop.load(Ordering::Relaxed) {
        return Ok(None);
    }
    let excess = excess.or(exceeded(wall, rusage.maxrss, limits));
    let (output, diagnostics) = (read_start(&output)?, read_start(&diagnostics)?);
    Ok(Some(Run {
        status,
        excess,
        wall,
        cpu: rusage.utime + rusage.stime,
        peak_memory: rusage.maxrss,
        output,
        diagnostics,
    }))
}

/// Returns when the process has ended or has to be ended.
fn watch(pid: Pid, start: Instant, limits: &Limits, ended: &Receiver<()>) -> Option<Excess> {
    while !limits.stop.load(Ordering::Relaxed) {
        let pause = WATCH_INTERVAL.min(limits.time.saturating_sub(start.elapsed()));
        if ended.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
            break;
        }
        if let Some(excess) = exceeded(start.elapsed(), resident_bytes(&pid.as_raw_pid().to_string()), limits)
        {
            return Some(excess);
        }
    }
    None
}

fn exceeded(time: Duration, memory: u64, limits: &Limits) -> Option<Excess> {
    if memory > limits.memory as u64 {
        Some(Excess::Memory)
    } else {
        (time >= limits.time).then_some(Excess::Time)
    }
}

/// The memory of a process and its descendants. Without Linux's /proc it is zero, and only the peak is judged.
fn resident_bytes(pid: &str) -> u64 {
    let read = |file: &str| fs::read_to_string(format!("/proc/{pid}/{file}")).unwrap_or_default();
    let status = read("status");
    let own =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    let descendants: u64 = read(&format!("task/{pid}/children")).split_whitespace().map(resident_bytes).sum();
    1024 * own.unwrap_or(0u64) + descendants
}

fn read_start(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_OUTPUT).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
