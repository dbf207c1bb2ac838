//! Loads a script for one question about all its solutions. Such a question must never be put to a part of it.

use std::io::Read;
use std::ops::{Deref, DerefMut};

use super::error::LoadError;
use super::reader::Reader;
use super::session::Session;
use super::syntax::Command;
use crate::budget::{Limits, Reason, Watch};
use crate::solver::{Error, Term};

/// A session that has every assertion of its script.
pub struct Whole<'a> {
    session: &'a mut Session,
    assertions: Vec<Term>,
    further_request: Option<String>,
}

impl Whole<'_> {
    /// All the assertions, oldest first.
    pub fn assertions(&self) -> &[Term] {
        &self.assertions
    }

    /// The first command that was read and asks for more than a plain check: an objective, an elimination, or a
    /// check with assumptions.
    pub fn further_request(&self) -> Option<&str> {
        self.further_request.as_deref()
    }
}

impl Deref for Whole<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        self.session
    }
}

impl DerefMut for Whole<'_> {
    fn deref_mut(&mut self) -> &mut Session {
        self.session
    }
}

impl Session {
    /// A new session that has [read](Self::read) a script, without limits.
    ///
    /// # Errors
    /// At the first command that is rejected, or if the input cannot be read.
    pub fn load(input: impl Read) -> Result<Session, LoadError> {
        let mut session = Session::default();
        session.read(input)?;
        Ok(session)
    }

    /// Reads a script up to its first check or elimination, or to its end, without solving or printing anything.
    ///
    /// The reading has the limits that the session has now. Any that the script sets hold only afterwards.
    ///
    /// # Errors
    /// At the first command that is rejected, if a limit is reached, or if the input cannot be read. The rest of
    /// the script then counts as a missing assertion.
    pub fn read(&mut self, input: impl Read) -> Result<Whole<'_>, LoadError> {
        let further_request = self.take_in_all(input).inspect_err(|error| {
            self.solver.note_unread(if let &LoadError::Stopped(limit) = error {
                limit
            } else {
                Reason::Incomplete
            })
        })?;
        let whole = self.whole().map_err(|error| LoadError::Stopped(error.into_reason()))?;
        Ok(Whole { further_request, ..whole })
    }

    /// Gives the [further request](Whole::further_request).
    fn take_in_all(&mut self, input: impl Read) -> Result<Option<String>, LoadError> {
        let limits = self.solver.options().limits.without_steps().starting_now();
        let (watch, mut reader, mut further_request) = (Watch::new(&limits), Reader::new(input), None);
        while let Some(command) = reader.read()? {
            watch.check().map_err(LoadError::Stopped)?;
            let name = command.name().unwrap_or_default();
            if asks_more_than_a_check(command) {
                further_request.get_or_insert_with(|| name.to_owned());
            }
            if matches!(name, "check-sat" | "check-sat-assuming" | "check-sat-using" | "apply" | "exit") {
                break;
            }
            self.take_in(command, &limits)?;
            if name == "get-qe" {
                break;
            }
        }
        Ok(further_request)
    }

    /// The session, unless an assertion was rejected or stopped by a limit.
    ///
    /// # Errors
    /// [`Error::MissingAssertion`].
    pub fn whole(&mut self) -> Result<Whole<'_>, Error> {
        self.solver.require_whole()?;
        Ok(Whole { assertions: self.assertions().collect(), session: self, further_request: None })
    }

    fn take_in(&mut self, command: &Command, limits: &Limits) -> Result<(), LoadError> {
        if matches!(command.name(), Some("set-option" | "reset")) {
            return Ok(self.perform(command).map(drop)?);
        }
        let asked = std::mem::replace(&mut self.solver.options_mut().limits, limits.clone());
        let outcome = match command.name() {
            Some("get-qe") => command.root().and_then(|root| {
                let mut arguments = root.list("a command")?;
                arguments.next();
                self.query(arguments).map(|query| self.loaded_query = Some(query))
            }),
            _ => self.perform(command).map(drop),
        };
        self.solver.options_mut().limits = asked;
        match outcome.as_ref().err().and_then(|error| error.limit).or(self.solver.stopping_limit()) {
            Some(limit) => Err(LoadError::Stopped(limit)),
            None => Ok(outcome?),
        }
    }
}

fn asks_more_than_a_check(command: &Command) -> bool {
    match command.name() {
        Some("check-sat" | "exit") => command.has_arguments(),
        name => matches!(
            name,
            Some("check-sat-assuming" | "minimize" | "maximize" | "assert-soft" | "get-qe" | "apply")
        ),
    }
}
