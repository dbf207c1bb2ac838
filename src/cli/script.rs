//! Feeds the commands of one script to a session, under its time limits and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Instant;

use eqcad::smtlib::{Command, Reader, Session};

use super::ctrl_c::CtrlC;
use super::lemma_files::LemmaFiles;
use super::proofs::Proofs;
use super::{Fallible, spinner, unpack};

const GREETING: &str = "eqcad: waiting for SMT-LIB commands, such as (check-sat). Ctrl-D ends the input.
To run a script, give its file; see eqcad --help.";

pub fn run(
    path: &Path,
    session: &mut Session,
    ctrl_c: &CtrlC,
    proofs: &mut Proofs,
    lemma_folder: Option<&Path>,
) -> Fallible<()> {
    let file = Some(path).filter(|&path| path != "-");
    // Only a file never keeps the reader waiting, so only there is the time between two checks all work.
    let mut busy_since = file.is_some_and(Path::is_file).then(Instant::now);
    let name = file.unwrap_or(Path::new("the input")).display();
    let unreadable = |error| format!("cannot read {name}: {error}");
    if file.is_none() && io::stdin().is_terminal() {
        writeln!(io::stderr(), "{GREETING}")?;
    }
    let mut reader = Reader::new(proofs.watch(unpack::open(path).map_err(unreadable)?));
    let mut lemmas = lemma_folder.map(|folder| LemmaFiles::new(folder, file)).transpose()?;
    let (mut output, mut has_searched, mut has_fault) = (io::stdout().lock(), false, false);
    while !session.has_exited()
        && let Some(command) = reader.read().map_err(unreadable)?
    {
        proofs.has_malformed_command |= command.name().is_none();
        if searches(command) {
            let mut response = Vec::new();
            let progress = session.solver().options().progress.clone();
            let start = busy_since.unwrap_or_else(Instant::now);
            // A certificate is part of the answer, and has what the check leaves of its time.
            let search = |session: &mut Session| {
                session.execute(command, &mut response)?;
                proofs.back(session, &mut response)
            };
            ctrl_c
                .interrupting(|| spinner::showing(&progress, || timed_from(Some(start), session, search)))?;
            if let Some(files) = &mut lemmas {
                session.take_lemmas().try_for_each(|lemma| files.write(&lemma))?;
            }
            output.write_all(&response)?;
            (busy_since, has_searched) = (busy_since.map(|_| Instant::now()), true);
        } else if builds(command) {
            timed_from(busy_since, session, |session| session.execute(command, &mut output))?;
        } else {
            session.execute(command, &mut output)?;
        }
        if let Some(fault) = session.solver_mut().take_fault() {
            writeln!(io::stderr(), "eqcad: {fault}")?;
            has_fault = true;
        }
    }
    if !has_searched && (file.is_some() || session.assertions().next().is_some()) {
        writeln!(io::stderr(), "eqcad: {name} has no (check-sat), so nothing was decided")?;
    }
    if has_fault {
        Err(format!("{name} ran into a defect in eqcad; the other answers stand").into())
    } else {
        Ok(())
    }
}

fn searches(command: &Command) -> bool {
    matches!(
        command.name(),
        Some(
            "check-sat"
                | "check-sat-assuming"
                | "check-sat-using"
                | "simplify"
                | "get-unsat-core"
                | "get-unsat-assumptions"
                | "get-proof"
                | "get-qe"
                | "get-split"
                | "apply"
        )
    )
}

fn builds(command: &Command) -> bool {
    matches!(
        command.name(),
        Some("assert" | "assert-soft" | "minimize" | "maximize" | "define-const" | "define-fun")
    )
}

/// Runs `work` as if its time limit had begun at `start`.
fn timed_from<T>(start: Option<Instant>, session: &mut Session, work: impl FnOnce(&mut Session) -> T) -> T {
    let limits = &mut session.solver_mut().options_mut().limits;
    let overall = limits.deadline;
    let own = start.zip(limits.time).and_then(|(start, time)| start.checked_add(time));
    limits.deadline = overall.into_iter().chain(own).min();
    let outcome = work(session);
    session.solver_mut().options_mut().limits.deadline = overall;
    outcome
}
