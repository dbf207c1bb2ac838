//! Unit propagation with two watched literals, and the attachment of clauses in mid-search.

use std::cmp::Reverse;

use super::{Cause, ClauseRef, Conflict, Core, Reasoner};
use crate::budget::Budget;
use crate::formula::problem::Lit;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    clause: ClauseRef,
    /// Another literal of the clause: while it is true, the clause need not be read.
    blocker: Lit,
}

impl Core {
    pub(super) fn propagate_clauses(&mut self, budget: &Budget) -> Option<Conflict> {
        while let Some(lit) = self.trail.next_to_propagate() {
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            budget.charge(3 + watches.len());
            let mut conflict = None;
            watches.retain_mut(|watch| {
                conflict.is_some()
                    || self.value(watch.blocker) == Some(true)
                    || self.visit(watch, !lit, &mut conflict)
            });
            self.watches[(!lit).index()] = watches;
            if let Some(clause) = conflict {
                self.clauses.touch(clause, self.conflicts);
                return Some(self.clauses.literals(clause).to_vec());
            }
        }
        None
    }

    /// Returns whether the clause still watches `falsified`.
    #[inline]
    fn visit(&mut self, watch: &mut Watch, falsified: Lit, conflict: &mut Option<ClauseRef>) -> bool {
        let literals = self.clauses.literals_mut(watch.clause);
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        let other = literals[0];
        watch.blocker = other;
        if self.trail.value(other) == Some(true) {
            return true;
        }
        if let Some(offset) = literals[2..].iter().position(|&lit| self.trail.value(lit) != Some(false)) {
            literals.swap(1, 2 + offset);
            self.watches[literals[1].index()].push(*watch);
            return false;
        }
        match self.trail.value(other) {
            None => self.assign(other, Cause::Clause(watch.clause)),
            Some(_) => *conflict = Some(watch.clause),
        }
        true
    }

    /// Stores a clause of at least two literals, and watches the first two.
    pub(super) fn store(&mut self, literals: &[Lit], glue: Option<u32>) -> ClauseRef {
        let clause = self.clauses.add(literals, glue, self.conflicts);
        self.watch(clause);
        clause
    }

    fn watch(&mut self, clause: ClauseRef) {
        let &[first, second, ..] = self.clauses.literals(clause) else {
            unreachable!("units are not stored")
        };
        self.watches[first.index()].push(Watch { clause, blocker: second });
        self.watches[second.index()].push(Watch { clause, blocker: first });
    }

    /// Adds a clause that may already be unit or false under the trail.
    pub(super) fn attach(
        &mut self,
        mut clause: Vec<Lit>,
        redundant: bool,
        reasoner: &mut impl Reasoner,
    ) -> Option<Conflict> {
        self.audit(&clause, "a given clause");
        clause.sort_unstable();
        clause.dedup();
        if clause.len() < 2 {
            self.backtrack(0, reasoner);
        } else if clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            return None;
        }
        let falsified_at = |lit: Lit| (self.value(lit) == Some(false)).then(|| self.level_of(lit.var()));
        clause.sort_by_key(|&lit| Reverse(falsified_at(lit).unwrap_or(usize::MAX)));
        let glue = redundant.then_some(super::TIGHT_GLUE + 1);
        let cause = if clause.len() < 2 { Cause::Decision } else { Cause::Clause(self.store(&clause, glue)) };
        match clause.first().map(|&first| self.value(first)) {
            None | Some(Some(false)) => return Some(clause),
            Some(None) if clause.get(1).is_none_or(|&second| self.value(second) == Some(false)) => {
                self.assign(clause[0], cause);
            }
            Some(_) => {}
        }
        None
    }

    /// Deletes clauses. At level zero no cause is ever looked up, so references may change.
    pub(super) fn reduce(&mut self, budget: &Budget) {
        self.clauses = self.clauses.reduced(|clause| clause.iter().any(|&lit| self.value(lit) == Some(true)));
        self.watches.iter_mut().for_each(Vec::clear);
        for clause in self.clauses.iter() {
            budget.charge(10);
            self.watch(clause);
        }
    }
}
