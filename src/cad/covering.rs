//! Conflict-driven cylindrical coverings: decides a conjunction by extending a sample one variable at
//! a time, and excluding a cell around each value that cannot be extended.
//!
//! Source: Ábrahám and others, "Deciding the consistency of non-linear real arithmetic constraints with a conflict
//! driven search using cylindrical algebraic coverings" (2021).

use std::sync::Arc;

use super::cell::Site;
use super::line::{Cover, Exclusion, Line, Refutation};
use super::{Constraint, Store};
use crate::Statistics;
use crate::algebra::Var;
use crate::algebra::real::{Identity, Point, Real};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, Set};
use crate::tuning::cad::covering::MEMORY_LIMIT;

/// A conjunction of sign conditions.
pub(crate) struct Query<'a> {
    pub(crate) constraints: &'a [Constraint],
    /// Every variable of the constraints, lowest first.
    pub(crate) order: &'a [Var],
    /// Values to try first.
    pub(crate) hint: &'a Point,
    pub(crate) use_ecs: bool,
}

#[derive(Debug)]
pub(crate) enum Decision {
    Sat(Point),
    /// The indices of constraints that have no common solution.
    Unsat(Vec<usize>),
}

/// Names a sequence of variables with their values; zero is the empty one.
type Prefix = usize;

/// Remembers excluded cells from one call to the next. A cell lies dormant while one of its origins
/// is missing from the query, so a call that was cut short also resumes where it stopped.
#[derive(Default)]
pub(crate) struct Covering {
    prefixes: Map<(Prefix, Var, Identity<Real>), Prefix>,
    excluded: Map<(Prefix, Var), Vec<Arc<Exclusion>>>,
    remembered: usize,
    /// The cells of the last refutation.
    pub(crate) last_cover: Option<Cover>,
    cells_computed: u64,
    cells_reused: u64,
}

impl Covering {
    pub(crate) fn decide(&mut self, store: &mut Store, query: &Query, budget: &Budget) -> Budgeted<Decision> {
        if self.remembered + self.prefixes.len() > MEMORY_LIMIT {
            self.forget();
        }

        let levels = constraints_by_level(store, query);
        let active: Set<Constraint> = query.constraints.iter().copied().collect();
        let mut sample = Point::default();
        let mut lines: Vec<(Prefix, Line)> = Vec::new();
        let mut prefix = 0;
        while let Some(&var) = query.order.get(lines.len()) {
            let mut site = Site { store, var, sample: &sample, budget };
            let mut line = Line::new(&mut site, &levels[lines.len()], query.use_ecs)?;
            self.wake(&mut line, (prefix, var), &active, budget);
            lines.push((prefix, line));
            match self.advance(&mut lines, &mut sample, store, query, budget)? {
                Ok(extended) => prefix = extended,
                Err(Refutation { origins, cover, .. }) => {
                    self.last_cover = cover;
                    let used = |index: &usize| origins.binary_search(&query.constraints[*index]).is_ok();
                    return Ok(Decision::Unsat((0..query.constraints.len()).filter(used).collect()));
                }
            }
        }
        Ok(Decision::Sat(sample))
    }

    fn wake(&mut self, line: &mut Line, place: (Prefix, Var), active: &Set<Constraint>, budget: &Budget) {
        for exclusion in self.excluded.get(&place).into_iter().flatten() {
            budget.charge(exclusion.origins.len());
            if exclusion.origins.iter().all(|origin| active.contains(origin)) {
                self.cells_reused += 1;
                line.add(Arc::clone(exclusion));
            }
        }
    }

    /// Finds the next value on the top line, stepping down from each line that turns out covered.
    /// Gives the new sample's name, or the refutation of the whole query.
    fn advance(
        &mut self,
        lines: &mut Vec<(Prefix, Line)>,
        sample: &mut Point,
        store: &mut Store,
        query: &Query,
        budget: &Budget,
    ) -> Budgeted<Result<Prefix, Refutation>> {
        let mut from_above = None;
        while let Some(level) = lines.len().checked_sub(1) {
            let (var, (prefix, line)) = (query.order[level], &mut lines[level]);
            let mut site = Site { store, var, sample, budget };
            if let Some(refutation) = from_above.take() {
                let exclusion = line.exclude(&mut site, refutation)?;
                self.excluded.entry((*prefix, var)).or_default().push(exclusion);
                self.remembered += 1;
                self.cells_computed += 1;
            }
            let Some(value) = line.candidate(&site, query.hint.get(var))? else {
                from_above = Some(line.refutation(&mut site)?);
                lines.pop();
                continue;
            };
            sample.set(var, value.clone());
            if line.admits(&mut Site { store, var, sample, budget })? {
                let fresh = self.prefixes.len() + 1;
                return Ok(Ok(*self.prefixes.entry((*prefix, var, Identity(value))).or_insert(fresh)));
            }
        }
        Ok(Err(from_above.unwrap_or_default()))
    }

    /// Drops every remembered cell, as is due when the store evicts polynomials.
    pub(crate) fn forget(&mut self) {
        self.prefixes.clear();
        self.excluded.clear();
        (self.remembered, self.last_cover) = (0, None);
    }

    pub(crate) fn report(&self, statistics: &mut Statistics) {
        statistics.add("excluded-cells-computed", self.cells_computed);
        statistics.add("excluded-cells-reused", self.cells_reused);
    }
}

fn constraints_by_level(store: &Store, query: &Query) -> Vec<Vec<Constraint>> {
    let level_of: Map<Var, usize> = query.order.iter().copied().zip(0..).collect();
    let mut levels = vec![Vec::new(); query.order.len()];
    for &constraint in query.constraints {
        let level = store.vars(constraint.poly).map(|var| level_of[&var]).max();
        levels[level.expect("pooled polynomials are not constant")].push(constraint);
    }
    levels
}
