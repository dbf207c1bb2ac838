//! The variables that occur in a term outside the quantifiers that bind them.

use super::term::{Kind, Pool, TermId};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, sorted_set};

/// Remembers the result for each subterm.
#[derive(Default)]
pub(crate) struct FreeVariables(Map<TermId, Vec<TermId>>);

impl FreeVariables {
    /// Ascending.
    pub(crate) fn of(&mut self, root: TermId, pool: &Pool, budget: &Budget) -> Budgeted<&[TermId]> {
        for id in pool.subterms(&[root], |id| !self.0.contains_key(&id), budget)? {
            let node = pool.node(id);
            budget.spend(node.args.iter().map(|arg| 1 + self.0[arg].len()).sum())?;
            let mut free = sorted_set(node.args.iter().flat_map(|arg| &self.0[arg]).copied());
            match node.kind {
                Kind::Variable(_) => free.push(id),
                Kind::Exists => {
                    let bound = sorted_set(&node.args[1..]);
                    free.retain(|variable| bound.binary_search(&variable).is_err());
                }
                _ => {}
            }
            self.0.insert(id, free);
        }
        Ok(&self.0[&root])
    }
}
