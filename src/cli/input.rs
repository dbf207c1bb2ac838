//! The script and the limits of a subcommand that asks one question.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use eqcad::smtlib::{LoadError, Session, Settings, Whole};
use eqcad::solver::{Error, Options};

use super::{Fallible, units, unpack};

#[derive(clap::Args)]
pub struct Input {
    /// The SMT-LIB script, or "-" for standard input; it is read up to the first check or elimination
    file: PathBuf,
    /// Give up after this long; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = units::seconds)]
    timeout: Option<Duration>,
    /// Give up before the process outgrows this size; 0 for no limit
    #[arg(long, value_name = "MB", value_parser = units::megabytes)]
    memory: Option<usize>,
}

impl Input {
    /// An empty session under the limits, whose time counts from this call. It is never dropped, since the
    /// operating system takes the memory back faster.
    pub fn session(&self, threads: usize) -> ManuallyDrop<Session> {
        let mut options = Options::default();
        options.limits.deadline =
            self.timeout.filter(|time| !time.is_zero()).and_then(|time| Instant::now().checked_add(time));
        options.limits.memory = self.memory.filter(|&bytes| bytes > 0);
        options.threads = threads;
        ManuallyDrop::new(Session::new(options, Settings::default()))
    }

    /// Reads the script, whose own limits do not count. A limit that is reached is an [`Error::Stopped`].
    pub fn read<'a>(&self, session: &'a mut Session) -> Fallible<Whole<'a>> {
        let (Options { limits, threads, .. }, path) =
            (session.solver().options().clone(), self.file.display());
        let input = unpack::open(&self.file).map_err(|error| format!("cannot read {path}: {error}"))?;
        let mut script = match session.read(input) {
            Err(LoadError::Stopped(reason)) => return Err(Error::Stopped(reason).into()),
            outcome => outcome.map_err(|error| format!("{path}: {error}"))?,
        };
        let options = script.solver_mut().options_mut();
        (options.limits, options.threads) = (limits, threads);
        Ok(script)
    }
}
