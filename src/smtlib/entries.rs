//! What a session notes about commands, for later ones.

use crate::budget::Readings;
use crate::solver::{Sort, Term};

pub(super) struct Assertion {
    pub(super) formula: Term,
    pub(super) level: usize,
    /// Its name in a core, if it is tracked.
    pub(super) label: Option<String>,
    /// Its text, if assertions are being kept.
    pub(super) text: Option<String>,
}

/// What `model-add` or `model-del` asks of a model.
pub(super) struct Amendment {
    pub(super) constant: Term,
    /// `None` if a model is not to list the constant.
    pub(super) value: Option<Term>,
    pub(super) level: usize,
}

/// The building since the last check.
#[derive(Default)]
pub(super) struct Building {
    pub(super) steps: u64,
    pub(super) memory: Option<Readings>,
    /// Once the memory is full nothing more is built, until a check or a pop.
    pub(super) is_out_of_memory: bool,
}

/// What `get-objectives` calls an objective, and the scope that it began in.
pub(super) struct Title {
    pub(super) text: String,
    pub(super) sort: Sort,
    pub(super) level: usize,
}
