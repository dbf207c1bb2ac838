//! What is wrong with a script, and where.

use crate::Reason;

/// A place in a script. Both numbers count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) line: u32,
    pub(super) column: u32,
}

impl Position {
    pub(super) fn error(self, cause: impl ToString) -> Error {
        Error { position: self, cause: cause.to_string(), limit: None }
    }
}

/// Why a command was rejected. It displays as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{}: {cause}", position.line, position.column)]
pub struct Error {
    position: Position,
    cause: String,
    /// The limit that stopped the command, which is then not at fault.
    pub(super) limit: Option<Reason>,
}

impl Error {
    pub(super) fn stopped_by(self, limit: Reason) -> Error {
        Error { limit: Some(limit), ..self }
    }

    /// The line of the fault, from 1.
    pub fn line(&self) -> u32 {
        self.position.line
    }

    /// The column of the fault in characters, from 1.
    pub fn column(&self) -> u32 {
        self.position.column
    }

    /// The fault in words.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

/// Why [`Session::read`](super::Session::read) failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The input could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A command was rejected.
    #[error(transparent)]
    Script(#[from] Error),
    /// A limit ended the reading.
    #[error("stopped by a limit: {0}")]
    Stopped(Reason),
}

pub(super) type Checked<T> = Result<T, Error>;
