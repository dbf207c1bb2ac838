//! An SMT-LIB session, and the things that SMT-LIB has no command for.

use std::time::Instant;

use eqcad::smtlib::{self, LoadError, Reader, Settings, Whole};
use eqcad::solver::decomposition::{self, Cell, Decomposition};
use eqcad::solver::{Coverage, Options, Term};
use eqcad::{Interrupt, Watch};
use pyo3::prelude::*;

use crate::cli::cad::picture::draw;
use crate::running::Shared;
use crate::{Number, numbers, refusal};

/// Index, dimension, truth, sample and description.
type CellRow = (Vec<usize>, usize, bool, Vec<Number>, String);

#[pyclass(frozen, module = "eqcad._core")]
pub struct Session(Shared<smtlib::Session>);

#[pymethods]
impl Session {
    #[new]
    fn new() -> Self {
        let (mut options, interrupt) = (Options::default(), Interrupt::default());
        options.limits.interrupt = interrupt.clone();
        Session(Shared::new(smtlib::Session::new(options, Settings::default()), interrupt))
    }

    fn set_threads(&self, threads: usize) -> PyResult<()> {
        self.0.lock().map(|mut session| session.solver_mut().options_mut().threads = threads)
    }

    fn interrupt(&self) {
        self.0.interrupt.raise();
    }

    /// The responses. The first command that is rejected ends the script.
    fn run(&self, py: Python, script: &str) -> PyResult<String> {
        self.0.run(py, |session| execute(session, script.as_bytes()))
    }

    /// Runs a script up to its first check, which must ask about the assertions alone.
    fn load(&self, py: Python, script: &[u8]) -> PyResult<()> {
        self.0.run(py, |session| match session.read(script) {
            Ok(script) => match script.further_request() {
                Some("check-sat" | "check-sat-assuming") => {
                    Err(refusal("a check with assumptions cannot be split into cubes"))
                }
                Some(name) => Err(refusal(format!("a script with {name} cannot be split into cubes"))),
                None => Ok(()),
            },
            Err(LoadError::Script(error)) => Err(refusal(error.cause())),
            Err(error) => Err(refusal(error)),
        })
    }

    /// `None` if there are infinitely many.
    fn solutions(&self, py: Python, names: Vec<String>) -> PyResult<Option<Vec<Vec<Number>>>> {
        self.ask(py, |session| {
            let variables =
                Vec::from_iter(variables(session, &names)?.into_iter().map(|variable| variable.1));
            let found = session.solver_mut().solutions(&variables).map_err(refusal)?;
            let limits = &session.solver().options().limits;
            let rows = found.list.iter().map(|row| numbers(&row.values(limits).map_err(refusal)?, limits));
            match found.coverage {
                Coverage::Complete => rows.collect::<PyResult<_>>().map(Some),
                Coverage::Incomplete(reason) => {
                    Err(refusal(format!("the list of solutions is incomplete: {reason}")))
                }
                _ => Ok(None),
            }
        })
    }

    /// The order of the variables, the cells, and for two variables a picture.
    fn decompose(
        &self,
        py: Python,
        names: Vec<String>,
        is_ordered: bool,
    ) -> PyResult<(Vec<String>, Vec<CellRow>, Option<String>)> {
        self.ask(py, |session| {
            let mut options = decomposition::Options::default();
            options.choose_order = !is_ordered;
            let mut space = Decomposition::new(session.solver(), &variables(session, &names)?, options)
                .map_err(refusal)?;
            for formula in session.assertions().to_vec() {
                space.add(session.solver_mut(), formula).map_err(refusal)?;
            }
            let limits = &session.solver().options().limits;
            let (cells, watch) = (space.build(limits).map_err(refusal)?, Watch::new(limits));
            let row = |cell: Cell| {
                watch.check().map_err(refusal)?;
                let sample = numbers(&cell.sample_within(limits).map_err(refusal)?, limits)?;
                Ok((cell.index(), cell.dimension(), cell.truth() == Some(true), sample, cell.to_string()))
            };
            let picture = (names.len() == 2).then(|| draw(&cells, limits).map_err(refusal)).transpose()?;
            Ok((
                cells.variables().into_iter().map(str::to_owned).collect(),
                cells.iter().map(row).collect::<PyResult<_>>()?,
                picture,
            ))
        })
    }
}

impl Session {
    /// Puts a question about all solutions to the whole of the assertions, under one time limit.
    fn ask<R: Send>(
        &self,
        py: Python,
        question: impl FnOnce(&mut Whole) -> PyResult<R> + Send,
    ) -> PyResult<R> {
        self.0.run(py, |session| {
            let limits = &mut session.solver_mut().options_mut().limits;
            let usual = limits.deadline;
            limits.deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
            let answer = session.whole().map_err(refusal).and_then(|mut whole| question(&mut whole));
            session.solver_mut().options_mut().limits.deadline = usual;
            answer
        })
    }
}

fn execute(session: &mut smtlib::Session, script: &[u8]) -> PyResult<String> {
    let (mut reader, mut output, errors) = (Reader::new(script), Vec::new(), session.error_count());
    while let Some(command) = reader.read()? {
        let start = output.len();
        session.execute(command, &mut output)?;
        if session.error_count() > errors {
            return Err(refusal(cause(&String::from_utf8_lossy(&output[start..]))));
        }
    }
    Ok(String::from_utf8_lossy(&output).into_owned())
}

fn variables<'a>(session: &smtlib::Session, names: &'a [String]) -> PyResult<Vec<(&'a str, Term)>> {
    let find = |name: &'a String| {
        Ok((&name[..], session.lookup(name).ok_or_else(|| refusal(format!("{name} is unknown")))?))
    };
    names.iter().map(find).collect()
}

/// The words of `(error "line:column: cause")`. The place means nothing to someone who wrote Python.
fn cause(response: &str) -> &str {
    response.split_once(": ").map_or(response, |(_, rest)| rest.trim_end().trim_end_matches("\")"))
}
