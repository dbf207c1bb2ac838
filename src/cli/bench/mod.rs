//! `eqcad bench`: runs solvers side by side on a set of files, and judges and reports their answers.

mod cactus;
mod files;
mod process;
mod record;
mod report;
mod script;
mod solvers;

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use self::files::Benchmark;
use self::process::Limits;
use self::record::{Journal, Record};
use self::report::Report;
use self::script::Script;
use self::solvers::Solver;
use super::{Fallible, units};

#[derive(clap::Args)]
pub struct BenchArgs {
    /// Folders to search for .smt2 files, single .smt2 files, or lists with a path on each line
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder that listed paths start from, and whose subfolders are the families
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Another solver to run. The file replaces {} in the command, or else comes last. A command
    /// that starts with "eqcad" runs this program
    #[arg(long = "solver", value_name = "NAME=COMMAND", value_parser = Solver::parse)]
    solvers: Vec<Solver>,
    /// Run only the solvers given by --solver
    #[arg(long, requires = "solvers")]
    no_eqcad: bool,
    /// The wall-clock limit of each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = units::seconds)]
    timeout: Duration,
    /// The limit on each run's resident memory
    #[arg(long, value_name = "MB", default_value = "8192", value_parser = units::megabytes)]
    memory: usize,
    /// How many runs go on at once
    #[arg(long, short, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// The folder for results.csv, summary.md and cactus.svg
    #[arg(long, short, value_name = "DIR", default_value = "bench-results")]
    out: PathBuf,
    /// Keep the runs that results.csv already has, and do the others
    #[arg(long)]
    resume: bool,
}

pub fn run(args: &BenchArgs) -> Fallible<ExitCode> {
    if args.timeout.is_zero() || args.memory == 0 {
        return Err("--timeout and --memory must be above zero".into());
    }
    let solvers = solvers::line_up(&args.solvers, !args.no_eqcad)?;
    let benchmarks = files::collect(&args.paths, args.root.as_deref())?;
    let limits = Limits { time: args.timeout, memory: args.memory, stop: Arc::default() };
    fs::create_dir_all(&args.out)
        .map_err(|error| format!("cannot create {}: {error}", args.out.display()))?;
    let mut journal = Journal::open(&args.out.join("results.csv"), args.resume, &solvers, &limits)?;
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, limits.stop.clone())?;
    }
    let queue = Queue::new(&benchmarks, &solvers, &journal.records);
    queue.run(args.jobs.get(), &limits, &mut journal)?;
    if limits.stop.load(Ordering::Relaxed) {
        return Err("stopped; run the same command with --resume to go on".into());
    }

    let report = Report::new(&benchmarks, &solvers, &journal.records, &limits);
    let summary = report.markdown();
    fs::write(args.out.join("summary.md"), &summary)?;
    fs::write(
        args.out.join("cactus.svg"),
        cactus::plot(&report.solved_times(), benchmarks.len(), limits.time),
    )?;
    let printed = io::stdout().write_all(summary.as_bytes());
    if !report.failures().is_empty() {
        return Ok(ExitCode::FAILURE);
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}

/// The runs still to do. All solvers meet a file one after another, so that noise hits them alike.
struct Queue<'a> {
    files: Vec<(&'a Benchmark, Vec<&'a Solver>)>,
    next: AtomicUsize,
}

impl<'a> Queue<'a> {
    fn new(benchmarks: &'a [Benchmark], solvers: &'a [Solver], done: &[Record]) -> Self {
        let done: HashSet<_> = done.iter().map(|record| (&record.file, &record.solver)).collect();
        let mut files = Vec::new();
        for (index, benchmark) in benchmarks.iter().enumerate() {
            // They take turns at going first.
            let turn = solvers.iter().cycle().skip(index % solvers.len()).take(solvers.len());
            let due: Vec<_> =
                turn.filter(|solver| !done.contains(&(&benchmark.name, &solver.name))).collect();
            if !due.is_empty() {
                files.push((benchmark, due));
            }
        }
        Queue { files, next: AtomicUsize::new(0) }
    }

    fn run(&self, jobs: usize, limits: &Limits, journal: &mut Journal) -> Fallible<()> {
        let progress = ProgressBar::new(self.files.iter().map(|(_, solvers)| solvers.len() as u64).sum());
        progress
            .set_style(ProgressStyle::with_template("{bar:30} {pos}/{len} runs, {eta} left  {wide_msg}")?);
        let (sender, receiver) = mpsc::channel();
        let outcome = thread::scope(|scope| {
            for sender in std::iter::repeat_n(sender, jobs.min(self.files.len())) {
                scope.spawn(move || {
                    // Sending fails only once the receiver has met an error of its own.
                    if let Err(error) = self.work(limits, |record| drop(sender.send(Ok(record)))) {
                        let _ = sender.send(Err(error));
                    }
                });
            }
            let outcome = receiver.into_iter().try_for_each(|record: io::Result<Record>| {
                let record = record?;
                progress.set_message(record.file.clone());
                progress.inc(1);
                journal.add(record)
            });
            limits.stop.fetch_or(outcome.is_err(), Ordering::Relaxed);
            outcome
        });
        progress.finish_and_clear();
        outcome
    }

    fn work(&self, limits: &Limits, deliver: impl Fn(Record)) -> io::Result<()> {
        let scratch = tempfile::tempdir()?;
        // The copy hides the file's name as well as its status.
        let copy = scratch.path().join("problem.smt2");
        while let Some((benchmark, solvers)) = self.files.get(self.next.fetch_add(1, Ordering::Relaxed)) {
            let text =
                fs::read(&benchmark.path).map_err(|error| about("read", benchmark.path.display(), &error))?;
            let script = Script::new(text);
            fs::write(&copy, &script.text)?;
            for solver in solvers {
                let run = process::run(solver.command_for(&copy)?, scratch.path(), limits);
                match run.map_err(|error| about("run", &solver.command, &error))? {
                    Some(run) => deliver(Record::judge(benchmark, solver, &script.expected, &run, limits)),
                    None => return Ok(()),
                }
            }
        }
        Ok(())
    }
}

fn about(action: &str, subject: impl std::fmt::Display, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot {action} {subject}: {error}"))
}
