//! The assigned literals, with the level and the cause of each.

use super::ClauseRef;
use crate::formula::problem::{BoolVar, Lit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Decision,
    Clause(ClauseRef),
    /// The reasoner derived it from earlier literals, and says which on request.
    Reasoner,
    /// It holds for the values that the reasoner gave the real variables. No clause explains it.
    Evaluation,
}

#[derive(Clone, Copy)]
struct Record {
    level: u32,
    position: u32,
    cause: Cause,
    phase: bool,
}

#[derive(Default)]
pub(super) struct Trail {
    literals: Vec<Lit>,
    level_starts: Vec<usize>,
    /// Indexed by literal.
    values: Vec<Option<bool>>,
    records: Vec<Record>,
    propagated: usize,
}

impl Trail {
    pub(super) fn new_var(&mut self) -> BoolVar {
        self.values.extend([None, None]);
        self.records.push(Record { level: 0, position: 0, cause: Cause::Decision, phase: false });
        BoolVar(self.records.len() as u32 - 1)
    }

    pub(super) fn level(&self) -> usize {
        self.level_starts.len()
    }

    pub(super) fn literals(&self) -> &[Lit] {
        &self.literals
    }

    #[inline]
    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    pub(super) fn level_of(&self, var: BoolVar) -> usize {
        self.records[var.index()].level as usize
    }

    pub(super) fn position(&self, var: BoolVar) -> usize {
        self.records[var.index()].position as usize
    }

    pub(super) fn cause(&self, var: BoolVar) -> Cause {
        self.records[var.index()].cause
    }

    pub(super) fn phase(&self, var: BoolVar) -> Lit {
        var.lit(self.records[var.index()].phase)
    }

    pub(super) fn set_phase(&mut self, lit: Lit) {
        self.records[lit.var().index()].phase = lit.is_positive();
    }

    pub(super) fn open_level(&mut self) {
        self.level_starts.push(self.literals.len());
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, level: usize, cause: Cause) {
        debug_assert!(self.value(lit).is_none());
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.records[lit.var().index()] = Record {
            level: level as u32,
            position: self.literals.len() as u32,
            cause,
            phase: lit.is_positive(),
        };
        self.literals.push(lit);
    }

    pub(super) fn is_propagated(&self) -> bool {
        self.propagated == self.literals.len()
    }

    pub(super) fn next_to_propagate(&mut self) -> Option<Lit> {
        let lit = *self.literals.get(self.propagated)?;
        self.propagated += 1;
        Some(lit)
    }

    /// Returns the length of the part that stayed in place. Literals that were evaluated late but
    /// belong to a surviving level move down, and are propagated again.
    pub(super) fn backtrack(&mut self, level: usize, mut on_unassign: impl FnMut(BoolVar)) -> usize {
        let start = self.level_starts[level];
        let mut kept = start;
        for index in start..self.literals.len() {
            let lit = self.literals[index];
            if self.level_of(lit.var()) <= level {
                self.records[lit.var().index()].position = kept as u32;
                self.literals[kept] = lit;
                kept += 1;
            } else {
                self.values[lit.index()] = None;
                self.values[(!lit).index()] = None;
                on_unassign(lit.var());
            }
        }
        self.literals.truncate(kept);
        self.level_starts.truncate(level);
        self.propagated = self.propagated.min(start);
        start
    }
}
