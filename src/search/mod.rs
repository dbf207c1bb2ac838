//! The engines that decide clauses over polynomial atoms, and the schedule that shares time between them.

pub(crate) mod dpll;
pub(crate) mod finders;

use crate::Statistics;
use crate::budget::{Budget, Budgeted};
use crate::formula::problem::{Lit, Outcome, Problem};

/// The method that decides a check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Shares time between the other engines and the model finders.
    #[default]
    Auto,
    /// DPLL(T) over the theory plugin, which ends in cylindrical coverings.
    Covering,
    /// Model-constructing search, with conflicts explained by single cells.
    Mcsat,
    /// DPLL(T) over a lazily lifted cylindrical algebraic decomposition.
    Cad,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    pub(crate) threads: usize,
    pub(crate) use_ecs: bool,
}

/// What outlives a check: the theory plugin with its store, and the counters.
#[derive(Default)]
pub(crate) struct Search {}

impl Search {
    /// Decides `problem`. `learned` holds clauses known to follow from `problem.clauses`, and is
    /// replaced by those worth keeping, over the problem's own Boolean variables.
    pub(crate) fn solve(
        &mut self,
        problem: &Problem,
        learned: &mut Vec<Vec<Lit>>,
        settings: &Settings,
        budget: &Budget,
    ) -> Budgeted<Outcome> {
        unimplemented!()
    }
    pub(crate) fn statistics(&self) -> Statistics {
        Statistics::default()
    }
}
